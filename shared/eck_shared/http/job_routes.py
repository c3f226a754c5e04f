"""What the routes that start, list and cancel jobs share."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Any

from aiohttp import web

from eck_shared.http.handlers import OPERATOR, RUNTIME, caller, public_url, reading, writing
from eck_shared.http.params import Params
from eck_shared.jobs.store import Job, cancel_job, find_jobs, get_job, jobs

Show = Callable[[Job], dict[str, Any]]


def visible_jobs(request: web.Request) -> dict[str, Any]:
    """A filter for `find_jobs` and `get_job`: a provider sees only its own."""
    return {} if caller(request) == OPERATOR else {"provider": caller(request)}


async def named_job(request: web.Request, **equal: str) -> Job:
    """The job whose `id` the path holds, if the caller may see it."""
    job_id = request.match_info["id"]
    return await reading(request, get_job, job_id, **equal, **visible_jobs(request))


async def accepted(
    request: web.Request, queued: Sequence[Job], at: str = "/api/v1/jobs", show: Show = Job.to_json
) -> web.Response:
    """Start stored jobs, and answer with where to follow the last of them."""
    for job in queued:
        await asyncio.to_thread(request.app[RUNTIME].enqueue, job)
    headers = {"Location": public_url(request, f"{at}/{queued[-1].id}")} if queued else {}
    body = {"jobs": list(map(show, queued))}
    return web.json_response(body, status=202 if queued else 200, headers=headers)


async def job_page(request: web.Request, limit: int, show: Show, **equal: str) -> web.Response:
    """The newest jobs, narrowed by the parameters `provider`, `set` and `before`."""
    params, own = Params(request.query.items()), equal | visible_jobs(request)
    columns = {"provider": jobs.c.provider, "set": jobs.c.set_code}
    conditions = [column == params.get(n) for n, column in columns.items() if params.get(n)]
    if before := params.integer("before", 0):
        conditions.append(jobs.c.number < before)
    found = await reading(request, find_jobs, *conditions, limit=limit, **own)
    more = {"next": found[-1].number} if len(found) == limit else {}
    return web.json_response({"items": list(map(show, found)), **more})


async def cancel_named_job(request: web.Request, **equal: str) -> web.Response:
    job = await named_job(request, **equal)
    await writing(request, cancel_job, job)
    return web.json_response({"jobs": [job.to_json()]}, status=202)
