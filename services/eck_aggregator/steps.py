"""The durable steps in which this service's jobs wait for the network or for other jobs."""

from datetime import timedelta
from typing import Any
from urllib.parse import quote

from eck_aggregator.remote_servers import RetryPolicy
from eck_client import ApiError, AsyncClient
from eck_shared import clock
from eck_shared.errors import UpstreamError
from eck_shared.jobs.async_steps import gateway_step
from eck_shared.jobs.job_run import JobRun
from eck_shared.jobs.store import get_job, update_job

Json = dict[str, Any]

MODULE = "Aggregator"


def set_path(root: str, provider: str, set_code: str) -> str:
    return f"{root}/{quote(provider, safe='')}/{quote(set_code, safe='')}"


def follow(run: JobRun, queued: list[Json]) -> Json:
    """Wait for other jobs, and return the last as it ended. If one fails, so does this job."""

    async def wait(gateway: AsyncClient) -> Json:
        try:
            return await gateway.wait(queued)
        except ApiError as error:
            if error.code == "job-failed":  # which has raised an alert of its own
                _add_to_report(run, {"followed_job_failed": True})
            raise

    return gateway_step(run, "wait", wait)


def commit(run: JobRun) -> Json:
    handle = run.job.provider, run.job.set_code
    return follow(run, gateway_step(run, "commit", lambda eck: eck.supply(*handle, commit=True)))


def report(run: JobRun, **facts: object) -> None:
    """Add to the job's report."""
    run.step("report", _add_to_report, run, facts)


def _add_to_report(run: JobRun, facts: Json) -> None:
    with run.writing() as connection:
        update_job(connection, run.job.id, report=get_job(connection, run.job.id).report | facts)


def fail_if_overdue(run: JobRun) -> None:
    """Call this inside a step. A list can go on for ever with each page in good order."""
    hours = RetryPolicy.of(run.runtime.settings).hours
    with run.runtime.database.read() as connection:
        started = get_job(connection, run.job.id).started
    if started and clock.now() - started > timedelta(hours=hours):
        message = f"The list has not ended after {hours:g} hours (the setting peers.hours)."
        raise UpstreamError("overdue", message)
