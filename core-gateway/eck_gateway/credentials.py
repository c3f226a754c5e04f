"""Providers' keys and address lists. A key is shown once; only its hash is stored."""

import hashlib
import secrets
from ipaddress import IPv4Address, IPv6Address, ip_network
from typing import NamedTuple

import sqlalchemy as sa

from eck_gateway.tables import addresses, keys
from eck_shared import clock
from eck_shared.db import Json, ensure_provider, provider_name, rename_provider, upsert
from eck_shared.db.tables import providers
from eck_shared.errors import BadInputError, ConflictError, NotFoundError
from eck_shared.http import OPERATOR


class NewKey(NamedTuple):
    id: str
    owner: str
    key: str


def add_provider(connection: sa.Connection, code: str, name: str | None) -> None:
    if not ensure_provider(connection, code) and not name:
        raise ConflictError("provider-exists", f"There is a provider {code!r} already.")
    if name:
        rename_provider(connection, code, name)


def issue_key(connection: sa.Connection, owner: str) -> list[NewKey]:
    """From the first key on everyone needs one, so the operator's is issued with it."""
    if owner != OPERATOR:
        _require_provider(connection, owner)
    owners = [owner] if owner == OPERATOR or has_keys(connection) else [owner, OPERATOR]
    issued = []
    for each in owners:
        key_id = secrets.token_hex(4)
        key = f"eck_{key_id}_{secrets.token_hex(24)}"
        row = {"id": key_id, "owner": each, "digest": _digest(key), "created": clock.now()}
        connection.execute(keys.insert(), row)
        issued.append(NewKey(key_id, each, key))
    return issued


def revoke_key(connection: sa.Connection, key_or_id: str) -> None:
    named = (keys.c.id == key_or_id) | (keys.c.digest == _digest(key_or_id))
    revoke = keys.update().where(named, keys.c.revoked.is_(None)).values(revoked=clock.now())
    if not connection.execute(revoke).rowcount:
        raise NotFoundError("no-such-key", "No key in use has that id.")


def has_keys(connection: sa.Connection) -> bool:
    """Revoked keys count: revoking the last key must not let everyone in again."""
    return connection.execute(sa.select(keys.c.id).limit(1)).first() is not None


def owner_of(connection: sa.Connection, key: str) -> str | None:
    query = sa.select(keys.c.owner).filter_by(digest=_digest(key), revoked=None)
    return connection.execute(query).scalar()


def allow_address(connection: sa.Connection, provider: str, network: str) -> None:
    _require_provider(connection, provider)
    row = {"provider": provider, "network": _network(network)}
    connection.execute(upsert(connection, addresses).on_conflict_do_nothing(), row)


def remove_address(connection: sa.Connection, provider: str, network: str) -> None:
    listed = addresses.delete().filter_by(provider=provider, network=_network(network))
    if not connection.execute(listed).rowcount:
        raise NotFoundError("no-such-address", f"{network} is not on the list of {provider!r}.")


def providers_at(connection: sa.Connection, address: IPv4Address | IPv6Address) -> list[str]:
    rows = connection.execute(sa.select(addresses).order_by(addresses.c.provider))
    return [row.provider for row in rows if address in ip_network(row.network)]


def list_providers(connection: sa.Connection) -> list[Json]:
    rows = connection.execute(sa.select(providers).order_by(providers.c.code)).all()
    networks = sa.select(addresses.c.network).order_by(addresses.c.network)
    return [
        {
            "code": row.code,
            "name": row.name,
            "keys": list_keys(connection, row.code),
            "addresses": list(connection.scalars(networks.filter_by(provider=row.code))),
        }
        for row in rows
    ]


def list_keys(connection: sa.Connection, owner: str) -> list[dict[str, str]]:
    query = sa.select(keys).filter_by(owner=owner, revoked=None).order_by(keys.c.created)
    rows = connection.execute(query)
    return [{"id": row.id, "created": clock.stamp(row.created)} for row in rows]


def _digest(key: str) -> str:
    # A key is 192 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


def _network(text: str) -> str:
    try:
        return str(ip_network(text.strip(), strict=False))
    except ValueError as error:
        message = f"{text!r} is neither an IP address nor a network such as 192.0.2.0/24."
        raise BadInputError("bad-address", message) from error


def _require_provider(connection: sa.Connection, code: str) -> None:
    if provider_name(connection, code) is None:
        message = f"There is no provider {code!r}. Add it with `eck provider add`."
        raise NotFoundError("no-such-provider", message)
