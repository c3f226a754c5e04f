"""Small files that a provider saves by name, with their versions."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import sqlalchemy as sa

from eck_shared import clock
from eck_shared.db.database import Json
from eck_shared.db.tables import documents
from eck_shared.errors import BadInputError, NotFoundError


@dataclass(frozen=True)
class DocumentStore:
    """The documents of one kind. A provider's own overrides a built-in one of the same name."""

    kind: str  # in words, such as "validation profile"; it is stored, so it never changes
    content_type: str
    built_in: Mapping[str, bytes] = field(default_factory=dict)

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

    def versions(self, connection: sa.Connection, provider: str, name: str) -> list[Json]:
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

    def _one(self, provider: str, name: str) -> list[sa.ColumnElement[bool]]:
        columns = documents.c
        return [columns.provider == provider, columns.kind == self.kind, columns.name == name]
