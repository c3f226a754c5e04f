"""Commits: stage the changes in chunks, then publish them all in one short transaction."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import sqlalchemy as sa

from eck_profiles.options import RecordOptions
from eck_sets.ingest import live_versions
from eck_sets.ingest.hooks import BEFORE_COMMIT, run_hooks
from eck_sets.ingest.steps import SetRun
from eck_sets.ingest.update import tidy
from eck_sets.publish import commit_report
from eck_sets.store import RecordState, RecordStore, StoredRecord, records, traits
from eck_sets.store.selections import selected
from eck_sets.store.sets import RecordSet, get_set, tallies_of, update_set
from eck_sets.store.tables import commits, feed
from eck_shared.db import Json, database_time, save_rows
from eck_shared.errors import ConflictError
from eck_shared.jobs import JobRun
from eck_shared.jobs.store import Job, State, add_to_report, get_job, jobs, update_job

# Takes the job, the commit's id and a position. Returns the next position, or None at the end.
StageChunk = Callable[[sa.Connection, Job, int, int], int | None]

_CHUNK = 1000
_PUBLISHING_LOCK = int.from_bytes(b"commit")


def commit(run: JobRun) -> None:
    """Publish the accepted records and the deletions of the working side."""
    set_id, options = run.step_in_transaction("options", _id_and_options, run.job)
    work = SetRun(run, set_id, RecordOptions.from_json(options))
    run_hooks(work, BEFORE_COMMIT)
    if run.job.params.get("withhold"):  # a job of the first release must take the steps it knew
        live_versions.withhold(work)
    make_commit(run, _stage_changes)
    if run.job.params.get("withhold"):
        tidy(replace(run, can_be_cancelled=False))


def republish(run: JobRun) -> None:
    """Give every live record a new datestamp, so that harvesters fetch a newly offered format."""
    make_commit(run, _stage_again)


def make_commit(run: JobRun, stage_chunk: StageChunk) -> None:
    commit_id = run.step_in_transaction("open", _open, run.job)
    run = replace(run, can_be_cancelled=False)  # half a commit is of no use to anyone
    after: int | None = 0
    while after is not None:
        after = run.step_in_transaction("stage", stage_chunk, run.job, commit_id, after)
    # A commit gets its datestamp a moment before it is visible. A harvester that asks in between
    # would start its next harvest after that datestamp, and miss the commit. So `closing_since` is
    # set first, and OAI-PMH's `responseDate` stays at that time until the commit is visible.
    run.step_in_transaction("announce", _announce, commit_id)
    run.step_in_transaction("publish", _publish, run.job, commit_id)


def _set_of(connection: sa.Connection, job: Job) -> RecordSet:
    return get_set(connection, job.provider, job.set_code)


def _id_and_options(connection: sa.Connection, job: Job) -> tuple[int, Json]:
    record_set = _set_of(connection, job)
    return record_set.id, record_set.record_options.to_json()


def _open(connection: sa.Connection, job: Job) -> int:
    """A set has one open commit at most, so what a failed job staged goes out with the next."""
    if (before := job.params.get("after")) and get_job(connection, before).state == State.FAILED:
        raise ConflictError("update-failed", "Nothing was published, because the update failed.")
    record_set = _set_of(connection, job)
    set_id = record_set.id
    if job.action == "Commit":
        commit_report.begin(connection, job, record_set)
    left_open = connection.scalar(sa.select(commits.c.id).filter_by(set_id=set_id, sequence=None))
    new = commits.insert().values(set_id=set_id, changes=0, records=0, tombstones=0, options={})
    return int(left_open or connection.execute(new.returning(commits.c.id)).scalar_one())


def _stage_changes(connection: sa.Connection, job: Job, commit_id: int, after: int) -> int | None:
    store = RecordStore(connection, _set_of(connection, job).id, job.id)
    chosen = (records.c.next_version.is_not(None), selected(connection, job.params.get("query")))
    entries = store.load(*chosen, records.c.id > after, limit=_CHUNK)
    commit_report.add_openings(connection, job, entries)
    changed = []
    for entry in entries:
        if entry.next_digest or entry.live_digest:  # what was never live needs no tombstone
            changed.append(entry)
            entry.live_version, entry.live_digest = entry.next_version, entry.next_digest
            entry.unscreened &= entry.outdated or entry.state == RecordState.ERROR
        entry.next_version = entry.next_digest = None
        entry.pending = entry.state == RecordState.ERROR
    stage(connection, job, commit_id, changed)
    if job.params.get("query"):
        traits.note_published(connection, store.set_id, [entry.traits for entry in entries])
    store.flush()
    return entries[-1].id if len(entries) == _CHUNK else None


def _stage_again(connection: sa.Connection, job: Job, commit_id: int, after: int) -> int | None:
    store = RecordStore(connection, _set_of(connection, job).id, job.id)
    entries = store.load(records.c.live_digest.is_not(None), records.c.id > after, limit=_CHUNK)
    stage(connection, job, commit_id, entries)
    return entries[-1].id if len(entries) == _CHUNK else None


def stage(
    connection: sa.Connection, job: Job, commit_id: int, entries: Sequence[StoredRecord]
) -> None:
    """Put the entries' live versions into the commit."""
    if not entries:
        return
    rows = [
        {
            "commit_id": commit_id,
            "record_id": entry.id,
            "version": entry.live_version,
            "deleted": entry.live_digest is None,
            "shown_in": entry.shown_in,
            "gone_from": entry.gone_from,
            "superseded_by": None,
        }
        for entry in entries
    ]
    current = feed.update().where(feed.c.record_id.in_([entry.id for entry in entries]))
    connection.execute(current.filter_by(superseded_by=None).values(superseded_by=commit_id))
    save_rows(connection, feed, *rows)  # a job that failed may have staged some in this commit
    staged = commits.update().where(commits.c.id == commit_id)
    connection.execute(staged.values(changes=commits.c.changes + len(rows)))
    update_job(connection, job.id, succeeded=jobs.c.succeeded + len(rows))


def _announce(connection: sa.Connection, commit_id: int) -> None:
    still_open = commits.update().filter_by(id=commit_id, sequence=None)
    connection.execute(still_open.values(closing_since=database_time(connection)))


def _publish(connection: sa.Connection, job: Job, commit_id: int) -> None:
    if connection.dialect.name == "postgresql":  # commits must appear in the order of `sequence`
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_PUBLISHING_LOCK)))
    record_set = _set_of(connection, job)
    counts = tallies_of(connection, record_set.id)
    last = connection.execute(
        sa.select(commits.c.sequence, commits.c.datestamp)
        .where(commits.c.sequence.is_not(None))
        .order_by(commits.c.sequence.desc())
        .limit(1)
    ).first()
    datestamp = database_time(connection).replace(microsecond=0)
    connection.execute(
        commits.update()
        .filter_by(id=commit_id, sequence=None)
        .values(
            sequence=last.sequence + 1 if last else 1,
            datestamp=max(datestamp, last.datestamp) if last else datestamp,  # clocks get set back
            closing_since=None,
            records=counts.get("live", 0),
            tombstones=counts.get("tombstones", 0),
            options=record_set.record_options.to_json(),
        )
    )
    update_set(connection, record_set.id, live_commit=commit_id)
    if job.action == "Commit" and not job.params.get("query"):
        traits.note_commit(connection, record_set.id, is_whole="outdated" not in counts)
    elif job.action == "Commit":
        commit_report.narrow(connection, job, record_set)
    add_to_report(connection, job.id, commit=commit_id, live=counts.get("live", 0))
    update_job(connection, job.id, total=jobs.c.succeeded)
