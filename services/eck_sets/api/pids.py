"""Which published record a persistent identifier names."""

import sqlalchemy as sa
from aiohttp import web

from eck_profiles.model.flat_fields import written_edm
from eck_sets.store import is_version, output_in, records
from eck_sets.store.sets import sets
from eck_sets.store.tables import feed, live_at, versions
from eck_shared.db import Json
from eck_shared.errors import NotFoundError
from eck_shared.http import Params, documented, reading

routes = web.RouteTableDef()


@routes.get("/api/v1/pids")
@documented("id")
async def get_pid(request: web.Request) -> web.Response:
    """The landing page of the record with this PID, or that it was withdrawn."""
    pid = Params(request.query.items()).get("id") or ""
    return web.json_response(await reading(request, _published, pid))


def _published(connection: sa.Connection, pid: str) -> Json:
    rows = connection.execute(
        sa.select(sets.c.provider, feed.c.deleted, versions.c.edm)
        .select_from(records.join(sets, sets.c.id == records.c.set_id))
        .join(feed, (feed.c.record_id == records.c.id) & live_at(sets.c.live_commit))
        .join(versions, is_version(feed.c.record_id, feed.c.version))
        .where(records.c.persistent_id == pid)
        .order_by(records.c.id)
        .limit(100)
    ).all()
    if not rows:
        raise NotFoundError("no-such-record", "No published record has this PID.")
    # The PID stays with the provider that used it first.
    live = next((r for r in rows if r.provider == rows[0].provider and not r.deleted), None)
    if live is None:
        return {"withdrawn": True}
    links = written_edm(output_in(live, "edm") or b"").aggregation
    return {"withdrawn": False, "url": links.first("edm:isShownAt") or links.first("edm:isShownBy")}
