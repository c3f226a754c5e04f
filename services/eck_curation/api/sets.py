"""Routes for a set's hooks and required fields. `*` stands for every set, or every provider."""

import asyncio

from aiohttp import web

from eck_curation.catalogue import Catalogue
from eck_curation.record import Json
from eck_curation.runs import notices
from eck_curation.store import set_settings
from eck_curation.store.set_settings import SetSettingsSchema
from eck_shared.db import checked_code
from eck_shared.errors import BadInputError
from eck_shared.http import RUNTIME, documented, read_json, reading, writing
from eck_shared.jobs import ANY
from eck_shared.net.mail import MailServer
from eck_shared.settings import Settings

routes = web.RouteTableDef()

_SET = "/api/v1/curation/sets/{provider}/{set}"


def _owner(request: web.Request) -> tuple[str, str]:
    provider, set_code = (
        code if (code := request.match_info[kind]) == ANY else checked_code(kind, code)
        for kind in ("provider", "set")
    )
    if provider == ANY and set_code != ANY:
        raise BadInputError("bad-path", "With * as the provider, the set is * too.")
    return provider, set_code


@routes.get(_SET)
async def get_settings(request: web.Request) -> web.Response:
    """The hooks and required fields that are in force, and `from` where."""
    return web.json_response(await reading(request, set_settings.in_force, *_owner(request)))


@routes.put(_SET)
@documented(body=SetSettingsSchema)
async def put_settings(request: web.Request) -> web.Response:
    """Replace the set's own hooks and required fields."""
    (provider, set_code), given = _owner(request), await read_json(request, SetSettingsSchema())
    await asyncio.to_thread(_check, request.app[RUNTIME].settings, provider, given)
    return web.json_response(await writing(request, set_settings.save, provider, set_code, given))


@routes.delete(_SET)
async def delete_settings(request: web.Request) -> web.Response:
    """Go back to the provider's settings, or the site's."""
    return web.json_response(await writing(request, set_settings.save, *_owner(request), None))


def _check(settings: Settings, provider: str, given: Json) -> None:
    for hook in given["hooks"].values():
        catalogue, names = Catalogue(settings), [step["name"] for step in hook["tasks"]]
        catalogue.require(names)
        if any(entry.code.endswith(":MapItems") for entry in map(catalogue.find, names) if entry):
            # It would wait for the set, whose job is waiting for the hook.
            raise BadInputError("bad-hook", "map-items needs no hook: it follows each commit.")
        for rule in (rule for step in hook["tasks"] for rule in step["notify"]):
            MailServer.of(settings)
            for recipient in rule["to"]:
                notices.addresses(settings, provider, hook, recipient)
