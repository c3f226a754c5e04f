"""Providers, and the rules for the codes that name them and their sets."""

import re

import sqlalchemy as sa

from eck_shared import clock
from eck_shared.db.database import upsert
from eck_shared.db.tables import providers
from eck_shared.errors import BadInputError

_LONGEST = {"provider": 20, "set": 100, "target": 100}
# Built once: every OAI-PMH request runs it, and building it costs as much as running it.
_NAME = sa.select(providers.c.name).where(providers.c.code == sa.bindparam("code"))


def checked_code(kind: str, code: str) -> str:
    """Codes stand in paths and in OAI-PMH's `setSpec`, so they keep to what both allow."""
    if len(code) > _LONGEST[kind] or not re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_.~()!'-]*", code):
        raise BadInputError(
            f"bad-{kind}-code",
            f"{code!r} cannot be a {kind}'s code. Use up to {_LONGEST[kind]} letters (A to Z), "
            "digits, hyphens, dots and underscores, starting with a letter or digit.",
        )
    return code


def ensure_provider(connection: sa.Connection, code: str) -> bool:
    """True if the provider is new."""
    row = {"code": checked_code("provider", code), "name": code, "created": clock.now()}
    added = upsert(connection, providers).values(row).on_conflict_do_nothing()
    return connection.execute(added.returning(providers.c.code)).first() is not None


def rename_provider(connection: sa.Connection, code: str, name: str) -> None:
    connection.execute(providers.update().where(providers.c.code == code).values(name=name))


def provider_name(connection: sa.Connection, code: str) -> str | None:
    name: str | None = connection.scalar(_NAME, {"code": code})
    return name
