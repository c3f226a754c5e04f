"""Reading records: in pages, by id, one at a time, and their versions."""

from typing import Any

import sqlalchemy as sa
from aiohttp import web
from marshmallow import Schema, fields, validate

from eck_sets.api.record_json import blobs_for, included, record_json, version_json
from eck_sets.api.sets import SET, existing_set
from eck_sets.store import count_records, get_record, history, record_page, records, selections
from eck_sets.store.sets import RecordSet, tallies_of
from eck_shared.http import Params, documented, read_json, reading

routes = web.RouteTableDef()

RECORD = SET + "/records/{record}"
_LARGEST_PAGE = 1000
_PAGING = ("query", "selection", "include", "limit", "after", "before", "total")


class IdsSchema(Schema):
    ids = fields.List(fields.String(), required=True, validate=validate.Length(max=_LARGEST_PAGE))


def _page(
    connection: sa.Connection,
    record_set: RecordSet,
    params: Params,
    *conditions: sa.ColumnElement[bool],
) -> dict[str, Any]:
    """`after` and `before` take `next` and `previous`; `before=0` gives the last page."""
    parts, version = included(params), records.c.version
    query = selections.asked_for(connection, record_set.id, params)
    conditions += (selections.selected(connection, query),)
    if params.choice("side", "working", "live") == "live":
        conditions += (records.c.live_digest.is_not(None),)
        version = records.c.live_version
    (after, limit), before = params.paging(), params.integer("before", -1)
    rows = record_page(
        connection,
        record_set.id,
        *conditions,
        *([records.c.id < before] if before > 0 else []),
        after=after,
        limit=limit + 1,
        blobs=blobs_for(parts),
        version=version,
        backwards=before >= 0,
    )
    more, rows = len(rows) > limit, sorted(rows[:limit], key=lambda row: row.id)
    items = [record_json(connection, record_set, row, parts) for row in rows]
    page: dict[str, Any] = {"items": items}
    if rows and (before > 0 or (more and before < 0)):
        page["next"] = rows[-1].id
    if rows and (after > 0 or (more and before >= 0)):
        page["previous"] = rows[0].id
    if params.flag("total"):
        page["total"] = count_records(connection, record_set.id, *conditions)
    return page


@routes.get(SET + "/records")
@documented(*_PAGING, "side")
async def list_records(request: web.Request) -> web.Response:
    """A page of records, in order of first arrival."""
    params = Params(request.query.items())
    return web.json_response(await reading(request, _page, await existing_set(request), params))


@routes.post(SET + "/records")
@documented("include", "side", body=IdsSchema)
async def read_records(request: web.Request) -> web.Response:
    """The records with the given ids. Unknown ids are left out."""
    named = records.c.key.in_((await read_json(request, IdsSchema()))["ids"])
    params = Params([("limit", str(_LARGEST_PAGE)), *request.query.items()])
    record_set = await existing_set(request)
    return web.json_response(await reading(request, _page, record_set, params, named))


@routes.get(SET + "/changes")
@documented(*_PAGING)
async def list_changes(request: web.Request) -> web.Response:
    """A test ingestion: what a commit would publish and withdraw, and what it would leave out."""
    record_set, params = await existing_set(request), Params(request.query.items())

    def changes(connection: sa.Connection) -> dict[str, Any]:
        query = selections.asked_for(connection, record_set.id, params)
        chosen = selections.selected(connection, query)
        kinds = selections.CHANGES | {"rejected": records.c.state == "error"}
        tallies = tallies_of(connection, record_set.id)
        counts = {
            kind: count_records(connection, record_set.id, chosen, condition)
            if query
            else tallies.get("state:error" if kind == "rejected" else f"next:{kind}", 0)
            for kind, condition in kinds.items()
        }
        changed = (records.c.next_version.is_not(None), sa.or_(*selections.CHANGES.values()))
        return counts | _page(connection, record_set, params, *changed)

    return web.json_response(await reading(request, changes))


async def named_record(request: web.Request, *blobs: str) -> Any:
    key = request.match_info["record"]
    return await reading(request, get_record, await existing_set(request), key, blobs, True)


@routes.get(RECORD)
@documented("include")
async def get_one_record(request: web.Request) -> web.Response:
    """A record's working version. Write a slash in its id as %2F."""
    everything = ("findings", "source", "fields", "edm", "amendments")
    parts = included(Params(request.query.items()), everything)
    row, record_set = await named_record(request, *blobs_for(parts)), await existing_set(request)
    return web.json_response(await reading(request, record_json, record_set, row, parts))


@routes.get(RECORD + "/versions")
async def list_versions(request: web.Request) -> web.Response:
    """Every version of a record, oldest first."""
    record = await named_record(request)
    return web.json_response(await reading(request, history.list_versions, record))


@routes.get(RECORD + "/versions/{version:[0-9]{1,9}}")
@documented("include")
async def get_version(request: web.Request) -> web.Response:
    """One version of a record."""
    parts = included(Params(request.query.items()), ("findings", "source", "fields", "edm"))
    number = int(request.match_info["version"])
    row = await reading(request, history.get_version, await named_record(request), number)
    about = {"version": number, "deleted": not row.source}
    return web.json_response(about | version_json(row, parts))


@routes.get(RECORD + "/difference")
@documented("from", "to")
async def get_difference(request: web.Request) -> web.Response:
    """What differs between two versions; by default, the working one and the one before."""
    record, params = await named_record(request), Params(request.query.items())
    new = params.integer("to", record.version)
    old = params.integer("from", max(new - 1, 0))
    return web.json_response(await reading(request, history.difference, record, old, new))
