"""Tells the Statistics service what was done. An outage there loses a figure, never a job."""

import logging
import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime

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


class WorkLog:
    def __init__(self, gateway: Callable[[], Client]) -> None:
        self._gateway = gateway
        self._waiting: queue.Queue[tuple[str, str, dict[str, str]]] = queue.Queue(10_000)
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
        figures = {
            "dateTime": started.isoformat(timespec="milliseconds"),
            "duration": str(duration_ms),
            "numberSuccessful": str(succeeded),
            "numberFailed": str(failed),
            "provider": provider or "",
        }
        with suppress(queue.Full):
            for name in _GROUPS.get((module, group), (group,)):
                self._waiting.put_nowait((module, name, figures))

    def _send_for_ever(self) -> None:
        while True:
            work = self._waiting.get()
            try:
                with self._gateway() as gateway:
                    _send(gateway, *work)
                    while not self._waiting.empty():
                        _send(gateway, *self._waiting.get())
            except (ApiError, EckError) as error:
                log.warning("a figure of %s is lost: %s", work[0], error)


def _send(gateway: Client, module: str, group: str, figures: dict[str, str]) -> None:
    gateway.request("POST", f"/Statistics/{module}/{group}/update", params=figures)
