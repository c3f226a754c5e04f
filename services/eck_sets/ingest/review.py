"""Finds which of the first release's records would be judged otherwise today, and changes none."""

import asyncio
from collections.abc import AsyncIterator
from functools import partial

import sqlalchemy as sa
from aiohttp import web

from eck_profiles.options import RecordOptions
from eck_sets.ingest.conversion import is_held_back, judge_stored, withheld_in
from eck_sets.ingest.steps import SetRun
from eck_sets.ingest.update import tidy
from eck_sets.store import RecordState, RecordStore, StoredRecord, get_set, records, traits
from eck_sets.store.outlook import HELD_BACK, WITHHELD
from eck_sets.store.sets import MODULE, REVIEW, sets
from eck_sets.store.tables import reviews, versions
from eck_sets.store.traits import Kind, Traits
from eck_sets.store.versions import Version, is_version, output_in
from eck_shared.db import Json
from eck_shared.http import RUNTIME
from eck_shared.jobs import Job, JobRun, add_job
from eck_shared.jobs.store import State, jobs, update_job


async def at_start(app: web.Application) -> AsyncIterator[None]:
    """Before any request is answered, so that a set's review comes before its next upload."""
    runtime = app[RUNTIME]
    for job in await asyncio.to_thread(runtime.database.writing, _add_jobs):
        await asyncio.to_thread(runtime.enqueue, job)
    yield


def _add_jobs(connection: sa.Connection) -> list[Job]:
    has_failed = sa.exists().where(jobs.c.id == reviews.c.job_id, jobs.c.state == State.FAILED)
    due = sa.select(sets).join(reviews, reviews.c.set_id == sets.c.id)
    due = due.where(~reviews.c.done, reviews.c.job_id.is_(None) | has_failed)
    added = []
    # The lock is for servers that start together.
    for row in connection.execute(due.order_by(sets.c.id).with_for_update(of=reviews)).all():
        added.append(add_job(connection, MODULE, row.provider, row.code, REVIEW, {}))
        connection.execute(reviews.update().filter_by(set_id=row.id).values(job_id=added[-1].id))
    return added


def review(run: JobRun) -> None:
    set_id, options = run.step_in_transaction("options", _id_and_options, run.job)
    work = SetRun(run, set_id, RecordOptions.from_json(options))

    name = work.new_pass("working").id
    chunks, total = work.spool_stored(run.folder / name, records.c.version, records.c.outdated)
    run.note("total", total=total)
    judge = partial(judge_stored, run.folder / name, work.options)
    run.each_chunk(name, chunks, judge, partial(_keep_concerns, work), partial(work.amended, name))

    name = work.new_pass("live").id
    differs = (records.c.live_digest.is_not(None), records.c.pending | ~records.c.outdated)
    chunks, _ = work.spool_stored(
        run.folder / name, records.c.live_version, *differs, present=False
    )
    judge = partial(judge_stored, run.folder / name, work.options)
    run.each_chunk(name, chunks, judge, partial(_keep_live, work))

    run.step_in_transaction("done", _finish, set_id)
    tidy(run)


def _id_and_options(connection: sa.Connection, job: Job) -> tuple[int, Json]:
    record_set = get_set(connection, job.provider, job.set_code)
    return record_set.id, record_set.record_options.to_json()


def _entries(store: RecordStore, arrivals: list[Version]) -> dict[int | None, StoredRecord]:
    return {e.id: e for e in store.load(records.c.id.in_([each.origin for each in arrivals]))}


def _keep_concerns(
    work: SetRun, connection: sa.Connection, job: Job, arrivals: list[Version]
) -> None:
    store = work.store(connection)
    entries = _entries(store, arrivals)
    for version in arrivals:
        entry, verdict = entries[version.origin], version.verdict
        held = entry.state == RecordState.VALID and is_held_back(verdict)
        concerns = (HELD_BACK,) * held + (WITHHELD,) * bool(withheld_in(verdict))
        wordings = Traits(Kind.COMING_WORDING, verdict.wordings * held, not verdict.rights)
        store.give_traits(entry, [Traits(Kind.CONCERN, concerns), wordings])
    store.flush()
    _note_fields(store, [each for each in arrivals if not entries[each.origin].pending])
    update_job(connection, job.id, succeeded=job.succeeded + len(arrivals))


def _keep_live(work: SetRun, connection: sa.Connection, _job: Job, arrivals: list[Version]) -> None:
    """These records have changed since their last commit, and some may have become more open."""
    store = work.store(connection)
    entries = _entries(store, arrivals)
    coming = sa.select(records.c.id, versions.c.edm).where(records.c.id.in_(entries))
    coming = coming.join(versions, is_version(records.c.id, records.c.next_version))
    for row in connection.execute(coming).all():
        store.compare_with_live(entries[row.id], output_in(row, "edm") or b"")
    store.flush()
    _note_fields(store, arrivals)


def _note_fields(store: RecordStore, published: list[Version]) -> None:
    """Without these, every field would seem new once the records are converted again."""
    fields = Traits(Kind.FIELD, tuple({path: 0 for each in published for path in each.fields}))
    columns = traits.listed(store.connection, store.set_id, [[fields]])
    traits.note_published(store.connection, store.set_id, columns)


def _finish(connection: sa.Connection, set_id: int) -> None:
    connection.execute(reviews.update().filter_by(set_id=set_id).values(done=True))
