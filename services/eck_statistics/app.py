"""The Statistics service's routes."""

import sqlalchemy as sa
from aiohttp import web

from eck_shared.errors import BadInputError, ForbiddenError
from eck_shared.http import OPERATOR, Params, Service, caller, reading, receive, writing
from eck_shared.http.handlers import provider_asked_for, require_operator
from eck_shared.http.module_actions import neither_batches_nor_statistics
from eck_shared.jobs import find_jobs
from eck_statistics import queries, store

MODULE = "Statistics"
DEFAULT_GROUP = "DEFAULT"

_OWN_MODULES = frozenset(
    "aggregator datamapping datatransformation definition europeana pidgenerate pidgeneration "  # noqa: SIM905
    "preview setmanager statistics validation validation2".split()
)
_UPDATE, _QUERY = "{action:(?i:update)}", "{action:(?i:query)}"


def _is_ecks_own(connection: sa.Connection, module: str, provider: str) -> bool:
    is_listed = module.strip().lower() in _OWN_MODULES
    return is_listed or bool(find_jobs(connection, limit=1, provider=provider, module=module))


async def update(request: web.Request) -> web.Response:
    """Store the figures of one run."""
    async with receive(request) as upload:
        params = upload.params
    module, group = request.match_info["module"], request.match_info.get("group", DEFAULT_GROUP)
    provider = provider_asked_for(request, params.get("provider")) or ""
    from_operator = caller(request) == OPERATOR
    if not from_operator and await reading(request, _is_ecks_own, module, provider):
        message = f"Only ECK reports as the module {module!r}. Use your own system's name."
        raise ForbiddenError("own-module", message)
    try:
        run = store.read_run(module, group, provider, params)
    except BadInputError as error:
        return web.Response(status=400, text=error.message)
    await writing(request, store.store, run, from_operator)
    return web.json_response({"stored": True}, status=202)


async def query(request: web.Request) -> web.Response:
    """Figures as `status`, `statusByDay`, `items` or `slowest`; a module or group may be `*`."""
    named, params = request.match_info, Params(request.query.items())
    group, kind = named.get("group", DEFAULT_GROUP), named.get("type", "status")
    provider = provider_asked_for(request, params.get("provider"))
    asked = (named["module"], group, provider, kind, params)
    return web.json_response(await reading(request, queries.answer, *asked))


async def totals(request: web.Request) -> web.Response:
    """All the work that ECK and its operator ever reported, by module and group."""
    require_operator(caller(request))
    return web.json_response(await reading(request, queries.all_totals))


routes = [
    web.get("/Statistics/totals", totals),
    web.get(f"/Statistics/{_QUERY}/{{module}}", query),
    web.get(f"/Statistics/{_QUERY}/{{module}}/{{type}}", query),
    web.get(f"/Statistics/{{module}}/{{group}}/{_QUERY}", query),
    web.get(f"/Statistics/{{module}}/{{group}}/{_QUERY}/{{type}}", query),
    *(
        web.route(method, f"/Statistics/{path}", update)
        for path in (f"{_UPDATE}/{{module}}", f"{{module}}/{{group}}/{_UPDATE}")
        for method in ("GET", "POST")
    ),
]

SERVICE = Service(routes=[routes, neither_batches_nor_statistics(MODULE)])
