"""The Definition service's routes. They are public."""

import asyncio

from aiohttp import web
from aiohttp.typedefs import Handler
from babel import Locale

from eck_definition.formats import Field, all_profiles
from eck_definition.texts import CATALOGUES, all_codes, load_texts
from eck_profiles.model.findings import Cause
from eck_shared.errors import NotFoundError
from eck_shared.http import Service, neither_batches_nor_statistics
from eck_shared.translations import ENGLISH, LANGUAGES, Translate

routes = web.RouteTableDef()


@routes.get("/Definition/languages")
async def get_languages(_request: web.Request) -> web.Response:
    """The languages of the definitions. Any other falls back to English."""
    names = Locale(ENGLISH).languages
    return web.json_response([{"code": code, "language": names[code]} for code in LANGUAGES])


@routes.get("/Definition/profiles")
@routes.get("/Definition/profiles/{lang}")
@routes.get("/Definition/profiles/{lang}/{profile}")
async def get_profiles(request: web.Request) -> web.Response:
    """An array of all profiles with their fields, or of the one that is named."""
    translate, wanted = _translator(request), request.match_info.get("profile", "").lower()
    return web.json_response(
        [
            {
                "profile": name,
                "definition": translate(profile.definition),
                "fields": [_field(field, translate) for field in profile.fields],
            }
            for name, profile in all_profiles().items()
            if wanted in ("", name)
        ]
    )


@routes.get("/Definition/profiles/{lang}/{profile}/{field}")
async def get_field(request: web.Request) -> web.Response:
    """One field of a profile."""
    name, wanted = request.match_info["profile"], request.match_info["field"]
    profile = all_profiles().get(name.lower())
    for field in profile.fields if profile else ():
        if field.field.lower() == wanted.lower():
            return web.json_response(_field(field, _translator(request)))
    raise NotFoundError("no-such-field", f"No profile {name!r} has a field {wanted!r}.")


@routes.get("/Definition/errors")
@routes.get("/Definition/errors/{lang}")
async def get_errors(request: web.Request) -> web.Response:
    """Every finding code, with what it means and how to mend it."""
    translate = _translator(request)
    return web.json_response([_error(cause, translate) for cause in all_codes().values()])


@routes.get("/Definition/errors/{lang}/{code}")
async def get_error(request: web.Request) -> web.Response:
    """One finding code."""
    wanted = request.match_info["code"]
    for cause in all_codes().values():
        if cause.code.lower() == wanted.lower():
            return web.json_response(_error(cause, _translator(request)))
    raise NotFoundError("no-such-code", f"There is no finding code {wanted!r}.")


def _translator(request: web.Request) -> Translate:
    return CATALOGUES.translator(request.match_info.get("lang", ENGLISH))


def _field(field: Field, translate: Translate) -> dict[str, object]:
    facts = field._replace(definition=translate(field.definition))._asdict()
    return {name: value for name, value in facts.items() if value is not None}


def _error(cause: Cause, translate: Translate) -> dict[str, str]:
    explanation, fix = translate(cause.explanation), translate(cause.fix)
    answer = {"error": cause.code, "definition": f"{explanation} {fix}", "level": cause.level}
    option = {"option": cause.option} if cause.option else {}
    return answer | {"explanation": explanation, "fix": fix} | option


@web.middleware
async def _with_texts(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Keeps the slow first load off the event loop."""
    if request.path != "/health":
        await asyncio.to_thread(load_texts)
    return await handler(request)


SERVICE = Service(
    routes=[routes, neither_batches_nor_statistics("Definition")], middlewares=[_with_texts]
)
