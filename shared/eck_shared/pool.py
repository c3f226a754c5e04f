"""A process pool for CPU work, which outlives a crashed worker but not its own parent."""

import asyncio
import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import chain, islice
from typing import ParamSpec, TypeVar

from eck_shared.errors import EckError

P = ParamSpec("P")
A = TypeVar("A")
T = TypeVar("T")

_WORTH_A_POOL = 4  # fewer items are done before the processes have started


class Pool:
    def __init__(self, size: int) -> None:
        self.size = size
        self._lock = threading.Lock()
        self._executor = self._new_executor()

    def _new_executor(self) -> ProcessPoolExecutor:
        # Forking a process that has threads is unsafe.
        context = multiprocessing.get_context("spawn")
        return ProcessPoolExecutor(self.size, context, initializer=follow_parent)

    def submit(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        with self._lock:
            try:
                return self._executor.submit(work, *args, **kwargs)
            except BrokenProcessPool:
                self._executor = self._new_executor()
                return self._executor.submit(work, *args, **kwargs)

    async def run(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        return await asyncio.wrap_future(self.submit(work, *args, **kwargs))

    def close(self) -> None:
        """Stop at once. Jobs are durable, so unfinished work is done again at the next start."""
        with self._lock:
            executor, self._executor = self._executor, self._new_executor()
            self._executor.shutdown()
        for worker in list((executor._processes or {}).values()):  # public only from Python 3.14
            worker.kill()
        executor.shutdown(cancel_futures=True)


def collect_garbage_rarely() -> None:
    """A record makes thousands of objects but hardly a cycle, so most collections find nothing."""
    gc.set_threshold(50_000)


def follow_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    collect_garbage_rarely()

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()


def map_in_order(work: Callable[[A], T], items: Iterable[A], processes: int) -> Iterator[T]:
    """As `map`, on several processes. It reads only a few items ahead."""
    items = iter(items)
    first = list(islice(items, _WORTH_A_POOL))
    if processes == 1 or len(first) < _WORTH_A_POOL:
        yield from map(work, chain(first, items))
        return
    pool, pending = Pool(processes), deque[Future[T]]()
    try:
        for item in chain(first, items):
            pending.append(pool.submit(work, item))
            if len(pending) > 2 * processes:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenProcessPool as error:
        message = "A worker process was ended, perhaps for lack of memory. Try --jobs 1."
        raise EckError("worker-lost", message) from error
    finally:
        pool.close()
