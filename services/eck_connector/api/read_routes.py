"""The endpoints that read entities, representations, records and states."""

import asyncio
import secrets
from urllib.parse import unquote

import sqlalchemy as sa
from aiohttp import web

from eck_connector.addresses import ROOT
from eck_connector.api import context
from eck_connector.api.context import ENTITY, REPRESENTATION, VERSION, addresses_of, provider_of
from eck_connector.markup import SCAPE, xml_response
from eck_connector.mets import bodies
from eck_connector.mets.writer import write_mets
from eck_connector.model import InvalidError, child
from eck_connector.store.entities import Head, Version, get_head, get_version, state_of, version_of
from eck_shared.errors import NotFoundError
from eck_shared.http import Params, checked_text, documented
from eck_shared.http.handlers import preferred_type, reading
from eck_shared.jobs import find_jobs
from eck_shared.xml.safexml import XML_DECLARATION

routes = web.RouteTableDef()

_LIST_TYPES = ("text/uri-list", "text/plain", "application/octet-stream")
_LONGEST_LIST = 10_000


def _uses_references(request: web.Request) -> bool:
    said = Params(request.query.items()).choice("useReferences", "no", "yes", "false", "true")
    return said in ("yes", "true")


async def _mets(request: web.Request, version: Version) -> str:
    facts = (version.entity, version.made, addresses_of(request, version))
    return await asyncio.to_thread(write_mets, *facts, _uses_references(request))


@routes.get(f"{ROOT}/entity{ENTITY}")
@routes.get(f"{ROOT}/entity{ENTITY}{VERSION}")
@documented("useReferences", "provider")
async def get_entity(request: web.Request) -> web.Response:
    """An entity as METS."""
    return xml_response(await _mets(request, await context.named_version(request)))


@documented("provider")
async def get_record(request: web.Request) -> web.Response:
    """The DESCRIPTIVE, TECHNICAL, SOURCE, RIGHTS or PROVENANCE record of an entity or a part."""
    segments = list(request.match_info.values())
    return xml_response(await reading(request, context.record_at, provider_of(request), segments))


for _path in context.metadata_paths():
    routes.get(ROOT + _path)(get_record)


def _listed(connection: sa.Connection, provider: str | None, line: str) -> tuple[Head, int]:
    """A line is an entity's id, or its address with or without a version."""
    try:
        head = get_head(connection, provider, line)
        return head, version_of(connection, head).number
    except NotFoundError:
        if "/entity/" not in line:
            raise
    entity_id, _, number = line.partition("?")[0].partition("/entity/")[2].partition("/")
    head = get_head(connection, provider, checked_text("The list", unquote(entity_id)))
    wanted = int(number) if number.isdecimal() and len(number) < 10 else -1 if number else None
    return head, version_of(connection, head, wanted).number


@routes.post(f"{ROOT}/entity-list")
@documented("useReferences", "provider")
async def post_entity_list(request: web.Request) -> web.StreamResponse:
    """The METS of each entity in a text/uri-list: as multipart, or as XML if Accept asks."""
    if request.content_type not in _LIST_TYPES:
        raise InvalidError("wrong-media-type", "Send the list as text/uri-list.")
    text = checked_text("The list", (await request.read()).decode("utf-8-sig", "replace"))
    lines = [line for line in map(str.strip, text.splitlines()) if line and line[0] != "#"]
    if not 0 < len(lines) <= _LONGEST_LIST:
        raise InvalidError("bad-list", f"List from 1 to {_LONGEST_LIST:,} entities, one a line.")
    provider, boundary = provider_of(request), secrets.token_hex(16)
    _uses_references(request)  # while it can still be refused
    found = await reading(request, lambda db: [_listed(db, provider, line) for line in lines])
    kind = f"multipart/mixed; boundary={boundary}"
    start, before, after, end = _multipart_frame(boundary)
    if "xml" in preferred_type(request, "multipart/mixed", "text/xml", "application/xml"):
        kind, before, after, end = "text/xml; charset=utf-8", b"", b"", b"</scape:entity-list>"
        start = XML_DECLARATION + f'<scape:entity-list xmlns:scape="{SCAPE}">'.encode()
    response = web.StreamResponse(headers={"Content-Type": kind})
    await response.prepare(request)
    await response.write(start)
    for head, number in found:
        mets = await _mets(request, await reading(request, version_of, head, number))
        await response.write(before + mets.encode() + after)
    await response.write(end)
    return response


def _multipart_frame(boundary: str) -> tuple[bytes, bytes, bytes, bytes]:
    before = f"--{boundary}\r\nContent-Type: text/xml; charset=utf-8\r\n\r\n".encode()
    return b"", before + XML_DECLARATION, b"\r\n", f"--{boundary}--\r\n".encode()


@routes.get(f"{ROOT}/entity-version-list{ENTITY}")
@documented("provider")
async def get_version_list(request: web.Request) -> web.Response:
    """The numbers of an entity's versions."""
    newest = await reading(request, get_version, provider_of(request), request.match_info["entity"])
    return xml_response(bodies.version_list(newest.head.id, range(1, newest.number + 1)))


@routes.get(f"{ROOT}/lifecycle{ENTITY}")
@documented("provider")
async def get_lifecycle(request: web.Request) -> web.Response:
    """How far an entity's ingest is, and what its set made of it."""
    provider = provider_of(request)

    def state(connection: sa.Connection) -> tuple[str, str]:
        head = get_head(connection, provider, request.match_info["entity"])
        return state_of(head, next(iter(find_jobs(connection, id=head.job_id or "")), None))

    return xml_response(bodies.lifecycle_state(*await reading(request, state)))


@routes.get(f"{ROOT}/representation{ENTITY}{REPRESENTATION}")
@routes.get(f"{ROOT}/representation{ENTITY}{REPRESENTATION}{VERSION}")
@documented("provider")
async def get_representation(request: web.Request) -> web.Response:
    """A representation, with its records and files."""
    version = await context.named_version(request)
    entity = version.entity
    found = child(entity, entity.representations, request.match_info["representation"])
    return xml_response(bodies.write_representation(found, addresses_of(request, version)))
