"""The outbound client for tasks, which have no event loop of their own."""

import asyncio
import threading
from collections.abc import Coroutine, Iterator, Mapping
from concurrent.futures import Future
from contextlib import AsyncExitStack
from typing import Any, NamedTuple, TypeVar

from yarl import URL

from eck_shared.errors import UpstreamError
from eck_shared.net.outbound import Outbound, OutboundPolicy
from eck_shared.net.retries import retry_while_busy
from eck_shared.settings import Settings

T = TypeVar("T")

BUSY = (429, 502, 503, 504)
_ATTEMPTS = 3
_LARGEST_ANSWER = 30_000_000


class Reply(NamedTuple):
    status: int
    headers: Mapping[str, str]
    body: bytes
    host: str

    def content(self) -> bytes:
        """The body of a good answer."""
        if self.status != 200:
            raise UpstreamError("refused", f"{self.host} answered HTTP {self.status}.")
        return self.body


class Web:
    """It lasts as long as the task's process. Every failure is an `UpstreamError`."""

    def __init__(self, settings: Settings) -> None:
        async def connect() -> Outbound:
            return Outbound(OutboundPolicy.of(settings))

        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        self.outbound = self.begin(connect()).result()

    def begin(self, work: Coroutine[Any, Any, T]) -> Future[T]:
        return asyncio.run_coroutine_threadsafe(work, self._loop)

    def request(self, method: str, url: str, **options: Any) -> Reply:
        """`options` are `params`, `headers`, `data` and `timeout`. A busy server is asked again."""

        async def once() -> Reply:
            limited: dict[str, Any] = {"max_bytes": _LARGEST_ANSWER} | options
            async with self.outbound.request(method, url, **limited) as answer:
                host = str(URL(answer.url).host)
                return Reply(answer.status, answer.headers, await answer.read(), host)

        return self.begin(retry_while_busy(once, BUSY, _ATTEMPTS)).result()

    def stream(self, url: str, timeout: float = 3600) -> Iterator[bytes]:
        """A file of any size, in pieces."""
        stack = AsyncExitStack()
        request = self.outbound.request("GET", url, timeout=timeout, max_bytes=1 << 60)
        try:
            answer = self.begin(stack.enter_async_context(request)).result()
            Reply(answer.status, {}, b"", str(URL(answer.url).host)).content()
            chunks = answer.chunks()

            async def next_chunk() -> bytes:
                return await anext(chunks, b"")

            while chunk := self.begin(next_chunk()).result():
                yield chunk
        finally:
            self.begin(stack.aclose()).result()
