"""The jobs of every module: list, follow, cancel and retry."""

from aiohttp import web

from eck_sets.api.job_queue import accepted
from eck_shared.db.tables import jobs
from eck_shared.http.handlers import OPERATOR, caller, reading, writing
from eck_shared.http.openapi import documented
from eck_shared.http.params import Params
from eck_shared.jobs.store import cancel_job, find_jobs, get_job, retry_job

routes = web.RouteTableDef()

_PAGE = 100


def _visible(request: web.Request) -> dict[str, object]:
    return {} if caller(request) == OPERATOR else {"provider": caller(request)}


@routes.get("/api/v1/jobs")
@documented("provider", "set", "status", "before")
async def list_jobs(request: web.Request) -> web.Response:
    """The newest jobs, by `provider`, `set` and `status`. `before` takes the answer's `next`."""
    params = Params(request.query.items())
    columns = {"provider": jobs.c.provider, "set": jobs.c.set_code, "status": jobs.c.state}
    conditions = [column == params.get(n) for n, column in columns.items() if params.get(n)]
    if before := params.integer("before", 0):
        conditions.append(jobs.c.number < before)
    found = await reading(
        request, lambda db: find_jobs(db, *conditions, limit=_PAGE, **_visible(request))
    )
    more = {"next": found[-1].number} if len(found) == _PAGE else {}
    return web.json_response({"items": [job.to_json() for job in found], **more})


@routes.get("/api/v1/jobs/{id}")
async def get_one_job(request: web.Request) -> web.Response:
    """A job's progress, and its report."""
    job = await reading(request, get_job, request.match_info["id"], **_visible(request))
    return web.json_response(job.to_json() | {"report": job.report})


@routes.post("/api/v1/jobs/{id}/cancel")
async def cancel(request: web.Request) -> web.Response:
    """Stop a job before its next step. A commit that has begun is finished all the same."""
    job = await reading(request, get_job, request.match_info["id"], **_visible(request))
    await writing(request, cancel_job, job)
    return web.json_response({"jobs": [job.to_json()]}, status=202)


@routes.post("/api/v1/jobs/{id}/retry")
async def retry(request: web.Request) -> web.Response:
    """Run a failed job again."""
    job_id, visible = request.match_info["id"], _visible(request)
    job = await writing(request, lambda db: retry_job(db, get_job(db, job_id, **visible)))
    return await accepted(request, [job])
