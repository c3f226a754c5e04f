"""The jobs of every module: list, follow, cancel and retry."""

from aiohttp import web

from eck_shared.http import Params, documented, writing
from eck_shared.http.job_routes import accepted, cancel_named_job, job_page, named_job, visible_jobs
from eck_shared.jobs.store import Job, get_job, retry_job

routes = web.RouteTableDef()

_PAGE = 100


@routes.get("/api/v1/jobs")
@documented("provider", "set", "status", "before")
async def list_jobs(request: web.Request) -> web.Response:
    """The newest jobs, by `provider`, `set` and `status`. `before` takes the answer's `next`."""
    state = Params(request.query.items()).get("status")
    return await job_page(request, _PAGE, Job.to_json, **({"state": state} if state else {}))


@routes.get("/api/v1/jobs/{id}")
async def get_one_job(request: web.Request) -> web.Response:
    """A job's progress, and its report."""
    job = await named_job(request)
    return web.json_response(job.to_json() | {"report": job.report})


@routes.post("/api/v1/jobs/{id}/cancel")
async def cancel(request: web.Request) -> web.Response:
    """Stop a job before its next step. A commit that has begun is finished all the same."""
    return await cancel_named_job(request)


@routes.post("/api/v1/jobs/{id}/retry")
async def retry(request: web.Request) -> web.Response:
    """Run a failed job again."""
    job_id, visible = request.match_info["id"], visible_jobs(request)
    job = await writing(request, lambda db: retry_job(db, get_job(db, job_id, **visible)))
    return await accepted(request, [job])
