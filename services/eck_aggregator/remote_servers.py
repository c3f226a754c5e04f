"""Asking other people's servers: patiently, but never for ever."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import asdict, dataclass
from datetime import UTC
from email.utils import parsedate_to_datetime
from functools import partial
from typing import Any, Self, TypeVar

from eck_shared import clock
from eck_shared.errors import UpstreamError
from eck_shared.net.outbound import Outbound, OutboundPolicy
from eck_shared.settings import Settings

T = TypeVar("T")

_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
_PASSING_CODES = ("timeout", "unreachable", "bad-answer")
_EXCERPT = 200


@dataclass(frozen=True)
class Patience:
    """The settings of `[peers]`."""

    attempts: float = 5
    timeout: float = 300  # seconds for one answer
    pause: float = 1  # seconds before the second attempt; it doubles
    longest_pause: float = 900  # that `Retry-After` may ask for
    hours: float = 24  # for one harvest or reading

    @classmethod
    def of(cls, settings: Settings) -> Self:
        number = partial(settings.positive_number, "peers")
        return cls(*(number(name, default) for name, default in asdict(cls()).items()))

    async def insist(
        self, once: Callable[[], Awaitable[T]], asked_pause: Callable[[], float] = float
    ) -> T:
        """Try again after each fault that may pass, and say so if none of the attempts works."""
        attempt = 1
        while True:
            try:
                return await once()
            except UpstreamError as error:
                if error.code not in _PASSING_CODES or self.attempts <= 1:
                    raise
                if attempt >= self.attempts:
                    raise UpstreamError(
                        error.code, f"{error} ECK tried {attempt} times."
                    ) from error
                if (asked := asked_pause()) > self.longest_pause:
                    message = f"{error} It asks for a wait of {asked:,.0f} seconds."
                    raise UpstreamError(error.code, message) from error
            own = min(self.pause * 2 ** (attempt - 1), self.longest_pause)
            await asyncio.sleep(max(asked, own))
            attempt += 1


@dataclass(frozen=True)
class Reply:
    status: int
    headers: Mapping[str, str]
    body: bytes

    def __str__(self) -> str:
        said = excerpt(self.body[: _EXCERPT * 10].decode(errors="replace"))
        return f"HTTP {self.status}" + (f", {said!r}" if said else " with no content")


def excerpt(text: str) -> str:
    """A peer's words, fit for a message."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:_EXCERPT]


def refusal(reply: Reply, who: str, said: str | None = None) -> UpstreamError:
    """For a status that was not wanted. It is tried again if such a status tends to pass."""
    code = "bad-answer" if reply.status in _PASSING_STATUSES else "refused"
    return UpstreamError(code, f"{who} answered {said or reply}.")


@dataclass(frozen=True)
class Peer:
    client: Outbound
    patience: Patience

    async def ask(self, method: str, url: str, read: Callable[[Reply], T], **request: Any) -> T:
        """What `read` makes of the reply. It raises `bad-answer` to have the request repeated."""
        asked_pause = 0.0

        async def once() -> T:
            nonlocal asked_pause
            timeout = self.patience.timeout
            async with self.client.request(method, url, timeout=timeout, **request) as answer:
                asked_pause = _retry_after(answer.headers)
                return read(Reply(answer.status, answer.headers, await answer.read()))

        return await self.patience.insist(once, lambda: asked_pause)


@asynccontextmanager
async def peer(settings: Settings, patience: Patience | None = None) -> AsyncIterator[Peer]:
    async with Outbound(OutboundPolicy.of(settings)) as client:
        yield Peer(client, patience or Patience.of(settings))


def _retry_after(headers: Mapping[str, str]) -> float:
    text = headers.get("Retry-After", "").strip()
    if text.isascii() and text.isdigit():
        return float(text)
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return 0
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - clock.now()).total_seconds()
