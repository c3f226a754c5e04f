"""Sends a run's staged changes to the Set Manager."""

from dataclasses import replace
from itertools import islice, takewhile

import sqlalchemy as sa

from eck_client import ApiError, Client
from eck_curation.record import UNDO, Json
from eck_curation.runs.targets import records_by_id, set_path
from eck_curation.store.tables import staged
from eck_shared.errors import ConflictError
from eck_shared.jobs import JobRun, State, get_job, update_job

_CHANGES_AT_ONCE = 5000
_IDS_AT_ONCE = 1000


def send_staged(run: JobRun, gateway: Client) -> None:
    """Call it inside a step. Once begun it is not stopped, and doing it twice does no harm."""
    run = replace(run, can_be_cancelled=False)
    waiting = sa.select(staged).filter_by(run_id=run.job.id).order_by(staged.c.number)
    while rows := run.runtime.database.rows(waiting.limit(_CHANGES_AT_ONCE)):
        set_handle = rows[0].set_handle
        rows = list(takewhile(lambda row: row.set_handle == set_handle, rows))  # noqa: B023
        changes = _for_present_records(gateway, set_handle, [row.change for row in rows])
        if changes:
            _amend(run, gateway, set_handle, changes)
        with run.writing() as connection:
            done = (staged.c.run_id == run.job.id, staged.c.number <= rows[-1].number)
            connection.execute(staged.delete().where(*done))
            report = get_job(connection, run.job.id).report
            report["changes"] = report.get("changes", 0) + len(changes)
            update_job(connection, run.job.id, report=report)


def _for_present_records(gateway: Client, set_handle: str, changes: list[Json]) -> list[Json]:
    """A record may have been deleted since its task saw it."""
    ids, present = iter({change["record"] for change in changes}), set[str]()
    try:
        while some := list(islice(ids, _IDS_AT_ONCE)):
            present.update(item["id"] for item in records_by_id(gateway, set_handle, some))
    except ApiError as error:
        if error.code != "no-such-set":
            raise
    return [change for change in changes if change["record"] in present]


def _amend(run: JobRun, gateway: Client, set_handle: str, changes: list[Json]) -> None:
    undo = [
        {k: each[k] for k in ("record", "origin")} for each in changes if each["action"] == UNDO
    ]
    body = {"undo": undo, "amendments": [each for each in changes if each["action"] != UNDO]}
    (job,) = gateway.request("POST", f"{set_path(set_handle)}/amendments", json=body).json()["jobs"]
    if run.job.action == "Hook":  # the set's job waits for this one, and then applies them
        return
    while "finished" not in (job := gateway.job(job["id"])):
        run.pause()
    if job["status"] == State.FAILED:
        raise ConflictError("amending-failed", f"{set_handle} was not amended. {job['error']}")
