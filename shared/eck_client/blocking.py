"""The same calls for programs without an event loop."""

import asyncio
import threading
from collections.abc import Callable, Coroutine
from functools import wraps
from typing import Any, Concatenate, ParamSpec, Self, TypeVar

from eck_client.client import AsyncClient

P = ParamSpec("P")
T = TypeVar("T")


def _blocking(
    call: Callable[Concatenate[AsyncClient, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate["Client", P], T]:
    @wraps(call)
    def method(self: "Client", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return self._run(call(self._client, *args, **kwargs))

    return method


class Client:
    """An ECK gateway. Use it as a context manager, or `close` it."""

    def __init__(
        self, url: str = "http://127.0.0.1:8080", key: str | None = None, *, retries: int = 4
    ) -> None:
        self._client = AsyncClient(url, key, retries=retries)
        self.url = self._client.url
        # A loop of its own, so that it also works where one is running, as in a notebook.
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if not self._loop.is_closed():
            self._run(self._client.close())
            self._loop.call_soon_threadsafe(self._loop.stop)
            self._thread.join()
            self._loop.close()

    def _run(self, call: Coroutine[Any, Any, T]) -> T:
        future = asyncio.run_coroutine_threadsafe(call, self._loop)
        try:
            return future.result()
        finally:
            future.cancel()  # after Ctrl-C

    request = _blocking(AsyncClient.request)
    supply = _blocking(AsyncClient.supply)
    convert_again = _blocking(AsyncClient.convert_again)
    job = _blocking(AsyncClient.job)
    wait = _blocking(AsyncClient.wait)
    status = _blocking(AsyncClient.status)
    validate = _blocking(AsyncClient.validate)
    transform = _blocking(AsyncClient.transform)
    preview = _blocking(AsyncClient.preview)
    records = _blocking(AsyncClient.records)
    amend = _blocking(AsyncClient.amend)
    curate = _blocking(AsyncClient.curate)
    generate_pid = _blocking(AsyncClient.generate_pid)
    look_up_pid = _blocking(AsyncClient.look_up_pid)
