"""The Resolver service's routes."""

from collections.abc import AsyncIterator
from dataclasses import asdict
from importlib.resources import files
from urllib.parse import unquote

from aiohttp import web
from jinja2 import Template

from eck_resolver.identifiers import is_openurl
from eck_resolver.registry import load_registry
from eck_resolver.resolution import ResolverClient
from eck_shared.errors import EckError
from eck_shared.http import Service, documented
from eck_shared.http.handlers import RUNTIME, preferred_type, public_url
from eck_shared.net.outbound import Outbound, OutboundPolicy

CLIENT = web.AppKey("client", ResolverClient)
JSON, HTML = "application/json", "text/html"
_NO_CACHE = {"Cache-Control": "no-store", "Vary": "Accept"}
_PAGE = Template(files(__package__).joinpath("page.html").read_text("utf-8"), autoescape=True)
_PAGE_POLICY = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
_CONNECTIONS_TO_EACH = 50

routes = web.RouteTableDef()


@routes.get("/resolve")
@documented("id")
async def resolve_query(request: web.Request) -> web.Response:
    """303 to the object that `id`, or an OpenURL's query, names. Without either, a form."""
    query = request.rel_url.raw_query_string
    if is_openurl(query):
        return await _answer(request, query)
    if "id" not in request.query and preferred_type(request, HTML, JSON) == HTML:
        return _page(request)
    return await _answer(request, request.query.get("id", ""))


@routes.get(r"/resolve/{pid:[\s\S]*}")
async def resolve_path(request: web.Request) -> web.Response:
    """303 to the object that the rest of the path names."""
    query = request.rel_url.raw_query_string
    pasted = unquote(request.rel_url.raw_path.split("/", 2)[2], errors="surrogateescape")
    is_part_of_it = query in ("info", "?") or "://" in pasted or not pasted
    return await _answer(request, f"{pasted}?{query}" if query and is_part_of_it else pasted)


@routes.get("/resolvers")
async def list_resolvers(request: web.Request) -> web.Response:
    """The registry, in the order in which it is tried."""
    return web.json_response([asdict(each) for each in request.app[CLIENT].registry])


async def _answer(request: web.Request, pasted: str) -> web.Response:
    wanted = preferred_type(request, "", HTML, JSON)
    try:
        found = await request.app[CLIENT].resolve(pasted)
    except EckError as error:
        if wanted == HTML:
            return _page(request, pasted, error)
        raise
    if wanted == JSON:
        answer = {name: value for name, value in asdict(found).items() if value}
        return web.json_response(answer, headers=_NO_CACHE)
    return web.Response(status=303, headers=_NO_CACHE | {"Location": found.url})


def _page(request: web.Request, given: str = "", error: EckError | None = None) -> web.Response:
    action = public_url(request, "/resolve")
    return web.Response(
        status=error.status if error else 200,
        body=_PAGE.render(action=action, given=given, fault=error).encode(errors="replace"),
        content_type=HTML,
        charset="utf-8",
        headers=_NO_CACHE | _PAGE_POLICY,
    )


async def _client(app: web.Application) -> AsyncIterator[None]:
    runtime = app[RUNTIME]
    settings, registry = runtime.settings, load_registry(runtime.settings)
    timeout = settings.positive_number("resolver", "timeout", 15)
    policy = OutboundPolicy.of(settings)
    async with Outbound(policy, per_host=_CONNECTIONS_TO_EACH) as outbound:
        app[CLIENT] = ResolverClient(registry, outbound, runtime.async_gateway, timeout)
        yield


SERVICE = Service(routes=[routes], contexts=[_client], stores_paths=False)
