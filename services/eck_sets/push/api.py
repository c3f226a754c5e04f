"""The JSON routes for a set's push targets and their records' states."""

import sqlalchemy as sa
from aiohttp import web
from marshmallow import Schema, fields, validate

from eck_sets.api.job_queue import add_set_job, open_set
from eck_sets.api.sets import SET, existing_set
from eck_sets.push import states, targets
from eck_sets.push.job import ACTION, default_url
from eck_sets.push.states import PushState
from eck_sets.push.targets import Target
from eck_shared.db import Json, checked_code
from eck_shared.errors import BadInputError, ConflictError
from eck_shared.http import RUNTIME, Params, accepted, documented, read_json, reading, writing
from eck_shared.http.sword import DIALECTS
from eck_shared.jobs import Job

routes = web.RouteTableDef()

AGAIN = (PushState.FAILED.value, PushState.UNKNOWN.value, PushState.SENT.value)

_TARGET = SET + "/targets/{target}"
_PAGE = 100
_SHOWN = ("name", "url", "collection", "sword", "format", "username", "on_behalf_of", "error")
_ONE_LINE = validate.Regexp(r"[^\x00-\x1f\x7f]{0,2000}\Z", error="Must be one line of text.")
_A_URL = validate.Regexp(targets.URL, error="Must be an http or https URL, without a password.")


class TargetSchema(Schema):
    url = fields.String(required=True, validate=_A_URL)
    collection = fields.String(load_default=None, validate=_ONE_LINE)
    sword = fields.String(load_default="2.0", validate=validate.OneOf(list(DIALECTS)))
    format = fields.String(load_default="edm", validate=validate.OneOf(("edm", "lido")))
    username = fields.String(load_default=None, validate=_ONE_LINE)
    password = fields.String(allow_none=True, validate=_ONE_LINE)
    on_behalf_of = fields.String(load_default=None, validate=_ONE_LINE)


class PushSchema(Schema):
    targets = fields.List(fields.String(), load_default=list)
    again = fields.List(fields.String(validate=validate.OneOf(AGAIN)))
    records = fields.List(fields.String(), validate=validate.Length(max=1000))


def _shown(connection: sa.Connection, target: Target) -> Json:
    return {name: getattr(target, name) for name in _SHOWN} | {
        "has_password": bool(target.password),
        "only_when_named": target.only_when_named,
        "states": states.count_states(connection, target),
        "due": states.count_due(connection, target),
    }


async def _existing_target(request: web.Request) -> Target:
    record_set = await existing_set(request)
    await writing(request, targets.targets_of, record_set)
    return await reading(request, targets.get_target, record_set, request.match_info["target"])


@routes.get(SET + "/targets")
async def list_targets(request: web.Request) -> web.Response:
    """The set's push targets, with how many records are in each state and how many are due."""
    found = await writing(request, targets.targets_of, await existing_set(request))
    items = await reading(request, lambda db: [_shown(db, target) for target in found])
    return web.json_response({"items": items})


@routes.get(_TARGET)
async def get_target(request: web.Request) -> web.Response:
    """One push target. Its password is never shown."""
    return web.json_response(await reading(request, _shown, await _existing_target(request)))


@routes.put(_TARGET)
@documented(body=TargetSchema)
async def put_target(request: web.Request) -> web.Response:
    """Make or replace a push target. With a new url, collection or version it starts afresh."""
    name = checked_code("target", request.match_info["target"])
    if name == targets.EDIT or name.startswith("swordURL-"):
        raise ConflictError("name-reserved", f"The Set Manager's own actions use the name {name}.")
    values, record_set = await read_json(request, TargetSchema()), await open_set(request)
    if values["format"] not in record_set.formats:
        message = f"{record_set.handle} does not offer {values['format']}."
        raise ConflictError("format-not-offered", message)
    target = await writing(request, targets.save_target, record_set.id, name, values)
    return web.json_response(await reading(request, _shown, target))


@routes.delete(_TARGET)
async def delete_target(request: web.Request) -> web.Response:
    """Forget a push target and its states. What it has received stays there."""
    name = (await _existing_target(request)).name
    await writing(request, targets.delete_target, await existing_set(request), name)
    return web.json_response({"deleted": name})


@routes.get(_TARGET + "/records")
@documented("state", "id", "after")
async def list_states(request: web.Request) -> web.Response:
    """The state of each record that a push has dealt with. `after` takes the answer's `next`."""
    params, target = Params(request.query.items()), await _existing_target(request)
    state = params.get("state") and params.choice("state", *PushState)
    after, key = params.integer("after", 0), params.get("id")
    found = await reading(request, states.list_states, target, after, _PAGE, state=state, key=key)
    return web.json_response(found)


@routes.post(SET + "/push")
@documented(body=PushSchema)
async def push_now(request: web.Request) -> web.Response:
    """Queue a push of what has changed, and of the records in the states that `again` lists."""
    params, record_set = await read_json(request, PushSchema()), await existing_set(request)
    if "records" in params and not params.get("again"):
        raise BadInputError("bad-body", "records narrows down again, so give that too.")
    default = default_url(request.app[RUNTIME].settings)

    def plan(connection: sa.Connection) -> Job:
        targets.choose_targets(connection, record_set, params["targets"], default)
        return add_set_job(connection, record_set, ACTION, params)

    return await accepted(request, [await writing(request, plan)])
