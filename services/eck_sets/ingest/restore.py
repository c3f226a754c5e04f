"""Takes a set's working side back to what an earlier commit published."""

from functools import partial

import sqlalchemy as sa

from eck_profiles.batch.spool import write_chunks
from eck_profiles.options import RecordOptions
from eck_sets.ingest.conversion import thaw_chunk
from eck_sets.ingest.update import tidy, with_new_options
from eck_sets.store import records
from eck_sets.store.sets import RecordSet, changes_identifiers, get_set
from eck_sets.store.tables import commits, feed, live_at, versions
from eck_sets.store.versions import frozen, is_version
from eck_shared.errors import ConflictError, NotFoundError
from eck_shared.jobs import JobRun


def check_restorable(connection: sa.Connection, record_set: RecordSet, commit_id: int) -> None:
    published = sa.select(commits.c.options).where(commits.c.sequence.is_not(None))
    stored = connection.scalar(published.filter_by(id=commit_id, set_id=record_set.id))
    if stored is None:
        raise NotFoundError("no-such-commit", f"{record_set.handle} has no commit {commit_id}.")
    then, now = RecordOptions.from_json(stored), record_set.record_options
    if hidden_since := sorted(set(now.hide) - set(then.hide)):
        message = f"That commit shows {', '.join(hidden_since)}, which is hidden now."
        raise ConflictError("would-reveal", message)
    if changes_identifiers(then, now):
        message = "Records had other identifiers then. Set --id-from and --base-uri back first."
        raise ConflictError("identifiers-would-change", message)


def restore(run: JobRun) -> None:
    """Put the commit's stored versions back, unconverted. Newer ones stay in the history."""
    job, work = run.job, with_new_options(run)
    commit_id = job.params["commit"]
    run.step_in_transaction(
        "check", lambda db: check_restorable(db, get_set(db, job.provider, job.set_code), commit_id)
    )
    published = (
        sa.select(records.c.id, versions)
        .join_from(records, feed, feed.c.record_id == records.c.id)
        .join(versions, is_version(records.c.id, feed.c.version))
        .where(records.c.set_id == work.set_id, live_at(commit_id), ~feed.c.deleted)
    )
    pass_ = work.new_pass("restore", own_records=True, starts_afresh=True)
    folder = run.folder / pass_.id
    chunks, total = run.step(
        "spool", lambda: write_chunks(folder, map(frozen, work.in_pages(published)))
    )
    work.begin(total)
    # But a value that an amendment hides stays hidden.
    still_hidden = partial(work.amended, pass_.id, only_if_hiding=True)
    work.merge_chunks(pass_, chunks, partial(thaw_chunk, folder), still_hidden)
    # A rejected record that was never published is no part of any commit, so it stays.
    would_be_live = records.c.live_digest.is_not(None) | records.c.next_digest.is_not(None)
    work.withdraw(records.c.arrived_in != pass_.id, would_be_live)
    tidy(run)
