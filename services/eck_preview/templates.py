"""Providers' templates and stylesheets, and which of them a request means."""

import asyncio

import sqlalchemy as sa
from aiohttp import web

from eck_preview import external_services, pages
from eck_profiles.formats.files import encoding
from eck_shared.db.document_store import DocumentStore
from eck_shared.errors import UnprocessableError
from eck_shared.http import RUNTIME, reading
from eck_shared.http.document_routes import document_routes
from eck_shared.xml import safexml
from eck_shared.xml.sandbox import Sandbox


def _css_text(content: bytes) -> str:
    marked = encoding.marked(content) or encoding.Encoding("UTF-8", "utf-8")
    try:
        return safexml.FORBIDDEN.sub(" ", content[marked.mark :].decode(marked.codec))
    except UnicodeError:
        raise UnprocessableError("bad-stylesheet", "Save the stylesheet as UTF-8.") from None


async def _check_stylesheet(_request: web.Request, content: bytes) -> None:
    _css_text(content)


async def _check_template(_request: web.Request, content: bytes) -> None:
    def compile_it() -> None:
        with Sandbox("The template", pages.prepare_own, content, "", False):
            pass

    await asyncio.to_thread(compile_it)


_BUILT_IN = dict.fromkeys(("default", "edm", "lido"), pages.TEMPLATE)
TEMPLATES = DocumentStore("preview template", "application/xml", _BUILT_IN)
STYLESHEETS = DocumentStore("preview stylesheet", "text/css", {"default": pages.STYLESHEET})


async def list_templates(request: web.Request) -> web.Response:
    """The names of the built-in templates, the provider's own and the outside services."""
    saved = await reading(request, TEMPLATES.names, request.match_info["provider"])
    external = external_services.configured(request.app[RUNTIME].settings)
    return web.json_response(sorted({*saved, *external}))


routes = [
    web.get("/Preview/{provider}/templates", list_templates),
    *document_routes(TEMPLATES, "/Preview/{provider}/templates", _check_template)[1:],
    *document_routes(STYLESHEETS, "/Preview/{provider}/stylesheets", _check_stylesheet),
]


def template(connection: sa.Connection, provider: str, name: str) -> bytes | None:
    """None for the built-in one, which needs no sandbox."""
    content = TEMPLATES.get(connection, provider, name)
    return None if content == pages.TEMPLATE else content


def css(connection: sa.Connection, provider: str, name: str | None, template_name: str) -> str:
    """The stylesheet of this name, or else the one that is named like the template, if any."""
    if name is None and template_name not in STYLESHEETS.names(connection, provider):
        return ""
    return _css_text(STYLESHEETS.get(connection, provider, name or template_name))
