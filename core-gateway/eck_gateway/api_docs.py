"""Serves the OpenAPI document, and a page to read it."""

import asyncio
from collections import defaultdict
from collections.abc import Callable
from importlib.resources import files
from itertools import chain
from typing import Any

import jinja2
from aiohttp import web

from eck_gateway.access import ACCESS_CONTROL
from eck_gateway.modules import SERVICES, Access, load_service
from eck_gateway.openapi import describe

routes = web.RouteTableDef()

Document = Callable[[], dict[str, Any]]
DOCUMENT = web.AppKey[Document]("openapi")


def document_of(own_routes: list[web.AbstractRouteDef]) -> dict[str, Any]:
    """Call it only when it is asked for, since it loads services that may run elsewhere."""
    with_an_api = (name for name in SERVICES if name != "console")
    tables = chain.from_iterable(load_service(name).routes for name in with_an_api)
    return describe(chain(*tables, own_routes))


async def _document(request: web.Request) -> dict[str, Any]:
    await request.app[ACCESS_CONTROL].admit(request, Access.CALLER)
    return await asyncio.to_thread(request.app[DOCUMENT])


@routes.get("/api/v1/openapi.json")
async def get_document(request: web.Request) -> web.Response:
    """Every route, as an OpenAPI document."""
    return web.json_response(await _document(request))


@routes.get("/api/v1/docs")
async def get_page(request: web.Request) -> web.Response:
    """Every route, as a page."""
    document, modules = await _document(request), defaultdict(list)
    for path, operations in document["paths"].items():
        alike = defaultdict(list)
        for method, operation in operations.items():
            alike[operation["summary"]].append(method)
        for methods in alike.values():
            operation = operations[methods[-1]]
            modules[operation["tags"][0]].append((methods, path, operation))
    text = files(__package__).joinpath("api_docs.html").read_text(encoding="utf-8")
    page = jinja2.Template(text, autoescape=True).render(info=document["info"], modules=modules)
    policy = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
    return web.Response(text=page, content_type="text/html", headers=policy)
