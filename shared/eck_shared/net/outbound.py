"""The one HTTP client for URLs that come from a user or a record.

    async with Outbound(OutboundPolicy.of(settings)) as client:
        async with client.request("GET", url) as answer:
            body = await answer.read()

Every failure is an `UpstreamError`. An error status is an answer like any other.
"""

import socket
import time
from collections.abc import AsyncIterable, AsyncIterator, Iterator, Mapping
from contextlib import AbstractAsyncContextManager, asynccontextmanager, contextmanager
from dataclasses import dataclass, replace
from typing import IO, Self

import aiohttp
from aiohttp.abc import ResolveResult
from yarl import URL

from eck_shared.errors import UpstreamError, UpstreamTimeoutError
from eck_shared.net.addresses import AddressRefusedError, OutboundPolicy

__all__ = ["REDIRECTS", "AddressRefusedError", "Answer", "Outbound", "OutboundPolicy"]

Body = bytes | IO[bytes] | AsyncIterable[bytes]

USER_AGENT = "ECK (Europeana Connection Kit)"
MAX_REDIRECTS = 10
_CONNECT_SECONDS = 20
REDIRECTS = (301, 302, 303, 307, 308)
# Any other header might be a credential.
_HARMLESS_HEADERS = ("accept", "accept-encoding", "accept-language", "range", "user-agent")


class _GuardedResolver(aiohttp.ThreadedResolver):
    """Connects to the addresses that it checked, which defeats DNS rebinding."""

    def __init__(self, policy: OutboundPolicy) -> None:
        super().__init__()
        self._policy = policy

    async def resolve(
        self, host: str, port: int = 0, family: socket.AddressFamily = socket.AF_INET
    ) -> list[ResolveResult]:
        results = await super().resolve(host, port, family)
        for result in results:
            self._policy.check_address(host, port, result["host"])
        return results


class Answer:
    def __init__(self, response: aiohttp.ClientResponse, max_bytes: int, redirects: int) -> None:
        self.status = response.status
        self.headers = response.headers
        self.url = str(response.url)  # after redirects
        self.redirects = redirects
        self._response = response
        self._max_bytes = max_bytes
        self._received = 0

    async def chunks(self) -> AsyncIterator[bytes]:
        """The body, decompressed. It need not be read to its end."""
        url = self._response.url
        with _as_upstream_errors(url):
            async for chunk in self._response.content.iter_chunked(1 << 16):
                self._received += len(chunk)
                if self._received > self._max_bytes:
                    message = f"The answer of {url.host} is larger than {self._max_bytes:,} bytes."
                    raise UpstreamError("answer-too-large", message)
                yield chunk

    async def read(self) -> bytes:
        return b"".join([chunk async for chunk in self.chunks()])


@dataclass(frozen=True, slots=True)
class _Hop:
    method: str
    url: URL
    headers: Mapping[str, str]
    data: Body | None

    def redirected(self, status: int, location: str | None) -> Self | None:
        """The next request, if the redirect is one to follow.

        A POST never becomes a GET, whose 200 would look like success, except after a 303, which
        says that it succeeded. A body is never sent on to another host.
        """
        if status not in REDIRECTS or not location:
            return None
        hop = replace(self, url=_parse(location, base=self.url))
        if status == 303 and self.method != "HEAD":
            kept = {k: v for k, v in self.headers.items() if not k.lower().startswith("content-")}
            hop = replace(hop, method="GET", headers=kept, data=None)
        same_server = _same_server(self.url, hop.url)
        if hop.method not in ("GET", "HEAD"):
            repeatable = status in (307, 308) and isinstance(hop.data, bytes | None)
            return hop if repeatable and same_server else None
        if same_server:
            return hop
        kept = {k: v for k, v in hop.headers.items() if k.lower() in _HARMLESS_HEADERS}
        return replace(hop, headers=kept, data=None)


class Outbound(AbstractAsyncContextManager["Outbound"]):
    """Make it on the event loop that uses it. It keeps no cookies and uses no proxy."""

    def __init__(self, policy: OutboundPolicy, per_host: int = 100) -> None:
        self.policy = policy
        # With no limit on all together, a slow host cannot take the others' connections.
        resolver = _GuardedResolver(policy)
        self._session = aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(resolver=resolver, limit=0, limit_per_host=per_host),
            cookie_jar=aiohttp.DummyCookieJar(),
            headers={"User-Agent": USER_AGENT},
        )

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        await self._session.close()

    @asynccontextmanager
    async def request(
        self,
        method: str,
        url: str,
        *,
        params: Mapping[str, str] | None = None,
        headers: Mapping[str, str] | None = None,
        data: Body | None = None,
        timeout: float = 60,
        max_bytes: int = 100_000_000,
        follow_redirects: bool = True,
    ) -> AsyncIterator[Answer]:
        """`timeout` is in seconds, for the whole exchange: redirects and body included."""
        target = _parse(url)
        target = target.update_query(params) if params else target
        hop = _Hop(method.upper(), target, headers or {}, data)
        deadline = time.monotonic() + timeout
        for redirects in range(MAX_REDIRECTS + 1):
            async with await self._send(hop, deadline) as response:
                location = response.headers.get("Location") if follow_redirects else None
                following = hop.redirected(response.status, location)
                if following is None:
                    yield Answer(response, max_bytes, redirects)
                    return
            hop = following
        message = f"{target.host} redirects more than {MAX_REDIRECTS} times."
        raise UpstreamError("too-many-redirects", message)

    async def _send(self, hop: _Hop, deadline: float) -> aiohttp.ClientResponse:
        self.policy.check_host(hop.url.raw_host or "", hop.url.port or 0)
        seconds_left = max(deadline - time.monotonic(), 0.001)  # to aiohttp, 0 is no limit
        with _as_upstream_errors(hop.url):
            return await self._session.request(
                hop.method,
                hop.url,
                headers=hop.headers,
                data=hop.data,
                allow_redirects=False,
                timeout=aiohttp.ClientTimeout(total=seconds_left, sock_connect=_CONNECT_SECONDS),
            )


def _parse(text: str, base: URL | None = None) -> URL:
    try:
        url = URL(text.strip())
        if url.absolute and text.isascii() and text.isprintable() and " " not in text:
            # Signed addresses break if their escapes are normalised.
            exact = URL(text, encoded=True)
            url = URL.build(
                scheme=url.scheme,
                authority=url.raw_authority,
                path=exact.raw_path,
                query_string=exact.raw_query_string,
                encoded=True,
            )
        url = base.join(url) if base else url
        if url.scheme in ("http", "https") and url.host and url.port:
            return url
    except ValueError:
        pass
    what = "The redirect leads to something that" if base else "The address"
    raise UpstreamError("bad-url", f"{what} is not an http or https URL.")


def _same_server(old: URL, new: URL) -> bool:
    upgraded = (old.scheme, old.port, new.scheme, new.port) == ("http", 80, "https", 443)
    return old.host == new.host and (upgraded or (old.scheme, old.port) == (new.scheme, new.port))


@contextmanager
def _as_upstream_errors(url: URL) -> Iterator[None]:
    """Messages name only the host, since the rest of a URL may hold a key."""
    host = url.host_port_subcomponent
    try:
        yield
    except TimeoutError as error:
        raise UpstreamTimeoutError("timeout", f"{host} did not answer in time.") from error
    except aiohttp.ClientConnectorDNSError as error:
        raise UpstreamError("unreachable", f"The name {url.host} is not known.") from error
    except aiohttp.ClientSSLError as error:
        message = f"The certificate or encryption of {host} is faulty."
        raise UpstreamError("unreachable", message) from error
    except aiohttp.ClientConnectorError as error:
        raise UpstreamError("unreachable", f"{host} accepts no connection.") from error
    except ValueError as error:
        raise UpstreamError("bad-url", f"The request to {host} is not valid HTTP.") from error
    except (aiohttp.ClientError, OSError) as error:
        message = f"The answer of {host} is broken or cut short."
        raise UpstreamError("bad-answer", message) from error
