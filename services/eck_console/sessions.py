"""Log-ins, kept in the database so that every console process knows them.

The cookie is a random token. The user's key is stored under a one-time mask drawn from that token,
which is itself not stored, so neither a cookie nor a copy of the database gives the key away.
"""

import hashlib
import secrets
from datetime import timedelta

import sqlalchemy as sa

from eck_console.tables import sessions
from eck_shared import clock

LIFETIME = timedelta(hours=12)


def new_token() -> str:
    return secrets.token_urlsafe(32)


def begin(connection: sa.Connection, key: str) -> str:
    connection.execute(sessions.delete().where(sessions.c.expires < clock.now()))
    token = new_token()
    row = {"digest": _digest(token), "masked_key": _masked(key.encode(), token)}
    connection.execute(sessions.insert(), row | {"expires": clock.now() + LIFETIME})
    return token


def key_of(connection: sa.Connection, token: str) -> str | None:
    query = sa.select(sessions.c.masked_key).filter_by(digest=_digest(token))
    masked = connection.scalar(query.where(sessions.c.expires > clock.now()))
    return _masked(masked, token).decode() if masked else None


def end(connection: sa.Connection, token: str) -> None:
    connection.execute(sessions.delete().filter_by(digest=_digest(token)))


def _digest(token: str) -> str:
    return hashlib.sha256(f"name:{token}".encode()).hexdigest()


def _masked(data: bytes, token: str) -> bytes:
    mask = hashlib.shake_256(f"mask:{token}".encode()).digest(len(data))
    return bytes(a ^ b for a, b in zip(data, mask, strict=True))
