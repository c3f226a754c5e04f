"""HTTP with the gateway: the key, retries, and errors."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Self
from urllib.parse import urlencode

import aiohttp
from tenacity import AsyncRetrying, retry_if_exception, stop_after_attempt, wait_exponential
from yarl import URL

from eck_client.uploads import File, multipart

Pairs = Mapping[str, str] | Sequence[tuple[str, str]]

_TRANSIENT_STATUSES = (0, 502, 503, 504)
_FIRST_PAUSE_SECONDS = 0.5


class ApiError(Exception):
    """The gateway refused, or could not be reached, in which case `status` is 0."""

    def __init__(self, status: int, code: str, message: str) -> None:
        super().__init__(status, code, message)
        self.status = status
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Response:
    status: int
    headers: Mapping[str, str]
    body: bytes

    def json(self) -> Any:
        return json.loads(self.body)


class Transport:
    def __init__(
        self, url: str = "http://127.0.0.1:8080", key: str | None = None, *, retries: int = 4
    ) -> None:
        self.url = url.rstrip("/")
        self._headers = {"Authorization": f"Bearer {key.strip()}"} if key else {}
        self._retries = retries
        self._session: aiohttp.ClientSession | None = None

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        if self._session:
            await self._session.close()
            self._session = None

    async def request(
        self,
        method: str,
        path: str,
        *,
        params: Pairs = (),
        json: object = None,
        files: Sequence[File] = (),
        fields: Sequence[tuple[str, str]] = (),
        headers: Mapping[str, str] | None = None,
        accept: Sequence[int] = (),
    ) -> Response:
        """Call any route. `path` is percent-encoded, and an error status in `accept` is returned.

        A request that never reached the gateway is tried again, and so is a GET that failed.
        """
        address = self.url + path + (f"?{urlencode(params)}" if params else "")

        async def once() -> Response:
            body = multipart(files, fields) if files or fields else None
            try:
                response = await self._send(method, address, headers or {}, json=json, data=body)
            except (aiohttp.ClientError, TimeoutError) as error:
                message = f"No answer from ECK at {self.url}. Is it running? ({error})"
                raise ApiError(0, "unreachable", message) from error
            if response.status >= 400 and response.status not in accept:
                raise _refusal(response)
            return response

        return await AsyncRetrying(
            retry=retry_if_exception(partial(_may_retry, method)),
            stop=stop_after_attempt(self._retries + 1),
            wait=wait_exponential(_FIRST_PAUSE_SECONDS),
            reraise=True,
        )(once)

    async def _send(
        self, method: str, address: str, headers: Mapping[str, str], **body: Any
    ) -> Response:
        if self._session is None:
            timeout = aiohttp.ClientTimeout(sock_connect=10, sock_read=600)
            self._session = aiohttp.ClientSession(timeout=timeout, headers=self._headers)
        url = URL(address, encoded=True)
        async with self._session.request(method, url, headers=headers, **body) as answer:
            return Response(answer.status, answer.headers, await answer.read())


def _may_retry(method: str, error: BaseException) -> bool:
    if not isinstance(error, ApiError):
        return False
    never_arrived = isinstance(error.__cause__, aiohttp.ClientConnectorError)
    return never_arrived or (method == "GET" and error.status in _TRANSIENT_STATUSES)


def _refusal(response: Response) -> ApiError:
    try:
        said = response.json()
    except ValueError:
        said = response.body[:300].decode(errors="replace")
    if isinstance(said, dict) and "detail" in said:
        return ApiError(response.status, said.get("code", "refused"), said["detail"])
    return ApiError(response.status, "refused", f"{said} (HTTP {response.status})")
