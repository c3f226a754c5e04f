"""The routes `/Aggregator` and `/Europeana`."""

import json
from collections.abc import Awaitable, Callable
from functools import wraps
from urllib.parse import quote

from aiohttp import web
from aiohttp.typedefs import Handler

from eck_aggregator.contract import europeana, local
from eck_aggregator.contract.call import AT_ONCE, Call
from eck_aggregator.remote_servers import Reply, peer, refusal
from eck_shared.errors import BadInputError, NotFoundError, UpstreamError
from eck_shared.http import documented
from eck_shared.http.handlers import RUNTIME, caller, require_provider

_OUTSIDE = ("CultureGridLive", "CultureGridTest", "DarkAggregator")
_AGGREGATORS = ("SetManager", "Europeana", *_OUTSIDE)
_Answering = Callable[[Call], Awaitable[object]]
# Each action as this ECK answers it, and as Europeana does.
_ACTIONS: dict[str, tuple[_Answering, _Answering]] = {
    "statistics": (local.statistics, europeana.statistics),
    "search": (local.search, europeana.search),
    "enrichmentRecord": (local.enrichment_record, europeana.enrichment_record),
}


def _explaining_in_text(handler: Handler) -> Handler:
    @wraps(handler)
    async def explain(request: web.Request) -> web.StreamResponse:
        try:
            return await handler(request)
        except BadInputError as error:
            return web.Response(status=400, text=error.message)

    return explain


def _spelt(kind: str, typed: str, known: tuple[str, ...]) -> str:
    for name in known:
        if name.lower() == typed.lower():
            return name
    raise BadInputError(f"no-such-{kind}", f"The {kind} {typed!r} is none of {', '.join(known)}.")


@documented("start", "rows", "lidoRecID", "wskey", "rawRequired", "parameter2")
@_explaining_in_text
async def ask_aggregator(request: web.Request) -> web.Response:
    """`statistics` or `search` of PROVIDER/COLLECTION, or `enrichmentRecord` of SET/RECORD."""
    name = _spelt("aggregator", request.match_info["aggregator"], _AGGREGATORS)
    action = _spelt("action", request.match_info["action"], tuple(_ACTIONS))
    call, (here, there) = Call.of(request), _ACTIONS[action]
    if name == "Europeana":
        return web.json_response(await there(call))
    if name == "SetManager":
        require_provider(caller(request), call.first)
        return web.json_response(await here(call))
    return web.json_response(await _ask_outside(name, action, call))


async def _ask_outside(name: str, action: str, call: Call) -> object:
    """Its URL is one under which it answers these same actions."""
    settings = call.request.app[RUNTIME].settings
    urls = {known.lower(): str(url) for known, url in settings.table("aggregators").items()}
    if not (url := urls.get(name.lower())):
        message = f"{name} is switched off: ECK_AGGREGATORS_{name.upper()} gives no URL for it."
        raise BadInputError("not-configured", message)
    if {".", ".."} & {call.first, call.second}:
        raise BadInputError("bad-parameter", "A parameter cannot be '.' or '..'.")

    def read(reply: Reply) -> object:
        if reply.status == 404:
            raise NotFoundError("not-found", f"{name} does not know that.")
        if reply.status != 200:
            raise refusal(reply, name)
        try:
            return json.loads(reply.body)
        except (ValueError, RecursionError) as error:
            raise UpstreamError("bad-answer", f"{name} answered {reply}, not JSON.") from error

    path = "/".join(quote(part, safe="*") for part in (action, call.first, call.second))
    passed_on = ("start", "rows", "lidoRecID", "rawRequired")
    params = {key: value for key in passed_on if (value := call.params.get(key))}
    async with peer(settings, AT_ONCE) as aggregator:
        return await aggregator.ask("GET", f"{url.rstrip('/')}/{path}", read, params=params)


@documented("wskey")
@_explaining_in_text
async def relay(request: web.Request) -> web.Response:
    """Europeana's own answer about providers and datasets."""
    path = request.path.removeprefix("/Europeana/")
    async with europeana.api_for(request) as api:
        answer = await api.get(path)
    if answer.status != 200:
        raise NotFoundError("not-found", f"Europeana has no {path}.")
    return web.json_response(answer.content)


_ID = "{id:[A-Za-z0-9_-]+}"
routes = [
    web.get("/Aggregator/{aggregator}/{action}", ask_aggregator),
    web.get("/Aggregator/{aggregator}/{action}/{rest:.*}", ask_aggregator),
    *(
        web.get(f"/Europeana/{path}", relay)
        for path in ("providers", f"provider/{_ID}", f"provider/{_ID}/datasets", f"dataset/{_ID}")
    ),
]
