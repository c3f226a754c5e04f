"""Each provider's saved profiles."""

import asyncio
from typing import NamedTuple

import sqlalchemy as sa
from aiohttp import web

from eck_shared.db.document_store import DocumentStore
from eck_shared.http.document_routes import document_routes
from eck_validation.profiles import BUILT_IN, check_profile


class Saved(NamedTuple):
    name: str
    version: int  # 0 for a built-in profile
    content: bytes


async def _check(request: web.Request, content: bytes) -> None:
    await asyncio.to_thread(check_profile, request.match_info["name"], content)


PROFILES = DocumentStore("validation profile", "application/xml", BUILT_IN)
routes = document_routes(PROFILES, "/Validation/{provider}/profiles", _check)


def newest(connection: sa.Connection, provider: str, name: str) -> Saved:
    """The built-in names match in any case."""
    if name.lower() in BUILT_IN and name not in PROFILES.names(connection, provider):
        name = name.lower()
    content = PROFILES.get(connection, provider, name)
    versions = PROFILES.versions(connection, provider, name)
    is_own = versions and not versions[-1]["deleted"]
    return Saved(name, versions[-1]["version"] if is_own else 0, content)


def content_of(connection: sa.Connection, provider: str, name: str, version: int) -> bytes:
    return PROFILES.get(connection, provider, name, version) if version else BUILT_IN[name]
