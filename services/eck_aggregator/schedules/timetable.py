"""When schedules are due, and the clock that starts them."""

import logging
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from croniter import croniter

from eck_aggregator.steps import Json
from eck_aggregator.tables import schedules
from eck_shared.db import database_time
from eck_shared.http.service import every
from eck_shared.jobs import Runtime
from eck_shared.jobs.store import UNFINISHED, Job, add_job, find_jobs, jobs

log = logging.getLogger("eck.schedules")

# A module of its own, since its jobs wait for harvests of the same set.
MODULE, RUN = "Schedules", "Run"
_TICK_SECONDS = 1


def next_run(schedule: Json, after: datetime) -> datetime:
    """Cron times are local, so 2:30 comes once even on a night when the clocks change."""
    if schedule["every"]:
        return after + timedelta(seconds=schedule["every"])
    zone = ZoneInfo(schedule["timezone"])
    times = croniter(schedule["cron"], after.astimezone(zone).replace(tzinfo=None))
    while True:
        moment: datetime = times.get_next(datetime).replace(tzinfo=zone).astimezone(UTC)
        if moment > after:
            return moment


def add_run(connection: sa.Connection, schedule: Json) -> Job:
    key = {name: schedule[name] for name in ("provider", "set_code", "name")}
    params = {name: schedule[name] for name in ("name", "steps", "source", "full")}
    job = add_job(connection, MODULE, key["provider"], key["set_code"], RUN, params)
    connection.execute(schedules.update().filter_by(**key).values(last_job=job.id))
    return job


def _claim(connection: sa.Connection, schedule: Json) -> Job | None:
    """Of all the processes that saw it due, only one moves its time on and stores the job."""
    seen = {name: schedule[name] for name in ("provider", "set_code", "name", "next_run")}
    following = next_run(schedule, database_time(connection))
    moved = schedules.update().filter_by(**seen).values(next_run=following)
    if not connection.execute(moved).rowcount:
        return None
    # An unfinished run counts as this one. Enqueueing it again does no harm, and starts it if its
    # process died before doing so.
    going = find_jobs(connection, jobs.c.state.in_(UNFINISHED), id=schedule["last_job"] or "")
    return going[0] if going else add_run(connection, schedule)


def start_due(runtime: Runtime) -> None:
    with runtime.database.read() as connection:
        query = sa.select(schedules).where(schedules.c.next_run <= database_time(connection))
        due = connection.execute(query).all()
    for schedule in due:
        try:
            if job := runtime.database.writing(_claim, schedule._asdict()):
                runtime.enqueue(job)
        except Exception:  # the others must still start
            log.exception("The schedule %s of %s did not start", schedule.name, schedule.provider)


ticking = every(_TICK_SECONDS, "The schedules could not be read", start_due)
