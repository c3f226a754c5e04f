"""Takes a set's working side back to what an earlier commit published."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import sqlalchemy as sa

from eck_profiles.batch.collection import REPEATED_TITLE
from eck_profiles.batch.spool import read_chunk, write_chunks
from eck_profiles.model.amendments import HIDE, Change
from eck_profiles.options import RecordOptions
from eck_profiles.values.rights import allows_reuse
from eck_sets.ingest.conversion import is_held_back, judge, withheld_in
from eck_sets.ingest.merge import Pass
from eck_sets.ingest.steps import SetRun
from eck_sets.ingest.update import tidy, with_new_options
from eck_sets.store import amendments, openness, records
from eck_sets.store.sets import RecordSet, changes_identifiers, get_set
from eck_sets.store.tables import commits, feed, live_at, versions
from eck_sets.store.versions import Version, frozen, is_version, output_in, source_in
from eck_shared.errors import ConflictError, NotFoundError
from eck_shared.jobs import JobRun
from eck_shared.jobs.store import Job, add_to_report


class Chosen(NamedTuple):
    versions: list[Version]
    converted: int  # how many of them are not the stored ones


def check_restorable(connection: sa.Connection, record_set: RecordSet, commit_id: int) -> None:
    published = sa.select(commits.c.options).where(commits.c.sequence.is_not(None))
    stored = connection.scalar(published.filter_by(id=commit_id, set_id=record_set.id))
    if stored is None:
        raise NotFoundError("no-such-commit", f"{record_set.handle} has no commit {commit_id}.")
    then, now = RecordOptions.from_json(stored), record_set.record_options
    if hidden_since := sorted(set(now.hide) - set(then.hide)):
        message = f"That commit shows {', '.join(hidden_since)}, which is hidden now."
        raise ConflictError("would-reveal", message)
    if withheld_since := sorted(set(then.publish) - set(now.publish)):
        message = f"That commit shows {', '.join(withheld_since)}, which is withheld now."
        raise ConflictError("would-reveal", message)
    if changes_identifiers(then, now):
        message = "Records had other identifiers then. Set --id-from and --base-uri back first."
        raise ConflictError("identifiers-would-change", message)


def restore(run: JobRun) -> None:
    """Put the commit's stored versions back. Newer ones stay in the history.

    One that shows or allows more than today's settings and amendments do is converted again.
    """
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
    choose = partial(_choose_chunk, folder, work.options)
    amended = partial(_amended, work, pass_, choose)
    run.each_chunk(pass_.id, chunks, choose, partial(_keep, work, pass_), amended)
    # A rejected record that was never published is no part of any commit, so it stays.
    would_be_live = records.c.live_digest.is_not(None) | records.c.next_digest.is_not(None)
    work.withdraw(records.c.arrived_in != pass_.id, would_be_live)
    tidy(run)


def _amended(
    work: SetRun, pass_: Pass, choose: Callable[..., Chosen], index: int, chosen: Chosen
) -> Chosen:
    runtime = work.run.runtime
    with runtime.database.read() as connection:
        changes = amendments.for_arrivals(connection, work.set_id, pass_.id, chosen.versions)
    return runtime.pool.submit(choose, index, changes).result() if any(changes) else chosen


def _keep(work: SetRun, pass_: Pass, connection: sa.Connection, job: Job, chosen: Chosen) -> None:
    work.keep(pass_, connection, job, chosen.versions)
    if chosen.converted:
        total = job.report.get("converted_again", 0) + chosen.converted
        add_to_report(connection, job.id, converted_again=total)


def _choose_chunk(
    folder: Path, options: RecordOptions, index: int, changes: Sequence[Sequence[Change]] = ()
) -> Chosen:
    chosen, converted = [], 0
    for item, own in zip_longest(read_chunk(folder, index), changes):
        then = Version.thawed(item)
        now = judge(source_in(then), options, amendments=own or ())
        is_converted = any(each.action == HIDE for each in own or ()) or _shows_more(then, now)
        chosen.append(now if is_converted else _as_it_was(then, now))
        converted += is_converted
    return Chosen(chosen, converted)


def _shows_more(then: Version, now: Version) -> bool:
    """Whether it has a field that is withheld now, or allows what the museum now does not."""
    if withheld_in(now.verdict) - withheld_in(then.verdict):
        return True
    edm = output_in(then, "edm") or b""
    if is_held_back(now.verdict):
        return any(map(allows_reuse, openness.statements_in(edm)))
    return bool(openness.opening(output_in(now, "edm") or b"", edm))


def _as_it_was(then: Version, now: Version) -> Version:
    """Less what it was told about other records, and with what today's settings match in it."""
    verdict = then.verdict
    verdict.findings = [each for each in verdict.findings if each.code != REPEATED_TITLE.code]
    then.fields, verdict.matches = now.fields, now.verdict.matches
    if not verdict.rights:  # the first release noted neither it nor where it came from
        verdict.rights = openness.statement_in(output_in(then, "edm") or b"")
        is_same = verdict.rights == now.verdict.rights
        verdict.rights_from = now.verdict.rights_from if is_same else "default"
        verdict.wordings = now.verdict.wordings
    return then
