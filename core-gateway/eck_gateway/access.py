"""Decides who a caller is, and whether it may pass."""

import asyncio
import hmac
from base64 import b64decode

from aiohttp import web

from eck_gateway import credentials, origin
from eck_gateway.modules import Access
from eck_shared.errors import ForbiddenError, UnauthenticatedError
from eck_shared.http.handlers import OPERATOR, require_operator, require_provider
from eck_shared.jobs import Runtime


class AccessControl:
    def __init__(self, runtime: Runtime) -> None:
        self._settings = runtime.settings
        self._database = runtime.database
        self._service_key = runtime.directory.secret("service-key").encode()
        self._requires_keys = False

    async def admit(
        self, request: web.Request, access: Access, provider: str | None = None
    ) -> str | None:
        """The caller: a provider's code or OPERATOR, and None on a public route."""
        is_known_good = self._requires_keys or origin.is_local(request)
        if not is_known_good and not await asyncio.to_thread(self.requires_keys):
            raise ForbiddenError(
                "local-only",
                "Until it has a key, ECK answers only requests to localhost that no proxy "
                "forwarded. Make one with `eck provider key`.",
            )
        if access is Access.PUBLIC:
            return None
        if origin.is_cross_site(request, self._settings):
            raise ForbiddenError("cross-site", "A page of another site cannot call this route.")
        caller = await asyncio.to_thread(self._identify, request, provider)
        if access is Access.OPERATOR:
            require_operator(caller)
        if provider is not None:
            require_provider(caller, provider)
        return caller

    def requires_keys(self) -> bool:
        """Whether a key was ever issued."""
        if not self._requires_keys:
            self._requires_keys = self._database.reading(credentials.has_keys)
        return self._requires_keys

    def _identify(self, request: web.Request, provider: str | None) -> str:
        if not self.requires_keys():
            return OPERATOR
        if authorization := request.headers.get("Authorization"):
            return self._by_key(*user_and_key(authorization))
        return self._by_address(request, provider)

    def _by_key(self, user: str, key: str) -> str:
        if hmac.compare_digest(key.encode(errors="replace"), self._service_key):
            return OPERATOR
        owner = self._database.reading(credentials.owner_of, key)
        if owner is None or (user and owner not in (user, OPERATOR)):
            raise UnauthenticatedError("bad-key", "That key is wrong, revoked or someone else's.")
        return owner

    def _by_address(self, request: web.Request, provider: str | None) -> str:
        address = origin.client_address(request, self._settings)
        is_own_name = origin.uses_own_name(request, self._settings)
        maybe_rebound = origin.is_browser(request) and not is_own_name  # by DNS rebinding
        if address is not None and not maybe_rebound:
            with self._database.read() as connection:
                if listed := credentials.providers_at(connection, address):
                    return provider if provider in listed else listed[0]
        raise UnauthenticatedError(
            "key-needed",
            "Send a key, as `Authorization: Bearer KEY` or as the password of Basic "
            "authentication. The eck command takes it from --key or ECK_KEY.",
        )


def user_and_key(authorization: str) -> tuple[str, str]:
    scheme, _, value = authorization.strip().partition(" ")
    if scheme.lower() == "bearer":
        return "", value.strip()
    try:
        user, _, key = b64decode(value).decode().partition(":")
    except ValueError:
        return "", ""
    return (user, key) if scheme.lower() == "basic" else ("", "")


ACCESS_CONTROL = web.AppKey("access_control", AccessControl)
