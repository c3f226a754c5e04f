"""A set's stored sources, and the routes that keep and harvest them."""

import sqlalchemy as sa
from aiohttp import web
from marshmallow import Schema, fields, validate

from eck_aggregator.named_configs import Key, NamedConfigs, key_of, web_address
from eck_aggregator.steps import MODULE, Json
from eck_aggregator.tables import sources
from eck_shared.http import accepted, documented, read_json, writing
from eck_shared.jobs import Job, add_job
from eck_shared.net.oai_address import list_at

HARVEST = "Harvest"
WHICH_LIST = ("url", "prefix", "set_spec")


class SourceSchema(Schema):
    url = fields.String(required=True, validate=[validate.Length(max=2000), web_address])
    prefix = fields.String(load_default=None, validate=validate.Length(max=200))
    set_spec = fields.String(load_default=None, validate=validate.Length(max=1000))
    commit = fields.Boolean(load_default=False)


class RunSchema(Schema):
    full = fields.Boolean(load_default=False)
    commit = fields.Boolean(load_default=None)
    confirm = fields.Boolean(load_default=False)


def _columns(_request: web.Request, given: Json, before: Json | None) -> Json:
    which = list_at(*(given[name] for name in WHICH_LIST))
    is_same = before and all(before[name] == which[name] for name in WHICH_LIST)
    return which | {"commit": given["commit"]} | ({} if is_same else {"harvested": None})


SOURCES = NamedConfigs("source", sources, SourceSchema, _columns)


def _add_harvest(connection: sa.Connection, key: Key, asked: Json) -> Job:
    source = SOURCES.get(connection, key)
    commit = source["commit"] if asked["commit"] is None else asked["commit"]
    params = asked | {"source": key["name"], "commit": commit}
    job = add_job(connection, MODULE, key["provider"], key["set_code"], HARVEST, params)
    SOURCES.update(connection, key, last_job=job.id)
    return job


@documented(body=RunSchema)
async def run_now(request: web.Request) -> web.Response:
    """Harvest what has changed since the last complete run, or with `full`, everything."""
    asked = await read_json(request, RunSchema())
    return await accepted(request, [await writing(request, _add_harvest, key_of(request), asked)])


routes = [*SOURCES.routes(), web.post(SOURCES.path + "/run", run_now)]
