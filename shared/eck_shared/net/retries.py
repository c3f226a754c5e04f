"""Asking a busy server again, after the pause that it names."""

from collections.abc import Awaitable, Callable, Container, Mapping
from datetime import UTC
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar

from tenacity import AsyncRetrying, RetryCallState, retry_if_result, stop_after_attempt

from eck_shared import clock

Reply = TypeVar("Reply")  # anything with `status` and `headers`

LONGEST_PAUSE = 30


def retry_after(headers: Mapping[str, str], default: float) -> float:
    """The seconds to wait. `Retry-After` holds either those or a date."""
    text = headers.get("Retry-After", "").strip()
    if text.isascii() and text.isdigit():
        return float(text)
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return default
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - clock.now()).total_seconds()


async def retry_while_busy(
    send: Callable[[], Awaitable[Reply]], busy: Container[int], attempts: int
) -> Reply:
    """The first reply whose status is not in `busy`, or else the last. Errors are not retried."""

    def last_reply(state: RetryCallState) -> Any:
        return state.outcome and state.outcome.result()

    def pause(state: RetryCallState) -> float:
        return min(retry_after(last_reply(state).headers, state.attempt_number), LONGEST_PAUSE)

    return await AsyncRetrying(
        retry=retry_if_result(lambda reply: reply.status in busy),
        stop=stop_after_attempt(attempts),
        wait=pause,
        retry_error_callback=last_reply,
    )(send)
