"""Removing what has expired, for as long as a service runs."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable

import sqlalchemy as sa
from aiohttp import web

from eck_shared.runtime import Runtime
from eck_shared.web import RUNTIME

log = logging.getLogger("eck.housekeeping")

_ROUND_SECONDS = 3600


def hourly(
    what: str, remove: Callable[[Runtime], None]
) -> Callable[[web.Application], AsyncIterator[None]]:
    """One of a service's `contexts`. It calls `remove` at the start, and then every hour."""

    async def for_ever(runtime: Runtime) -> None:
        while True:
            try:
                await asyncio.to_thread(remove, runtime)
            except (OSError, sa.exc.SQLAlchemyError) as error:
                log.warning("%s are kept for now: %s", what, error)
            await asyncio.sleep(_ROUND_SECONDS)

    async def context(app: web.Application) -> AsyncIterator[None]:
        task = asyncio.create_task(for_ever(app[RUNTIME]))
        yield
        task.cancel()

    return context
