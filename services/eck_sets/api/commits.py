"""A set's commits."""

import sqlalchemy as sa
from aiohttp import web

from eck_sets.api.job_queue import add_commit, add_set_job
from eck_sets.api.sets import SET, existing_set
from eck_sets.ingest.restore import check_restorable
from eck_sets.store import history
from eck_shared.http import Params, accepted, documented, reading, writing
from eck_shared.jobs import Job

routes = web.RouteTableDef()

_PAGE = 100


@routes.get(SET + "/commits")
@documented("before")
async def list_commits(request: web.Request) -> web.Response:
    """The set's commits, newest first. `before` takes the answer's `next`."""
    record_set = await existing_set(request)
    before = Params(request.query.items()).integer("before", record_set.live_commit + 1)
    found = await reading(request, history.list_commits, record_set.id, before, _PAGE)
    more = {"next": found[-1]["id"]} if len(found) == _PAGE else {}
    return web.json_response({"items": found, **more})


@routes.post(SET + "/commits/{commit:[0-9]{1,15}}/restore")
async def restore_commit(request: web.Request) -> web.Response:
    """Publish, as a new commit, exactly what an earlier one did."""
    record_set, commit_id = await existing_set(request), int(request.match_info["commit"])

    def plan(connection: sa.Connection) -> list[Job]:
        check_restorable(connection, record_set, commit_id)
        restore = add_set_job(connection, record_set, "Restore", {"commit": commit_id})
        return add_commit(connection, record_set, [restore])

    return await accepted(request, await writing(request, plan))
