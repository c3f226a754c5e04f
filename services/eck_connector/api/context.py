"""What handlers share: whose entities a request is about, and which version of which."""

import re
from collections.abc import Sequence
from urllib.parse import quote, unquote

import sqlalchemy as sa
from aiohttp import web

from eck_connector.addresses import Addresses
from eck_connector.model import part_at
from eck_connector.store.entities import Version, get_head, get_version, version_of
from eck_shared.errors import NotFoundError
from eck_shared.http import Params, handlers

# The router's own pattern refuses braces, which GUIDs come in.
ENTITY, REPRESENTATION = "/{entity:[^/]+}", "/{representation:[^/]+}"
FILE, VERSION = "/{file:[^/]+}", "/{version:[0-9]{1,9}}"


def provider_of(request: web.Request) -> str | None:
    """The caller itself. The operator may name a provider, and otherwise sees them all."""
    provider = handlers.provider_asked_for(request, Params(request.query.items()).get("provider"))
    user = unquote(request.headers.get(handlers.USER_HEADER, ""))
    return provider or (user if user.isprintable() and user not in ("", "operator") else None)


async def named_version(request: web.Request) -> Version:
    number = int(text) if (text := request.match_info.get("version")) else None
    entity_id = request.match_info["entity"]
    return await handlers.reading(request, get_version, provider_of(request), entity_id, number)


def addresses_of(request: web.Request, version: Version) -> Addresses:
    is_ambiguous = handlers.caller(request) == handlers.OPERATOR and "provider" in request.query
    query = f"?provider={quote(version.head.provider)}" if is_ambiguous else ""
    return Addresses(handlers.public_url(request, ""), version.head.id, version.number, query)


def version_and_path(
    connection: sa.Connection, provider: str | None, segments: Sequence[str]
) -> tuple[Version, Sequence[str]]:
    """Reads ENTITY/PART…[/VERSION]. A last number is the version, unless a part has that id."""
    head, path = get_head(connection, provider, segments[0]), segments[1:]
    newest = version_of(connection, head)
    try:
        part_at(newest.entity, path)
    except NotFoundError:
        if not re.fullmatch(r"[0-9]{1,9}", path[-1]):
            raise
        return version_of(connection, head, int(path[-1])), path[:-1]
    return newest, path


def record_at(connection: sa.Connection, provider: str | None, segments: Sequence[str]) -> str:
    """`segments` are the path below /metadata."""
    version, path = version_and_path(connection, provider, segments[:-1])
    part, kind = part_at(version.entity, path), segments[-1].upper()
    if kind not in part.records:
        has = ", ".join(part.records) or "none"
        raise NotFoundError("no-such-record", f"{part.id!r} has no {kind} record. It has {has}.")
    return part.records[kind]


def metadata_paths() -> list[str]:
    """An entity and up to three parts, each with and without a version."""
    parts = [ENTITY, REPRESENTATION, FILE, "/{bitstream:[^/]+}", VERSION]
    return [f"/metadata{''.join(parts[:depth])}/{{md}}" for depth in range(1, len(parts) + 1)]
