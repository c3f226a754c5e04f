"""Runs a task in a process of its own, so that a crash or a hang costs one object."""

import multiprocessing
import time
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from eck_curation.catalogue import Entry
from eck_curation.record import Json
from eck_curation.runs.task_process import NEXT_PAGE, Outcome, Traits, serve
from eck_curation.task import Installation, Status
from eck_shared.jobs import JobRun

_CHECK_SECONDS = 0.25
_START_SECONDS = 120


class TaskHost:
    """The process starts when it is needed, and again after it was lost."""

    def __init__(self, run: JobRun, entry: Entry, seconds: float) -> None:
        self._run, self._entry, self._seconds = run, entry, seconds
        self._child: tuple[BaseProcess, Connection] | None = None
        self._traits: Traits | Outcome | None = None
        self._checked = 0.0

    def start(self) -> Traits | Outcome:
        """The task's traits, or an outcome that says why it cannot run."""
        if not (self._child and self._traits):
            self.close()
            runtime, context = self._run.runtime, multiprocessing.get_context("spawn")
            gateway = runtime.directory.addresses("gateway")[0]
            own = Installation(runtime.settings, gateway, runtime.directory.secret("service-key"))
            near, far = context.Pipe()
            process = context.Process(target=serve, args=(far, self._entry, own), daemon=True)
            with far:
                process.start()
            self._child = process, near
            self._traits = self._guarded(lambda: self._receive(near, _START_SECONDS))
            if isinstance(self._traits, Outcome):
                self.close()
        assert self._traits
        return self._traits

    def ask(
        self, question: str, argument: object, pages: Iterator[list[Json]] | None = None
    ) -> Any:
        """Call a method in the task's process. Each page that it takes restarts its timeout."""
        if isinstance(failure := self.start(), Outcome):
            return failure
        assert self._child
        pipe = self._child[1]

        def converse() -> Any:
            pipe.send((question, argument))
            while (answer := self._receive(pipe, self._seconds)) == NEXT_PAGE:
                pipe.send(next(pages, None) if pages else None)
            return answer

        return self._guarded(converse)

    def close(self) -> None:
        if self._child:
            (process, pipe), self._child = self._child, None
            process.kill()
            process.join()
            pipe.close()

    def _guarded(self, converse: Callable[[], Any]) -> Any:
        try:
            return converse()
        except TimeoutError as error:
            fault = f"The task was stopped after {error} s without an answer."
        except (EOFError, ConnectionError):
            fault = "The task crashed: its process ended."
        except BaseException:
            self.close()  # or its late answer would pass for the next one
            raise
        self.close()
        self._run.check()  # a shutdown is no fault of the task
        return Outcome(Status.ERROR.value, fault, fault)

    def _receive(self, pipe: Connection, seconds: float) -> Any:
        deadline = time.monotonic() + seconds
        while True:
            if time.monotonic() - self._checked > _CHECK_SECONDS:
                self._run.check()
                self._checked = time.monotonic()
            if pipe.poll(_CHECK_SECONDS):
                return pipe.recv()
            if time.monotonic() > deadline:
                raise TimeoutError(f"{seconds:g}")
