"""The record of each piece of queued work: what was asked, how far it is, how it ended."""

import secrets
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

import sqlalchemy as sa

from eck_shared import clock, logs
from eck_shared.db.database import Id, Json, columns_of
from eck_shared.db.tables import metadata
from eck_shared.errors import ConflictError, NotFoundError


class State(StrEnum):
    QUEUED = "queued"
    RUNNING = "in progress"
    COMPLETE = "complete"
    FAILED = "failed"


UNFINISHED = (State.QUEUED, State.RUNNING)
_UNSTARTED = {"state": State.QUEUED, "cancelled": False, "succeeded": 0, "failed": 0, "report": {}}
# A set's jobs run one at a time in each queue. Push and Ingest wait on other people's servers, so
# they must not block their module's queue. Hook has its own to avoid a deadlock: a set's job waits
# for the hook, which could be queued behind a curation run that waits for that job.
_WITH_OWN_QUEUE = ("SetManager.Push", "Connector.Ingest", "Curation.Hook")


def queue_of(module: str, action: str) -> str:
    return f"{module}.{action}" if f"{module}.{action}" in _WITH_OWN_QUEUE else module


@dataclass(frozen=True)
class Job:
    number: int  # order of arrival
    id: str
    module: str
    provider: str
    set_code: str
    action: str
    params: Json
    request_id: str
    state: str
    attempt: int
    cancelled: bool
    checkpoint: str | None  # the last chunk whose result was stored
    total: int | None
    succeeded: int
    failed: int
    report: Json
    error: str | None
    queued: datetime
    started: datetime | None
    finished: datetime | None
    runner: str | None  # a token of the only run that may still write

    @property
    def workflow_id(self) -> str:
        return f"{self.number:012}-{self.id}-{self.attempt}"

    @property
    def done(self) -> int:
        return self.succeeded + self.failed

    @property
    def duration_ms(self) -> int:
        if not (self.started and self.finished):
            return 0
        return round((self.finished - self.started).total_seconds() * 1000)

    def to_json(self) -> Json:
        """Keys without a value are left out: the Java client fails on an unknown null."""
        times = {"queued": self.queued, "started": self.started, "finished": self.finished}
        answer = {
            "id": self.id,
            "module": self.module,
            "provider": self.provider,
            "set": self.set_code,
            "action": self.action,
            "status": self.state,
            "total": self.total,
            "done": self.done,
            "succeeded": self.succeeded,
            "failed": self.failed,
            "error": self.error,
        } | {name: moment and clock.stamp(moment) for name, moment in times.items()}
        return {name: value for name, value in answer.items() if value is not None}


jobs = sa.Table(
    "jobs",
    metadata,
    *columns_of(
        Job,
        sa.Column("number", Id, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
    ),
    sa.Index("jobs_by_set", "provider", "module", "set_code", "number"),
    sa.Index("jobs_by_state", "state", "number"),
    sqlite_autoincrement=True,
)
IN_MAIN_QUEUE = (jobs.c.module + "." + jobs.c.action).not_in(_WITH_OWN_QUEUE)


def new_job_id() -> str:
    return secrets.token_hex(12)


def add_job(
    connection: sa.Connection,
    module: str,
    provider: str,
    set_code: str,
    action: str,
    params: Json,
    job_id: str | None = None,
) -> Job:
    """Once this is committed the job will run, even if `Runner.enqueue` is never reached."""
    asked: Json = {"module": module, "provider": provider, "set_code": set_code, "action": action}
    asked |= {"id": job_id or new_job_id(), "params": params}
    arrival = {"request_id": logs.request_id.get(), "queued": clock.now(), "attempt": 1}
    added = jobs.insert().values(_UNSTARTED | asked | arrival)
    return Job(**connection.execute(added.returning(jobs)).mappings().one())


def find_jobs(
    connection: sa.Connection,
    /,
    *conditions: sa.ColumnElement[bool],
    limit: int | None = None,
    **equal: object,
) -> list[Job]:
    """Newest first."""
    query = sa.select(jobs).filter_by(**equal).where(*conditions)
    rows = connection.execute(query.order_by(jobs.c.number.desc()).limit(limit))
    return [Job(*row) for row in rows]


def get_job(connection: sa.Connection, /, job_id: str, **equal: object) -> Job:
    if found := find_jobs(connection, limit=1, id=job_id, **equal):
        return found[0]
    raise NotFoundError("no-such-job", f"There is no job {job_id!r}.")


def update_job(connection: sa.Connection, /, job_id: str, **values: object) -> None:
    connection.execute(jobs.update().where(jobs.c.id == job_id).values(values))


def add_to_report(connection: sa.Connection, /, job_id: str, **facts: object) -> Json:
    """Returns the whole report."""
    report = get_job(connection, job_id).report | facts
    update_job(connection, job_id, report=report)
    return report


def cancel_job(connection: sa.Connection, job: Job) -> None:
    """The job fails before its next step, and what it has done so far stays done."""
    if job.state not in UNFINISHED:
        raise ConflictError("job-ended", "The job has ended already.")
    update_job(connection, job.id, cancelled=True)


def retry_job(connection: sa.Connection, job: Job) -> Job:
    """Queue a failed job to run again from its start. Give the result to `Runtime.enqueue`."""
    if job.state != State.FAILED:
        raise ConflictError("job-not-failed", "Only a job that failed can be tried again.")
    return requeue(connection, job)


def requeue(connection: sa.Connection, job: Job) -> Job:
    cleared = dict.fromkeys(("checkpoint", "total", "error", "started", "finished"))
    update_job(connection, job.id, attempt=job.attempt + 1, **cleared, **_UNSTARTED)
    return get_job(connection, job.id)
