"""Sends the notices about a job to the alerts that want them."""

import asyncio
from dataclasses import replace
from functools import partial

import sqlalchemy as sa

from eck_aggregator.alerts.api import ALERTS
from eck_aggregator.alerts.notices import compose, notice, notices_of, post_webhook
from eck_aggregator.remote_servers import RetryPolicy, peer
from eck_aggregator.steps import Json
from eck_aggregator.tables import alerts
from eck_shared import clock
from eck_shared.errors import EckError, UpstreamError
from eck_shared.jobs import ANY, Job, JobRun, async_step, find_jobs
from eck_shared.net.mail import MailServer

_KEY = ("provider", "set_code", "name")
_LONGEST_WAIT_SECONDS = 30


def send(run: JobRun) -> None:
    """An address that fails does not keep the others from getting their notices."""
    faults = []
    deliveries = run.step_in_transaction("plan", _plan, run.job)
    for key, told in deliveries:
        if fault := async_step(run, "deliver", partial(_deliver, run, key, told)):
            faults.append(f"{key['name']}: {fault}")
    sent = len(deliveries) - len(faults)
    run.note("counts", total=len(deliveries), succeeded=sent, failed=len(faults))
    if faults:
        raise UpstreamError("alert-not-sent", " ".join(faults))


def _plan(connection: sa.Connection, job: Job) -> list[tuple[Json, Json]]:
    """Pairs of alert and notice. An alert is given by its key, so that no step stores a secret."""
    if name := job.params.get("test"):
        key = {"provider": job.provider, "set_code": job.set_code, "name": name}
        return [(key, notice("test", job, f"a test of the alert {name}"))]
    listening = ALERTS.find(
        connection, alerts.c.set_code.in_((job.set_code, ANY)), provider=job.provider
    )
    return [
        ({name: alert[name] for name in _KEY}, told)
        for ended in find_jobs(connection, id=job.params["job"])
        for told in notices_of(ended)
        for alert in listening
        if told["event"] in alert["events"]
    ]


async def _deliver(run: JobRun, key: Json, told: Json) -> str | None:
    """Returns the fault, if there was one."""
    settings, database = run.runtime.settings, run.runtime.database
    try:
        alert = database.reading(ALERTS.get, key)
        policy = RetryPolicy.of(settings)
        if alert["email"]:
            server = MailServer.of(settings)
            message = compose(told, server.sender, alert["email"], settings.public_url)
            await policy.retry(partial(asyncio.to_thread, server.send, message))
        else:
            brief = replace(policy, timeout=min(policy.timeout, _LONGEST_WAIT_SECONDS))
            async with peer(settings, brief) as receiver:
                await post_webhook(receiver, alert["webhook"], alert["secret"], told)
        outcome: Json = {"last_sent": clock.now(), "last_error": None}
    except EckError as error:
        outcome = {"last_error": error.message}
    database.writing(ALERTS.update, key, **outcome)
    return outcome.get("last_error")
