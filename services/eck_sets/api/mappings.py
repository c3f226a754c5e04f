"""Mapping records into other sets, and out of them again."""

import sqlalchemy as sa
from aiohttp import web
from marshmallow import Schema, fields, validate

from eck_sets.api.job_queue import add_set_job
from eck_sets.api.sets import SET, existing_set
from eck_sets.store.sets import set_named
from eck_shared.db import Json
from eck_shared.http import accepted, documented
from eck_shared.http.handlers import caller, read_json, require_provider, writing
from eck_shared.jobs import Job

routes = web.RouteTableDef()


class ChangeSchema(Schema):
    record = fields.String(required=True)
    add = fields.List(fields.String(), load_default=list)
    remove = fields.List(fields.String(), load_default=list)


class MappingsSchema(Schema):
    changes = fields.List(
        fields.Nested(ChangeSchema), required=True, validate=validate.Length(1, 20_000)
    )


@routes.post(SET + "/mappings")
@documented(body=MappingsSchema)
async def post_mappings(request: web.Request) -> web.Response:
    """Show records in further sets, or no longer. That takes the right to write to those sets."""
    changes: list[Json] = (await read_json(request, MappingsSchema()))["changes"]
    record_set = await existing_set(request)

    def plan(connection: sa.Connection) -> Job:
        ids = {}
        for handle in {handle for each in changes for handle in (*each["add"], *each["remove"])}:
            target = set_named(connection, handle)
            require_provider(caller(request), target.provider)
            ids[handle] = target.id

        def others(handles: list[str]) -> list[int]:
            return [ids[handle] for handle in handles if ids[handle] != record_set.id]

        by_id = [(each["record"], others(each["add"]), others(each["remove"])) for each in changes]
        return add_set_job(connection, record_set, "Map", {"changes": by_id})

    return await accepted(request, [await writing(request, plan)])
