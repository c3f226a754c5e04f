"""Requests to other people's servers, with time limits and retries."""

from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, NoReturn, Self, TypeVar

from tenacity import AsyncRetrying, RetryCallState, retry_if_exception, wait_exponential

from eck_shared.errors import UpstreamError, excerpt
from eck_shared.net.outbound import Outbound, OutboundPolicy
from eck_shared.net.retries import retry_after
from eck_shared.settings import Settings

T = TypeVar("T")

_TRANSIENT_STATUSES = (408, 429, 500, 502, 503, 504)
_TRANSIENT_CODES = ("timeout", "unreachable", "bad-answer")


@dataclass(frozen=True)
class RetryPolicy:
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

    async def retry(
        self, once: Callable[[], Awaitable[T]], asked_pause: Callable[[], float] = float
    ) -> T:
        """Try again after each transient error. `asked_pause` gives the last `Retry-After`."""

        def is_transient(error: BaseException) -> bool:
            return isinstance(error, UpstreamError) and error.code in _TRANSIENT_CODES

        def give_up(state: RetryCallState) -> NoReturn:
            error, tries = state.outcome and state.outcome.exception(), state.attempt_number
            assert isinstance(error, UpstreamError)
            if self.attempts <= 1:
                raise error
            too_long = f"It asks for a wait of {asked_pause():,.0f} seconds."
            why = f"ECK tried {tries} times." if tries >= self.attempts else too_long
            raise UpstreamError(error.code, f"{error} {why}") from error

        backoff = wait_exponential(self.pause, self.longest_pause)
        return await AsyncRetrying(
            retry=retry_if_exception(is_transient),
            stop=lambda s: s.attempt_number >= self.attempts or asked_pause() > self.longest_pause,
            wait=lambda s: max(asked_pause(), backoff(s)),
            retry_error_callback=give_up,
        )(once)


@dataclass(frozen=True)
class Reply:
    status: int
    headers: Mapping[str, str]
    body: bytes

    def __str__(self) -> str:
        said = excerpt(self.body[:2000].decode(errors="replace"))
        return f"HTTP {self.status}" + (f", {said!r}" if said else " with no content")


def refusal(reply: Reply, who: str, said: str | None = None) -> UpstreamError:
    """The error for an unwanted status. Its code says whether to retry."""
    code = "bad-answer" if reply.status in _TRANSIENT_STATUSES else "refused"
    return UpstreamError(code, f"{who} answered {said or reply}.")


@dataclass(frozen=True)
class Peer:
    client: Outbound
    policy: RetryPolicy

    async def ask(self, method: str, url: str, read: Callable[[Reply], T], **request: Any) -> T:
        """Returns `read(reply)`, which may raise `bad-answer` to have the request repeated."""
        asked_pause = 0.0

        async def once() -> T:
            nonlocal asked_pause
            timeout = self.policy.timeout
            async with self.client.request(method, url, timeout=timeout, **request) as answer:
                asked_pause = retry_after(answer.headers, 0)
                return read(Reply(answer.status, answer.headers, await answer.read()))

        return await self.policy.retry(once, lambda: asked_pause)


@asynccontextmanager
async def peer(settings: Settings, policy: RetryPolicy | None = None) -> AsyncIterator[Peer]:
    async with Outbound(OutboundPolicy.of(settings)) as client:
        yield Peer(client, policy or RetryPolicy.of(settings))
