"""Small files that a provider saves by name, with versions, and the routes that manage them."""

import asyncio
import re
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sa
from aiohttp import web

from eck_shared import clock
from eck_shared.db.tables import documents
from eck_shared.errors import BadInputError, NotFoundError, TooLargeError
from eck_shared.http.handlers import reading, writing
from eck_shared.http.openapi import documented
from eck_shared.http.params import Params
from eck_shared.http.uploads import receive

_LARGEST = 10 << 20


@dataclass(frozen=True)
class DocumentStore:
    """The documents of one kind. A provider's own overrides a built-in one of the same name."""

    kind: str  # in words, such as "validation profile"; it is stored, so it never changes
    content_type: str
    built_in: Mapping[str, bytes] = field(default_factory=dict)
    # Raises an EckError that says why the content will not do.
    check: Callable[[web.Request, bytes], Awaitable[None]] | None = None

    def names(self, connection: sa.Connection, provider: str) -> list[str]:
        query = sa.select(documents.c.name, documents.c.content.is_not(None)).order_by("version")
        exists = dict(connection.execute(query.filter_by(provider=provider, kind=self.kind)).all())
        return sorted({*self.built_in, *filter(exists.get, exists)})

    def get(self, connection: sa.Connection, provider: str, name: str, version: int = 0) -> bytes:
        """The newest version, unless one is named."""
        query = sa.select(documents.c.content).where(*self._one(provider, name))
        if version:
            query = query.where(documents.c.version == sa.literal(version, sa.BigInteger))
        own = connection.scalar(query.order_by(documents.c.version.desc()).limit(1))
        if content := own or (None if version else self.built_in.get(name)):
            return content
        which = f"{name!r} in version {version}" if version else repr(name)
        raise NotFoundError("no-such-document", f"{provider} has no {self.kind} {which}.")

    def versions(self, connection: sa.Connection, provider: str, name: str) -> list[dict[str, Any]]:
        deleted = documents.c.content.is_(None)
        query = sa.select(documents.c.version, documents.c.created, deleted).order_by("version")
        rows = connection.execute(query.where(*self._one(provider, name)))
        return [{"version": n, "created": clock.stamp(at), "deleted": gone} for n, at, gone in rows]

    def put(
        self, connection: sa.Connection, provider: str, name: str, content: bytes | None
    ) -> int:
        """Returns the version. Saving the same content again makes no new one."""
        if not re.fullmatch(r"\w[\w. -]{0,99}", name):
            message = f"A {self.kind}'s name is up to 100 letters, digits, dots, hyphens or spaces."
            raise BadInputError("bad-name", message)
        query = sa.select(documents).where(*self._one(provider, name))
        last = connection.execute(query.order_by(documents.c.version.desc()).limit(1)).first()
        if content is None and (last is None or last.content is None):
            message = f"{provider} has saved no {self.kind} {name!r}."
            raise NotFoundError("no-such-document", message)
        if last and last.content == content:
            return int(last.version)
        version = last.version + 1 if last else 1
        row = {"provider": provider, "kind": self.kind, "name": name, "version": version}
        connection.execute(documents.insert(), row | {"created": clock.now(), "content": content})
        return version

    def routes(self, path: str) -> list[web.RouteDef]:
        """`path` holds `{provider}`. Put these before any route that would match them too."""
        return [
            web.get(path, self._list),
            web.get(path + "/{name}", self._get),
            web.get(path + "/{name}/versions", self._versions),
            web.post(path + "/{name}", self._save),
            web.put(path + "/{name}", self._save),
            web.delete(path + "/{name}", self._delete),
        ]

    def _one(self, provider: str, name: str) -> list[sa.ColumnElement[bool]]:
        columns = documents.c
        return [columns.provider == provider, columns.kind == self.kind, columns.name == name]

    async def _list(self, request: web.Request) -> web.Response:
        """The names that the provider can use."""
        return web.json_response(await reading(request, self.names, request.match_info["provider"]))

    @documented("version")
    async def _get(self, request: web.Request) -> web.Response:
        """The document as it was saved; `version` names an older one."""
        version = Params(request.query.items()).integer("version", 0)
        content = await reading(request, self.get, *_named(request), version)
        return web.Response(body=content, content_type=self.content_type)

    async def _versions(self, request: web.Request) -> web.Response:
        """The document's versions, oldest first."""
        return web.json_response(await reading(request, self.versions, *_named(request)))

    @documented(upload=True)
    async def _save(self, request: web.Request) -> web.Response:
        """Save the body, or its file part, as the document's new version."""
        async with receive(request) as upload:
            if upload.size > _LARGEST:
                raise TooLargeError("too-large", f"A {self.kind} can have {_LARGEST:,} bytes.")
            content = await asyncio.to_thread(upload.require_files()[0].path.read_bytes)
        if self.check:
            await self.check(request, content)
        version = await writing(request, self.put, *_named(request), content)
        return web.Response(headers={"X-Version": str(version)})

    async def _delete(self, request: web.Request) -> web.Response:
        """Remove the document from the provider's list."""
        await writing(request, self.put, *_named(request), None)
        return web.Response()


def _named(request: web.Request) -> tuple[str, str]:
    return request.match_info["provider"], request.match_info["name"]
