"""Who deposits, for whom, and what the request's other headers ask."""

from dataclasses import dataclass

import sqlalchemy as sa
from aiohttp import web

from eck_shared.db import provider_name
from eck_shared.errors import BadInputError, ForbiddenError
from eck_shared.http import OPERATOR, caller, printable, reading
from eck_shared.http.sword import DIALECTS, SWORD_2, Dialect, SwordError, dialect_of


@dataclass(frozen=True)
class Caller:
    dialect: Dialect
    provider: str | None  # None for the operator
    on_behalf_of: str | None

    @property
    def name(self) -> str:
        return self.provider or "operator"

    @property
    def may_mediate(self) -> bool:
        return self.provider is None


async def identify(request: web.Request) -> Caller:
    """The operator may act for any provider, and a provider only for itself."""
    who = caller(request)
    named = header(request, *(each.on_behalf_header for each in DIALECTS.values()))
    found = Caller(dialect_of(request) or SWORD_2, None if who == OPERATOR else who, named)
    if named and named != who:
        await reading(request, _check_mediation, found, named, request.match_info.get("provider"))
    return found


def _check_mediation(connection: sa.Connection, who: Caller, named: str, owner: str | None) -> None:
    if not who.may_mediate:
        message = f"{who.name} may not act for {named!r}. Only the operator acts for others."
        raise SwordError("MediationNotAllowed", message)
    if provider_name(connection, named) is None:
        raise SwordError("TargetOwnerUnknown", f"There is no provider {named!r} to act for.")
    if owner not in (None, named):
        raise ForbiddenError("other-provider", f"The collection is {owner}'s, and not {named}'s.")


def header(request: web.Request, *names: str) -> str | None:
    values = (request.headers.get(name, "").strip() for name in names)
    return next((printable(value) for value in values if value), None)


def flag(request: web.Request, name: str) -> bool:
    value = header(request, name) or "false"
    if value.lower() not in ("true", "false"):
        raise BadInputError("bad-header", f"{name} must be true or false, not {value!r}.")
    return value.lower() == "true"
