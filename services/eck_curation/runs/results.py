"""Keeps each object's outcome, and a summary for each task in the job's report."""

from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

import sqlalchemy as sa

from eck_curation.record import Json
from eck_curation.runs.task_process import Outcome
from eck_curation.store.tables import results, staged
from eck_curation.task import Status
from eck_shared import clock
from eck_shared.db import Row
from eck_shared.jobs.store import Job, get_job, jobs, update_job
from eck_shared.xml import safexml

_GOOD = (Status.SUCCESS, Status.SKIP)
_WORST_FIRST = (Status.NOTASK, Status.FAIL, Status.ERROR)


class Slot(NamedTuple):
    """One task of one curation of a run."""

    run_id: str
    curation: int
    position: int
    task: str


def begin(connection: sa.Connection, job: Job, keep_days: float) -> None:
    """Clears what an earlier attempt left, and what is too old to keep."""
    old = jobs.c.finished < clock.now() - timedelta(days=keep_days)
    stale = sa.select(jobs.c.id).where(jobs.c.module == job.module, old | (jobs.c.id == job.id))
    for table in (results, staged):
        connection.execute(table.delete().where(table.c.run_id.in_(stale)))


def keep(connection: sa.Connection, slot: Slot, outcomes: Sequence[tuple[str, Outcome]]) -> None:
    """Outcomes go by their objects' handles."""
    if not outcomes:
        return
    rows = [
        slot._asdict()
        | {"handle": handle, "status": outcome.status, "report": safexml.writable(outcome.report)}
        | {"result": outcome.result and safexml.writable(outcome.result)}
        for handle, outcome in outcomes
    ]
    connection.execute(results.insert(), rows)
    stage(connection, slot.run_id, [change for _, each in outcomes for change in each.changes])
    job = get_job(connection, slot.run_id)
    summary = job.report.setdefault("tasks", {}).setdefault(slot.task, {"counts": {}})
    for _, outcome in outcomes:
        code = str(int(outcome.status))
        summary["counts"][code] = summary["counts"].get(code, 0) + 1
    summary["last"] = {name: rows[-1][name] for name in ("handle", "status", "result")}
    good = sum(outcome.status in _GOOD for _, outcome in outcomes)
    counts = {"succeeded": job.succeeded + good, "failed": job.failed + len(rows) - good}
    update_job(connection, job.id, report=job.report, **counts)


def stage(connection: sa.Connection, run_id: str, changes: Sequence[Json]) -> None:
    if rows := [
        {"run_id": run_id, "set_handle": each["set"], "record": each["record"]}
        | {"change": {name: value for name, value in each.items() if name != "set"}}
        for each in changes
    ]:
        connection.execute(staged.insert(), rows)


def note_suspension(connection: sa.Connection, slot: Slot) -> None:
    report = get_job(connection, slot.run_id).report
    report["tasks"][slot.task]["suspended"] = True
    update_job(connection, slot.run_id, report=report)


def of_objects(connection: sa.Connection, slot: Slot, handles: list[str]) -> dict[str, list[Row]]:
    """What the curation's tasks have found so far, in order."""
    columns = (results.c[name] for name in ("handle", "position", "task", "status", "result"))
    query = sa.select(*columns).filter_by(run_id=slot.run_id, curation=slot.curation)
    found: dict[str, list[Row]] = {handle: [] for handle in handles}
    rows = connection.execute(query.where(results.c.handle.in_(handles)))
    for row in sorted(rows, key=lambda row: row.position):
        found[row.handle].append(row)
    return found


def page(
    connection: sa.Connection, run_id: str, after: int, limit: int, **equal: object
) -> Sequence[Row]:
    query = sa.select(results).filter_by(run_id=run_id, **equal).where(results.c.number > after)
    return connection.execute(query.order_by(results.c.number).limit(limit)).all()


def overall_status(counts: dict[str, int]) -> int:
    """The worst that any object had."""
    codes = [int(code) for code in counts]
    invalid = [code for code in codes if code not in (*_GOOD, *_WORST_FIRST)]
    ranked = (*_WORST_FIRST, *invalid, *_GOOD)
    return int(next((code for code in ranked if code in codes), Status.UNSET))
