"""Passes an entity to its set again on the day that an embargo or a grant begins or ends."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import suppress

import sqlalchemy as sa
from aiohttp import web

from eck_connector.entities import find_heads, update_head, version_of
from eck_connector.saving import Order, pass_to_set
from eck_connector.tables import reviews
from eck_shared import clock
from eck_shared.jobs import UNFINISHED, Job, find_jobs
from eck_shared.runtime import Runtime
from eck_shared.web import RUNTIME

log = logging.getLogger("eck.connector")

_TICK_SECONDS = 600


def _review(connection: sa.Connection, number: int, is_due: sa.ColumnElement[bool]) -> Job | None:
    """The head's lock keeps out updates, and other processes that saw it due."""
    (head,) = find_heads(connection, True, number=number)
    order = connection.scalar(sa.select(reviews.c.order).where(reviews.c.entity == number, is_due))
    last = find_jobs(connection, id=head.job_id or "")
    if not order or any(job.state in UNFINISHED for job in last):
        return None
    entity = version_of(connection, head).entity
    job = pass_to_set(connection, head, entity, Order(**order), unattended=True)
    update_head(connection, head, job_id=job.id)
    return job


def review_due(runtime: Runtime, ending: asyncio.Event) -> None:
    is_due = reviews.c.day <= clock.now().date()
    with runtime.database.read() as connection:
        due = connection.scalars(sa.select(reviews.c.entity).where(is_due)).all()
    for number in due:
        if ending.is_set():
            return
        with runtime.database.write() as connection:
            job = _review(connection, number, is_due)
        if job:
            runtime.enqueue(job)


async def watching(app: web.Application) -> AsyncIterator[None]:
    ending = asyncio.Event()

    async def watch() -> None:
        while not ending.is_set():
            try:
                await asyncio.to_thread(review_due, app[RUNTIME], ending)
            except Exception:  # the next round takes up what is left
                log.exception("The terms of rights records were not reviewed")
            with suppress(TimeoutError):
                await asyncio.wait_for(ending.wait(), _TICK_SECONDS)

    task = asyncio.create_task(watch())
    yield
    ending.set()
    await task
