"""Runs one task over one target, in durable steps of a page each."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from eck_curation.catalogue import Catalogue
from eck_curation.record import Json
from eck_curation.runs import results
from eck_curation.runs.amendments import send_staged
from eck_curation.runs.host import TaskHost
from eck_curation.runs.results import Slot
from eck_curation.runs.targets import Reader, handle_of
from eck_curation.runs.task_process import Outcome, Traits
from eck_curation.task import Status
from eck_shared.db import Row

_DEFAULT_TIMEOUT_SECONDS = 300
_KEEP_EVERY_SECONDS = 1
_SUSPENDING = (Status.FAIL, Status.ERROR)


@dataclass
class Traversal:
    reader: Reader
    slot: Slot
    scope: str
    invoked: str | None  # "interactive" or "batch"; None in a hook, which never suspends
    # Whether a record is due, given what earlier tasks of the curation found.
    is_due: Callable[[Json, Sequence[Row]], bool] = lambda _item, _earlier: True

    def __post_init__(self) -> None:
        self._run, self._target = self.reader.run, self.reader.target
        self._host: TaskHost | None = None

    def perform(self, exists: bool) -> None:
        try:
            if not self._run.step("whole", self._as_a_whole, exists):
                self._record_by_record()
        finally:
            if self._host:
                self._host.close()

    def _record_by_record(self) -> None:
        for set_handle in self._target.sets:
            after: int | None = 0
            while after is not None:
                after, suspended = self._run.step("page", self._page, set_handle, after)
                if suspended:
                    return

    def _start(self) -> Traits | Outcome:
        if not self._host:
            catalogue = Catalogue(self._run.runtime.settings)
            if not (entry := catalogue.find(self.slot.task)):
                return Outcome(Status.NOTASK.value, f"There is no task {self.slot.task!r}.")
            usual = catalogue.options.number("timeout", _DEFAULT_TIMEOUT_SECONDS)
            self._host = TaskHost(self._run, entry, entry.properties.number("task.timeout", usual))
        return self._host.start()

    def _ask(self, question: str, argument: object) -> Outcome:
        if isinstance(failure := self._start(), Outcome):
            return failure
        assert self._host
        outcome: Outcome = self._host.ask(question, argument, self.reader.pages())
        return outcome

    def _as_a_whole(self, exists: bool) -> bool:
        """True if the target gets one outcome, and not one for each record."""
        handle = self._target.handle
        if any(row.position == self.slot.position for row in self._found([handle])[handle]):
            outcome = None  # the step is being done again
        elif isinstance(traits := self._start(), Outcome):
            outcome = traits
        elif not exists:
            outcome = self._ask("missing", handle)
        elif traits.distributive and self.invoked:
            outcome = self._ask("container", handle)
        else:
            return False
        self._keep([(handle, outcome)] if outcome else [])
        return True

    def _page(self, set_handle: str, start: int) -> tuple[int | None, bool]:
        """Returns where to go on, and whether the task was suspended."""
        items, after = self.reader.page(set_handle, start)
        found = self._found([handle_of(item) for item in items])
        own = [row for rows in found.values() for row in rows if row.position == self.slot.position]
        done, traits = {row.handle for row in own}, self._start()
        due = [i for i in items if (h := handle_of(i)) not in done and self.is_due(i, found[h])]
        when = traits.suspendable if isinstance(traits, Traits) and self.invoked else "never"
        suspends = when in ("any", self.invoked)
        if suspends and any(row.status in _SUSPENDING for row in own):
            return None, True
        if due and isinstance(traits, Traits) and traits.looks_ahead:
            self._ask("look_ahead", due)  # if it fails, each record still gets its turn
        fresh, kept = list[tuple[str, Outcome]](), time.monotonic()
        try:
            for item in due:
                fresh.append((handle_of(item), outcome := self._ask("record", item)))
                if suspends and outcome.status in _SUSPENDING and not self._target.record:
                    self._keep(fresh, suspended=True)
                    return None, True
                is_time = time.monotonic() - kept > _KEEP_EVERY_SECONDS
                if is_time or (self.scope == "object" and outcome.changes):
                    self._keep(fresh)
                    kept = time.monotonic()
        finally:  # also when the run is stopped
            self._keep(fresh)
        return after, False

    def _found(self, handles: list[str]) -> dict[str, list[Row]]:
        return self._run.runtime.database.reading(results.of_objects, self.slot, handles)

    def _keep(self, outcomes: list[tuple[str, Outcome]], suspended: bool = False) -> None:
        """Empties the list."""
        with self._run.writing() as connection:
            results.keep(connection, self.slot, outcomes)
            if suspended:
                results.note_suspension(connection, self.slot)
        outcomes.clear()
        if self.scope == "object":
            send_staged(self._run, self.reader.gateway)
