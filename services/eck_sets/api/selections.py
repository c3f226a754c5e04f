"""A set's saved selections."""

from aiohttp import web
from marshmallow import Schema, fields, validate

from eck_sets.api.sets import SET, existing_set
from eck_sets.store import selections
from eck_shared.http import documented, read_json, reading, writing

routes = web.RouteTableDef()


class SelectionSchema(Schema):
    query = fields.String(required=True, validate=validate.Length(min=1))


@routes.get(SET + "/selections")
async def list_selections(request: web.Request) -> web.Response:
    """The saved selections: each one's CQL query by its name."""
    record_set = await existing_set(request)
    return web.json_response(await reading(request, selections.saved_selections, record_set.id))


@routes.put(SET + "/selections/{name}")
@documented(body=SelectionSchema)
async def put_selection(request: web.Request) -> web.Response:
    """Save a CQL query under a name."""
    query, name = (await read_json(request, SelectionSchema()))["query"], request.match_info["name"]
    await writing(request, selections.save_selection, (await existing_set(request)).id, name, query)
    return web.json_response({name: query})


@routes.delete(SET + "/selections/{name}")
async def delete_selection(request: web.Request) -> web.Response:
    """Forget a saved selection."""
    record_set = await existing_set(request)
    await writing(request, selections.delete_selection, record_set.id, request.match_info["name"])
    return web.json_response({})
