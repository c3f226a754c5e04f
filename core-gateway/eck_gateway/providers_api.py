"""Providers, keys and addresses over HTTP: what `eck provider` does at the database."""

from aiohttp import web
from marshmallow import Schema, fields

from eck_gateway import credentials
from eck_gateway.access import ACCESS_CONTROL
from eck_gateway.modules import Access
from eck_shared.http import OPERATOR, checked_text, documented, read_json, reading, writing

routes = web.RouteTableDef()


class ProviderSchema(Schema):
    code = fields.String(required=True)
    name = fields.String(load_default=None)


async def _operator_segments(request: web.Request) -> list[str]:
    await request.app[ACCESS_CONTROL].admit(request, Access.OPERATOR)
    return [checked_text(name, segment) for name, segment in request.match_info.items()]


@routes.get("/api/v1/caller")
async def get_caller(request: web.Request) -> web.Response:
    """Who the gateway takes the caller for, and whether it asks for keys."""
    control = request.app[ACCESS_CONTROL]
    caller = await control.admit(request, Access.CALLER)
    answer = {"operator": caller == OPERATOR, "keys": control.requires_keys()}
    return web.json_response(answer if caller == OPERATOR else {**answer, "provider": caller})


@routes.get("/api/v1/providers")
async def get_providers(request: web.Request) -> web.Response:
    """Every provider, with the ids of its keys and its addresses."""
    await _operator_segments(request)
    return web.json_response(await reading(request, credentials.list_providers))


@routes.post("/api/v1/providers")
@documented(body=ProviderSchema)
async def post_provider(request: web.Request) -> web.Response:
    """Add a provider, or rename one."""
    await _operator_segments(request)
    provider = await read_json(request, ProviderSchema())
    await writing(request, credentials.add_provider, provider["code"], provider["name"])
    return web.json_response({"code": provider["code"]}, status=201)


@routes.post("/api/v1/providers/{provider}/keys")
async def post_key(request: web.Request) -> web.Response:
    """Issue a key. The very first one comes with the operator's."""
    (provider,) = await _operator_segments(request)
    issued = await writing(request, credentials.issue_key, provider)
    keys = [key._asdict() for key in issued]
    return web.json_response(keys, status=201, headers={"Cache-Control": "no-store"})


@routes.delete("/api/v1/keys/{id}")
async def delete_key(request: web.Request) -> web.Response:
    """Revoke a key by its id."""
    (key_id,) = await _operator_segments(request)
    await writing(request, credentials.revoke_key, key_id)
    return web.json_response({})


@routes.put("/api/v1/providers/{provider}/addresses/{network:.+}")
async def put_address(request: web.Request) -> web.Response:
    """Let an address or a network act for a provider without a key."""
    provider, network = await _operator_segments(request)
    await writing(request, credentials.allow_address, provider, network)
    return web.json_response({})


@routes.delete("/api/v1/providers/{provider}/addresses/{network:.+}")
async def delete_address(request: web.Request) -> web.Response:
    """Take an address off a provider's list."""
    provider, network = await _operator_segments(request)
    await writing(request, credentials.remove_address, provider, network)
    return web.json_response({})
