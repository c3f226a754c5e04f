"""The jobs of every module: follow one, or list them."""

from aiohttp import web

from eck_shared.jobs import find_jobs, get_job
from eck_shared.params import Params
from eck_shared.tables import jobs
from eck_shared.web import OPERATOR, caller, reading

routes = web.RouteTableDef()

_PAGE = 100


def _visible(request: web.Request) -> dict[str, object]:
    return {} if caller(request) == OPERATOR else {"provider": caller(request)}


@routes.get("/api/v1/jobs")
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
