"""The gateway's API, called with the rights of whoever is logged in and no others."""

import json
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from typing import Any
from urllib.parse import urlencode

import aiohttp
from aiohttp import web
from yarl import URL

from eck_client import ApiError
from eck_shared import logs
from eck_shared.http import path_of
from eck_shared.http.handlers import REQUEST_ID_HEADER, RUNTIME

Json = dict[str, Any]

_CONNECTIONS = web.AppKey("connections", aiohttp.ClientSession)
# A call without any key would be judged by its address, which is the console's and not the user's.
_NO_KEY = "none"


async def connections(app: web.Application) -> AsyncIterator[None]:
    async with aiohttp.ClientSession(
        connector=aiohttp.TCPConnector(limit=0),
        timeout=aiohttp.ClientTimeout(sock_connect=10),
        cookie_jar=aiohttp.DummyCookieJar(),
    ) as app[_CONNECTIONS]:
        yield


def address(root: str, /, *segments: object, **params: object) -> str:
    """Parameters that are None or empty are left out."""
    query = urlencode({name: value for name, value in params.items() if value not in (None, "")})
    return root + path_of(*segments) + (f"?{query}" if query else "")


def api(*segments: object, **params: object) -> str:
    return address("/api/v1", *segments, **params)


class Gateway:
    def __init__(self, app: web.Application, key: str | None) -> None:
        self._app, self._key = app, key or _NO_KEY

    async def get(self, path: str) -> Any:
        return await self.call("GET", path)

    async def find(self, path: str) -> Any:
        """None if there is no such thing."""
        try:
            return await self.get(path)
        except ApiError as error:
            if error.status == web.HTTPNotFound.status_code:
                return None
            raise

    async def call(self, method: str, path: str, body: Json | None = None, **parts: Any) -> Any:
        async with self.open(method, path, json=body, **parts) as answer:
            return await answer.json(content_type=None)

    @asynccontextmanager
    async def open(
        self, method: str, path: str, headers: Mapping[str, str] | None = None, **parts: Any
    ) -> AsyncIterator[aiohttp.ClientResponse]:
        places = await self._app[RUNTIME].directory.find_addresses("gateway")
        own = {"Authorization": f"Bearer {self._key}", REQUEST_ID_HEADER: logs.request_id.get()}
        try:
            async with self._app[_CONNECTIONS].request(
                method,
                URL(places[0] + path, encoded=True),
                headers={**(headers or {}), **own},
                allow_redirects=False,
                **parts,
            ) as answer:
                if not answer.ok:
                    raise _refusal(answer.status, await answer.text(errors="replace"))
                yield answer
        except aiohttp.ClientError as error:
            raise ApiError(502, "unreachable", "The gateway does not answer.") from error


def _refusal(status: int, text: str) -> ApiError:
    try:
        problem = json.loads(text)
        code, detail = problem["code"], problem["detail"]
    except (ValueError, KeyError, TypeError):
        return ApiError(status, "refused", text[:300])
    if code == "bad-body":
        detail = " ".join(_complaints(json.loads(detail)))
    return ApiError(status, code, detail)


def _complaints(found: Any, field: str = "") -> list[str]:
    """A schema's nested messages as sentences."""
    if isinstance(found, dict):
        return [
            text
            for name, inner in found.items()
            for text in _complaints(inner, name if name[0].isalpha() else field)
        ]
    return [f"{field}: {text}" if field else text for text in found]
