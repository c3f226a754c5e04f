"""Sets and their settings."""

import sqlalchemy as sa
from aiohttp import web
from marshmallow import Schema, fields, validate

from eck_profiles.options import option_named
from eck_profiles.pipeline import TARGETS
from eck_sets.api.job_queue import add_set_job, open_set, option_changes
from eck_sets.store import RecordSet, find_sets, get_set, overview, update_set
from eck_shared.db import Json
from eck_shared.errors import BadInputError, ConflictError
from eck_shared.http import Params, accepted, documented
from eck_shared.http.handlers import OPERATOR, caller, read_json, reading, writing
from eck_shared.jobs import Job

routes = web.RouteTableDef()

SET = "/api/v1/sets/{provider}/{set}"


class SettingsSchema(Schema):
    description = fields.String()
    alias = fields.String(
        allow_none=True,
        validate=validate.Regexp(r"[0-9][0-9.]{0,30}/[\w.-]{1,60}\Z|[0-9a-f-]{36}\Z"),
    )
    local_fields = fields.Dict(keys=fields.String(), values=fields.String())
    options = fields.Dict(keys=fields.String(), values=fields.Raw(allow_none=True))
    formats = fields.List(fields.String(validate=validate.OneOf(TARGETS)))
    confirm = fields.Boolean(load_default=False)


async def existing_set(request: web.Request) -> RecordSet:
    path = request.match_info
    return await reading(request, get_set, path["provider"], path["set"])


@routes.get("/api/v1/sets")
@routes.get("/api/v1/sets/{provider}")
async def list_sets(request: web.Request) -> web.Response:
    """The sets that the caller may see, with their counts."""
    provider = request.match_info.get("provider") or caller(request)
    only = {} if provider == OPERATOR else {"provider": provider}

    def briefs(connection: sa.Connection) -> list[Json]:
        return [overview.brief(connection, each) for each in find_sets(connection, **only)]

    return web.json_response(await reading(request, briefs))


@routes.get(SET)
async def get_overview(request: web.Request) -> web.Response:
    """A set's counts, settings and recent jobs, and its findings grouped by cause."""
    handle = request.match_info["provider"], request.match_info["set"]
    found = await reading(request, lambda db: overview.in_full(db, get_set(db, *handle)))
    return web.json_response(found)


@routes.patch(SET)
@documented(body=SettingsSchema)
async def patch_settings(request: web.Request) -> web.Response:
    """Make a set or change its settings. New options convert the stored records again."""
    settings = await read_json(request, SettingsSchema())
    record_set = await open_set(request)
    return await accepted(request, await writing(request, _change, record_set, settings))


def _change(connection: sa.Connection, record_set: RecordSet, settings: Json) -> list[Job]:
    queued = []
    if "description" in settings:
        update_set(connection, record_set.id, description=settings["description"] or None)
    if "alias" in settings:
        _give_alias(connection, record_set, settings["alias"])
    if "local_fields" in settings:
        update_set(connection, record_set.id, local_fields=settings["local_fields"])
    if "formats" in settings:
        # OAI-PMH requires oai_dc of every item.
        formats = [name for name in TARGETS if name in (*settings["formats"], "oai_dc")]
        update_set(connection, record_set.id, formats=formats)
        if record_set.live_commit and set(formats) - set(record_set.formats):
            queued.append(add_set_job(connection, record_set, "Republish", {}))
    if typed := _typed(settings.get("options", {})):
        params = Params([*typed, ("confirm", str(settings["confirm"]))])
        changes = option_changes(connection, record_set, params)
        queued.append(add_set_job(connection, record_set, "Update", changes))
    return queued


def _give_alias(connection: sa.Connection, record_set: RecordSet, alias: str | None) -> None:
    if alias and alias != record_set.alias and find_sets(connection, alias=alias):
        raise ConflictError("alias-taken", f"Another set has the alias {alias}.")
    update_set(connection, record_set.id, alias=alias)


def _typed(options: Json) -> list[tuple[str, str]]:
    """As a user would type them. Null clears an option, and a list replaces the stored one."""
    typed = []
    for name, given in options.items():
        if not option_named(name):
            raise BadInputError("bad-option", f"There is no record option {name!r}.")
        for value in ["", *given] if isinstance(given, list) else [given]:
            text = "=".join(map(str, value)) if isinstance(value, list) else value
            typed.append((name, "" if text is None else str(text)))
    return typed
