"""Relays a request to a service and its answer back, holding neither in memory."""

import logging
from contextlib import suppress
from typing import Any
from urllib.parse import quote

import aiohttp
from aiohttp import web
from multidict import CIMultiDict, CIMultiDictProxy
from sqlalchemy.exc import SQLAlchemyError
from yarl import URL

from eck_gateway import origin
from eck_gateway.access import user_and_key
from eck_gateway.modules import Route
from eck_shared import logs
from eck_shared.errors import EckError, UpstreamError, UpstreamTimeoutError
from eck_shared.http import handlers as headers
from eck_shared.jobs import Runtime

log = logging.getLogger("eck.gateway")

_HOP_BY_HOP = frozenset(
    ("connection", "keep-alive", "proxy-authenticate", "proxy-authorization", "te", "trailer")
) | {"transfer-encoding", "upgrade"}
_NOT_FOR_SERVICES = ("host", "expect", "authorization", "forwarded", "x-forwarded-", "x-eck-")
_SMALL_ANSWER = 1 << 16
_HEALTH_SECONDS = 3


class Proxy:
    def __init__(self, runtime: Runtime) -> None:
        self._runtime = runtime
        self._secret = runtime.directory.secret("gateway")
        self._session = aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(limit=0),
            timeout=aiohttp.ClientTimeout(sock_connect=5, sock_read=runtime.settings.proxy_timeout),
            auto_decompress=False,
            cookie_jar=aiohttp.DummyCookieJar(),
            skip_auto_headers=("Accept", "Accept-Encoding", "Content-Type", "User-Agent"),
        )

    async def close(self) -> None:
        await self._session.close()

    async def relay(
        self, request: web.Request, route: Route, caller: str | None
    ) -> web.StreamResponse:
        module, query = route.module, request.rel_url.raw_query_string
        name = f"The module {module.root} (service {module.service})"
        try:
            async with await self._send(
                module.service,
                request.method,
                module.root + route.rest + (f"?{query}" if query else ""),
                headers=self._headers_for_service(request, route, caller),
                data=request.content if request.body_exists else None,
            ) as answer:
                return await _send_back(request, answer)
        except TimeoutError as error:
            message = f"{name} did not answer in time."
            raise UpstreamTimeoutError("module-silent", message) from error
        except (aiohttp.ClientError, UpstreamError) as error:
            log.warning("%s is down: %s", module.service, type(error).__name__)
            raise UpstreamError("module-down", f"{name} is down.") from error

    async def is_up(self, service: str) -> bool:
        try:
            async with await self._send(
                service,
                "GET",
                "/health",
                headers={headers.SECRET_HEADER: self._secret},
                timeout=aiohttp.ClientTimeout(total=_HEALTH_SECONDS),
            ) as answer:
                # Another vendor's module has no /health, but a 404 shows that it is there.
                return answer.status in (200, 404)
        except (aiohttp.ClientError, TimeoutError, EckError, SQLAlchemyError):
            return False

    async def _send(
        self, service: str, method: str, target: str, **parts: Any
    ) -> aiohttp.ClientResponse:
        """To the first of the service's processes that takes a connection."""
        *first, last = await self._runtime.directory.find_addresses(service)

        async def to(address: str) -> aiohttp.ClientResponse:
            url = URL(address.rstrip("/") + target, encoded=True)
            return await self._session.request(method, url, allow_redirects=False, **parts)

        for address in first:
            with suppress(aiohttp.ClientConnectorError, aiohttp.ConnectionTimeoutError):
                return await to(address)
        return await to(last)

    def _headers_for_service(
        self, request: web.Request, route: Route, caller: str | None
    ) -> CIMultiDict[str]:
        passed = _end_to_end(request.headers, without=_NOT_FOR_SERVICES)
        passed[headers.SECRET_HEADER] = self._secret
        passed[headers.CALLER_HEADER] = caller or ""
        user, _ = user_and_key(request.headers.get("Authorization", ""))
        passed[headers.USER_HEADER] = quote(user)
        passed[headers.ORIGIN_HEADER] = origin.own_origin(request, self._runtime.settings)
        passed[headers.BASE_HEADER] = route.base
        passed[headers.PATH_HEADER] = request.rel_url.raw_path
        passed[headers.REQUEST_ID_HEADER] = logs.request_id.get()
        return passed


def _end_to_end(given: CIMultiDictProxy[str], without: tuple[str, ...] = ()) -> CIMultiDict[str]:
    return CIMultiDict(
        (name, value.encode(errors="replace").decode())
        for name, value in given.items()
        if name.lower() not in _HOP_BY_HOP and not name.lower().startswith(without)
    )


async def _send_back(request: web.Request, answer: aiohttp.ClientResponse) -> web.StreamResponse:
    passed = _end_to_end(answer.headers)
    size = answer.content_length
    if size is not None and size <= _SMALL_ANSWER and request.method != "HEAD":
        return web.Response(status=answer.status, headers=passed, body=await answer.read())
    response = web.StreamResponse(status=answer.status, headers=passed)
    await response.prepare(request)
    try:
        async for block in answer.content.iter_any():
            await response.write(block)
    except (aiohttp.ClientError, TimeoutError):
        # The status is sent, so only a cut connection can tell the caller that this is not all.
        if request.transport is not None:
            request.transport.abort()
    return response
