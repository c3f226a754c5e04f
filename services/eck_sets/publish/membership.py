"""Makes a set's records members of other sets as well, without copying them."""

from collections.abc import Iterable

import sqlalchemy as sa

from eck_sets.publish.commit import make_commit, stage
from eck_sets.store import RecordState, RecordStore, StoredRecord, get_set, records
from eck_sets.store.tables import id_list, ids_in, set_links
from eck_shared.db import upsert
from eck_shared.jobs import Job, JobRun

_CHUNK = 1000


def change_membership(run: JobRun) -> None:
    """The job's `changes` are (key, sets to add, sets to remove). One commit publishes them."""
    run.step_in_transaction("link", _link, run.job)
    make_commit(run, _stage_chunk)


def _link(connection: sa.Connection, job: Job) -> None:
    owner = get_set(connection, job.provider, job.set_code).id
    for target in {target for _, added, _ in job.params["changes"] for target in added}:
        link = {"target_id": target, "owner_id": owner}
        connection.execute(upsert(connection, set_links).on_conflict_do_nothing(), link)


def _stage_chunk(connection: sa.Connection, job: Job, commit_id: int, start: int) -> int | None:
    changes = job.params["changes"][start : start + _CHUNK]
    store = RecordStore(connection, get_set(connection, job.provider, job.set_code).id, job.id)
    store.load(records.c.key.in_([key for key, _, _ in changes]))
    changed = {
        entry
        for key, added, removed in changes
        if (entry := store.entries.get(key)) and _change(entry, added, removed)
    }
    stage(connection, job, commit_id, [entry for entry in changed if entry.live_digest])
    store.flush()
    return start + _CHUNK if len(changes) == _CHUNK else None


def _change(entry: StoredRecord, added: Iterable[int], removed: Iterable[int]) -> bool:
    before = ids_in(entry.shown_in)
    after = before.difference(removed).union(() if entry.state == RecordState.DELETED else added)
    # Harvesters of a set that once showed the record must be told that it has gone.
    left = before - after if entry.live_version else set()
    entry.shown_in = id_list(after)
    entry.gone_from = id_list((ids_in(entry.gone_from) | left) - after)
    return after != before
