"""Computes a job's chunks ahead of need, here and in other worker processes.

The process that creates a chunk's claim file computes it, and another worker leaves its result
beside that file. This is only a cache: the job itself computes any result that does not arrive.
"""

import logging
import os
import pickle
import secrets
import shutil
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Generic, TypeVar

from eck_shared.jobs.runtime import Runtime

T = TypeVar("T")

log = logging.getLogger("eck.jobs")

_SLICE = 6  # chunks in one request for help
_SLICES_PER_HELPER = 3
# Pickles pass only between processes of one release.
_WORK = f"work-{version('eck-gateway')}"


class Chunks(Generic[T]):
    def __init__(self, runtime: Runtime, job_id: str, count: int, work: Callable[[int], T]) -> None:
        self._runtime, self._job_id, self._count, self._work = runtime, job_id, count, work
        self._folder = runtime.job_folder(job_id) / f"shared-{secrets.token_hex(4)}"
        self._ahead: dict[int, Future[T]] = {}
        self._looked_at = self._offered = 0
        self._last: int | None = None

    def result(self, index: int) -> T:
        """Call with rising indexes. The last one may be repeated, if storing its result failed."""
        again, self._last = index == self._last, index
        if again:
            return self._runtime.pool.submit(self._work, index).result()
        self._ask_for_help(index)
        self._look_ahead(index)
        try:
            if index in self._ahead:
                return self._ahead.pop(index).result()
            return self._from_helper(index)
        except Exception:
            self._ahead.clear()  # a dead process of the pool takes all pending results with it
            self.close()
            self._looked_at = self._offered = 0
            raise

    def close(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _look_ahead(self, index: int) -> None:
        pool = self._runtime.pool
        self._looked_at = max(self._looked_at, index)
        while len(self._ahead) <= 2 * pool.size and self._looked_at < self._count:
            coming, self._looked_at = self._looked_at, self._looked_at + 1
            if coming >= self._offered or _claim(self._folder, coming):
                self._ahead[coming] = pool.submit(self._work, coming)

    def _ask_for_help(self, index: int) -> None:
        helpers = self._runtime.helpers if self._count > 2 * _SLICE else 0
        first = max(self._offered, self._looked_at, index)
        last = min(self._count, index + (1 + helpers * _SLICES_PER_HELPER) * _SLICE)
        for start in range(first, last if helpers else 0, _SLICE):
            if not self._offered:
                self._folder.mkdir(parents=True, exist_ok=True)
                (self._folder / _WORK).write_bytes(pickle.dumps(self._work))
            self._offered = min(start + _SLICE, self._count)
            self._runtime.ask_for_help(self._job_id, self._folder.name, start, self._offered)

    def _from_helper(self, index: int) -> T:
        path, claim = self._folder / str(index), self._folder / f"{index}.claim"
        timeout = self._runtime.settings.takeover_seconds
        with suppress(OSError):
            while not path.exists() and time.time() - claim.stat().st_mtime < timeout:
                if self._runtime.stopping.wait(0.02):
                    break
            result: T = pickle.loads(path.read_bytes())
            path.unlink()
            return result
        return self._runtime.pool.submit(self._work, index).result()


def help_with(runtime: Runtime, job_id: str, name: str, start: int, stop: int) -> None:
    folder = runtime.job_folder(job_id) / name
    futures = [runtime.pool.submit(_compute, folder, index) for index in range(start, stop)]
    if done := sum(future.result() for future in futures):
        log.info("job %s: helped with %d chunks", job_id, done)


def _claim(folder: Path, index: int) -> bool:
    try:
        (folder / f"{index}.claim").touch(exist_ok=False)
    except FileExistsError:
        return False
    return True


def _compute(folder: Path, index: int) -> bool:
    with suppress(Exception):  # the job has ended, or it will meet this fault itself
        work = pickle.loads((folder / _WORK).read_bytes())
        if _claim(folder, index):
            unfinished = folder / f"{index}.{os.getpid()}.part"
            unfinished.write_bytes(pickle.dumps(work(index)))
            unfinished.replace(folder / str(index))
            return True
    return False
