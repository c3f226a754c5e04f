"""Periodic work, for as long as a service runs."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import suppress

from aiohttp import web

from eck_shared.http.handlers import RUNTIME
from eck_shared.http.service import Context
from eck_shared.jobs.outages import is_outage
from eck_shared.jobs.runtime import Runtime

log = logging.getLogger("eck.housekeeping")


def every(seconds: float, on_failure: str, work: Callable[[Runtime], None]) -> Context:
    """A cleanup context that runs `work` at once and then repeatedly. A stop waits for it."""

    async def repeat(runtime: Runtime, ending: asyncio.Event) -> None:
        while not ending.is_set():
            try:
                await asyncio.to_thread(work, runtime)
            except Exception as error:  # the next round takes up what is left
                log.warning("%s: %s", on_failure, error, exc_info=not is_outage(error))
            with suppress(TimeoutError):
                await asyncio.wait_for(ending.wait(), seconds)

    async def context(app: web.Application) -> AsyncIterator[None]:
        ending = asyncio.Event()
        task = asyncio.create_task(repeat(app[RUNTIME], ending))
        yield
        ending.set()
        await task

    return context


def hourly(what: str, remove: Callable[[Runtime], None]) -> Context:
    """For removing what has expired."""
    return every(3600, f"{what} are kept for now", remove)
