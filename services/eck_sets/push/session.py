"""HTTP with one target, and the only place where its password is used."""

from base64 import b64encode
from collections.abc import Mapping
from contextlib import suppress

from yarl import URL

from eck_sets.push.replies import Reply
from eck_sets.push.targets import Target
from eck_shared.errors import UpstreamError
from eck_shared.http.sword import DIALECTS
from eck_shared.net.outbound import Outbound
from eck_shared.net.retries import retry_while_busy

BUSY = (429, 503)

_TRIES_WHILE_BUSY = 3
_LARGEST_ANSWER = 20_000_000
_NO_CONTACT = ("unreachable", "offline", "address-refused", "bad-url")


class TargetError(UpstreamError):
    """The target takes no records at all, so the current one has not arrived either."""


class Session:
    def __init__(self, client: Outbound, target: Target, timeout: float) -> None:
        self._client, self._target, self._timeout = client, target, timeout
        self._challenged = not target.by_contract  # the contract logs in only after a 401
        login = f"{target.username or ''}:{target.password or ''}".encode()
        self._login = b64encode(login).decode() if target.username or target.password else None

    async def request(
        self, method: str, url: str, headers: Mapping[str, str] | None = None, body: bytes = b""
    ) -> Reply:
        """Retries only while the server is busy. An `UpstreamError` means a lost answer."""

        async def once() -> Reply:
            reply = await self._send(method, url, headers or {}, body)
            if reply.status == 401 and self._login and not self._challenged:
                self._challenged = True
                reply = await self._send(method, url, headers or {}, body)
            return reply

        return await retry_while_busy(once, BUSY, _TRIES_WHILE_BUSY)

    async def _send(self, method: str, url: str, given: Mapping[str, str], body: bytes) -> Reply:
        target, headers = self._target, {"User-Agent": "ECK SWORD Client", **given}
        if target.on_behalf_of:
            headers[DIALECTS[target.sword].on_behalf_header] = target.on_behalf_of
        if self._login and self._challenged and _is_same_server(target.url, url):
            headers["Authorization"] = f"Basic {self._login}"
        try:
            async with self._client.request(
                method,
                url,
                headers=headers,
                data=body or None,
                timeout=self._timeout,
                max_bytes=_LARGEST_ANSWER,
                follow_redirects=method == "GET",  # a redirect of a write is the caller's to judge
            ) as answer:
                content = b""
                with suppress(*(() if method == "GET" else [UpstreamError])):  # the status tells
                    content = await answer.read()
        except UpstreamError as error:
            if error.code in _NO_CONTACT:
                raise TargetError(error.code, error.message) from error
            raise
        secrets = tuple(filter(None, (self._login, target.password)))
        return Reply(answer.url, answer.status, answer.headers, content, secrets)


def _is_same_server(own: str, other: str) -> bool:
    try:
        a, b = URL(own), URL(other)
        return (a.scheme, a.host, a.port) == (b.scheme, b.host, b.port)
    except ValueError:
        return False
