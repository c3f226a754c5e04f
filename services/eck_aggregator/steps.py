"""The durable steps in which this service's jobs wait for the network or for other jobs."""

from datetime import timedelta
from typing import Any

from eck_aggregator.remote_servers import RetryPolicy
from eck_client import ApiError, AsyncClient
from eck_shared import clock
from eck_shared.errors import UpstreamError
from eck_shared.http import path_of
from eck_shared.jobs import JobRun, gateway_step
from eck_shared.jobs.store import add_to_report, get_job

Json = dict[str, Any]

MODULE = "Aggregator"


def set_path(root: str, provider: str, set_code: str) -> str:
    return root + path_of(provider, set_code)


def follow(run: JobRun, queued: list[Json]) -> Json:
    """Wait for other jobs, and return the last as it ended. If one fails, so does this job."""

    async def wait(gateway: AsyncClient) -> Json:
        try:
            return await gateway.wait(queued)
        except ApiError as error:
            if error.code == "job-failed":  # which has raised an alert of its own
                with run.writing() as connection:
                    add_to_report(connection, run.job.id, followed_job_failed=True)
            raise

    return gateway_step(run, "wait", wait)


def commit(run: JobRun) -> Json:
    handle = run.job.provider, run.job.set_code
    return follow(run, gateway_step(run, "commit", lambda eck: eck.supply(*handle, commit=True)))


def fail_if_overdue(run: JobRun) -> None:
    """Call this inside a step. It ends a list whose every page is valid but that never ends."""
    hours = RetryPolicy.of(run.runtime.settings).hours
    started = run.runtime.database.reading(get_job, run.job.id).started
    if started and clock.now() - started > timedelta(hours=hours):
        message = f"The list has not ended after {hours:g} hours (the setting peers.hours)."
        raise UpstreamError("overdue", message)
