"""Tells the Statistics service what was done. An outage there loses a figure, never a job."""

import logging
import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from eck_client import ApiError, Client
from eck_shared import clock
from eck_shared.errors import EckError

log = logging.getLogger("eck.statistics")

# Statistics groups work by action, except where the contract's clients expect these names.
_GROUPS = {
    ("DataTransformation", "Transform"): ("DataTransformation",),
    ("SetManager", "Update"): ("Update", "Validate"),
    ("SetManager", "ReValidate"): ("Validate",),
    ("SetManager", "Republish"): ("Commit",),
}


class Work(NamedTuple):
    module: str
    group: str
    provider: str | None
    started: datetime
    duration_ms: int
    succeeded: int
    failed: int


class WorkLog:
    def __init__(self, gateway: Callable[[], Client]) -> None:
        self._gateway = gateway
        self._waiting: queue.Queue[Work] = queue.Queue(10_000)
        threading.Thread(target=self._send_for_ever, daemon=True, name="work-log").start()

    def report(
        self,
        module: str,
        group: str,
        provider: str | None,
        started: datetime,
        succeeded: int,
        failed: int,
    ) -> None:
        """Report work that ends now. Never waits."""
        duration_ms = max(0, round((clock.now() - started).total_seconds() * 1000))
        with suppress(queue.Full):
            for name in _GROUPS.get((module, group), (group,)):
                work = Work(module, name, provider, started, duration_ms, succeeded, failed)
                self._waiting.put_nowait(work)

    def _send_for_ever(self) -> None:
        while True:
            work = self._waiting.get()
            try:
                with self._gateway() as gateway:
                    _send(gateway, work)
                    while not self._waiting.empty():
                        _send(gateway, self._waiting.get())
            except (ApiError, EckError) as error:
                log.warning("a figure of %s is lost: %s", work.module, error)


def _send(gateway: Client, work: Work) -> None:
    figures = {
        "dateTime": work.started.isoformat(timespec="milliseconds"),
        "duration": str(work.duration_ms),
        "numberSuccessful": str(work.succeeded),
        "numberFailed": str(work.failed),
        "provider": work.provider or "",
    }
    gateway.request("POST", f"/Statistics/{work.module}/{work.group}/update", params=figures)
