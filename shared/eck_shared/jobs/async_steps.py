"""Durable steps that wait for the network or for another service."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TypeVar

from eck_client import ApiError, AsyncClient
from eck_shared.errors import ConflictError
from eck_shared.jobs.job_run import JobRun

T = TypeVar("T")

_CHECK_SECONDS = 0.25


def async_step(run: JobRun, name: str, work: Callable[[], Awaitable[T]]) -> T:
    """A step that a cancellation or a shutdown ends at once, whatever it is waiting for."""

    async def watched() -> T:
        task = asyncio.ensure_future(work())
        while not (await asyncio.wait([task], timeout=_CHECK_SECONDS))[0]:
            run.check()
        return task.result()

    return run.step(name, lambda: asyncio.run(watched()))


def gateway_step(run: JobRun, name: str, work: Callable[[AsyncClient], Awaitable[T]]) -> T:
    """A step that calls other services. A 4xx fails the job; other errors are retried."""

    async def with_gateway() -> T:
        try:
            async with run.runtime.async_gateway(retries=3) as gateway:
                return await work(gateway)
        except ApiError as error:
            if 0 < error.status < 500:
                raise ConflictError(error.code, error.message) from error
            raise

    return async_step(run, name, with_gateway)
