"""The Push job. It has a queue of its own, so the set's uploads and commits never wait for it."""

import asyncio
import time
from contextlib import suppress

import sqlalchemy as sa

from eck_sets.push import states
from eck_sets.push.sync import COUNTS, Sender
from eck_sets.push.targets import Target, choose_targets, find_targets, get_target
from eck_sets.store.sets import MODULE, get_set
from eck_shared.db import Json
from eck_shared.errors import UpstreamError
from eck_shared.jobs import JobRun, update_job
from eck_shared.net.outbound import Outbound, OutboundPolicy
from eck_shared.settings import Settings

ACTION = "Push"

_GRACE_SECONDS = 2  # for an answer that is still out when the process stops


def default_url(settings: Settings) -> str | None:
    return settings.table("push").get("url")


def push(run: JobRun) -> None:
    """Parameters, all optional: `targets`, the states to send `again`, and of which `records`."""
    # A push sends what the commits queued before it publish.
    run.step("wait", run.wait_for_earlier_jobs, MODULE, run.job.provider, run.job.set_code)
    target_ids = run.step_in_transaction("begin", _begin, run)
    if stopped := run.step("send", _send, run, target_ids):
        raise UpstreamError("push-stopped", " ".join(stopped))


def _begin(connection: sa.Connection, run: JobRun) -> list[int]:
    job, params = run.job, run.job.params
    record_set = get_set(connection, job.provider, job.set_code)
    default = default_url(run.runtime.settings)
    names = choose_targets(connection, record_set, params.get("targets", []), default)
    targets = [get_target(connection, record_set, name) for name in names]
    for target in targets:
        states.send_again(connection, target, params.get("again", ()), params.get("records"))
    blank: Json = dict.fromkeys(COUNTS, 0) | {"errors": []}
    total = sum(states.count_due(connection, target) for target in targets)
    update_job(connection, job.id, total=total, report={"targets": dict.fromkeys(names, blank)})
    return [target.id for target in targets]


def _send(run: JobRun, target_ids: list[int]) -> list[str]:
    """Returns why each stopped target did. After a crash it resumes from the stored states."""

    def targets() -> list[Target]:
        with run.runtime.database.read() as connection:
            return [found for each in target_ids for found in find_targets(connection, id=each)]

    asyncio.run(_send_to_all(run, targets()))
    return [f"{target.name}: {target.error}" for target in targets() if target.error]


async def _send_to_all(run: JobRun, targets: list[Target]) -> None:
    settings = run.runtime.settings
    timeout = settings.positive_number("push", "timeout", 60)
    deadline = time.monotonic() + settings.positive_number("push", "hours", 6) * 3600
    async with Outbound(OutboundPolicy.of(settings)) as client:
        senders = [Sender(run, target, client, timeout, deadline) for target in targets]
        # One sender's end must not cut off another's request.
        ends = asyncio.gather(*(each.send_all() for each in senders), return_exceptions=True)
        while not ends.done():
            is_last_chance = run.runtime.stopping.is_set()
            await asyncio.wait([ends], timeout=_GRACE_SECONDS)
            if is_last_chance:
                ends.cancel()
                with suppress(asyncio.CancelledError):
                    await ends
                run.check()
    if error := next(filter(None, ends.result()), None):
        raise error
