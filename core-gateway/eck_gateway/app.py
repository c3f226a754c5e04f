"""The gateway's aiohttp application."""

import asyncio
import logging
import re
import secrets
from collections.abc import AsyncIterator
from functools import cache

from aiohttp import web
from aiohttp.typedefs import Handler

from eck_gateway import api_docs, metrics, providers_api
from eck_gateway.access import ACCESS_CONTROL, AccessControl
from eck_gateway.modules import BASES, SERVICES, Access, find_route
from eck_gateway.proxy import Proxy
from eck_shared import logs
from eck_shared.http.handlers import REQUEST_ID_HEADER, RUNTIME, errors_as_problems
from eck_shared.http.sword import errors_as_documents
from eck_shared.jobs import Runtime

log = logging.getLogger("eck.gateway")

PROXY = web.AppKey("proxy", Proxy)
routes = web.RouteTableDef()

# These would drown the log.
_ROUTINE = ("/health", "/metrics", "/api/v1/jobs/", "/Statistics/", "/console/jobs/")


def create_app(runtime: Runtime) -> web.Application:
    app = web.Application(
        middlewares=[_logged, metrics.measured, errors_as_problems, errors_as_documents]
    )
    app[RUNTIME] = runtime
    app[ACCESS_CONTROL] = AccessControl(runtime)
    app.cleanup_ctx.append(_proxy)
    app.on_response_prepare.append(_add_headers)
    own_routes = [*routes, *metrics.routes, *providers_api.routes, *api_docs.routes]
    document: api_docs.Document = cache(lambda: api_docs.document_of(own_routes))
    app[api_docs.DOCUMENT] = document
    for route in own_routes:
        assert isinstance(route, web.RouteDef)
        for base in ("", *BASES):
            app.add_routes([web.route(route.method, base + route.path, route.handler)])
    app.router.add_get("/", _to_console)
    app.router.add_route("*", r"/{path:[\s\S]*}", _relay)
    return app


async def _proxy(app: web.Application) -> AsyncIterator[None]:
    app[PROXY] = Proxy(app[RUNTIME])
    yield
    await app[PROXY].close()


@web.middleware
async def _logged(request: web.Request, handler: Handler) -> web.StreamResponse:
    given = request.headers.get(REQUEST_ID_HEADER, "")
    logs.request_id.set(given if re.fullmatch(r"[\w-]{1,64}", given) else secrets.token_hex(6))
    response = await handler(request)
    # Never the query string: the contract carries passwords and API keys there.
    path = request.rel_url.raw_path
    if response.status >= 400 or not path.startswith(_ROUTINE):
        log.info("%s %s %d", request.method, path, response.status)
    return response


async def _add_headers(_request: web.Request, response: web.StreamResponse) -> None:
    response.headers[REQUEST_ID_HEADER] = logs.request_id.get()
    response.headers["X-Content-Type-Options"] = "nosniff"
    # A museum's XML may hold XHTML scripts. A page that needs more sends a policy of its own.
    policy = "sandbox; default-src 'none'; style-src 'unsafe-inline'"
    response.headers.setdefault("Content-Security-Policy", policy)


async def _to_console(request: web.Request) -> web.Response:
    await request.app[ACCESS_CONTROL].admit(request, Access.PUBLIC)
    return web.Response(status=302, headers={"Location": "console"})


async def _relay(request: web.Request) -> web.StreamResponse:
    route = find_route(request.rel_url.raw_path)
    caller = await request.app[ACCESS_CONTROL].admit(request, route.module.access, route.provider)
    return await request.app[PROXY].relay(request, route, caller)


@routes.get("/health")
async def health(request: web.Request) -> web.Response:
    """Whether the gateway and each service answer."""
    await request.app[ACCESS_CONTROL].admit(request, Access.PUBLIC)
    up = await asyncio.gather(*map(request.app[PROXY].is_up, SERVICES))
    services = {name: "up" if is_up else "down" for name, is_up in zip(SERVICES, up, strict=True)}
    return web.json_response({"status": "up" if all(up) else "degraded", "services": services})
