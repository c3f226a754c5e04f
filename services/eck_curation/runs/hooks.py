"""What a hook does with its tasks' outcomes: reject, approve, notify, or hold for a queue."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import sqlalchemy as sa

from eck_curation.record import UNDO, Json
from eck_curation.runs import notices, results
from eck_curation.runs.amendments import send_staged
from eck_curation.runs.results import Slot
from eck_curation.runs.targets import PRESENT, Reader, handle_of
from eck_curation.runs.traversal import Traversal
from eck_curation.store import queues
from eck_curation.task import Status
from eck_shared.db import Row

_LONGEST_REASON = 2000
HELD = f"finding = curation-waiting and {PRESENT}"


@dataclass(frozen=True)
class HookRun:
    reader: Reader
    curation: int
    plan: Json  # the hook as its set has it, and its `event`

    @property
    def _origin(self) -> str:
        return f"hook:{self.plan['event']}"

    def perform(self) -> None:
        """The changes are left staged."""
        run = self.reader.run
        if not run.step("any", lambda: any(replace(self.reader, limit=1).pages())):
            return
        for position, step in enumerate(self.plan["tasks"]):
            handle, slot = self.reader.target.handle, self._slot(position)
            Traversal(self.reader, slot, "curation", None, self._is_due).perform(exists=True)
            for rule in step["notify"]:
                run.step("notify", notices.send, run, slot, handle, self.plan, rule)
        self._each_page("settle", self._settled)

    def hold(self) -> None:
        run = self.reader.run
        if self._each_page("hold", self._held):
            run = replace(run, can_be_cancelled=False)  # no record may be held without an entry
            run.step("amend", send_staged, run, self.reader.gateway)
            run.step_in_transaction("enqueue", self._enqueue)

    def _slot(self, position: int) -> Slot:
        name = self.plan["tasks"][position]["name"]
        return Slot(self.reader.run.job.id, self.curation, position, name)

    def _is_due(self, item: Json, earlier: Sequence[Row]) -> bool:
        if self.reader.query == HELD and not self._in_force(item, "hold"):
            return False  # another hook holds it
        return self._decisive(earlier) is None

    def _decisive(self, rows: Sequence[Row]) -> Row | None:
        """The outcome that rejects or approves the record, and so ends its tasks."""
        powers: dict[int, str] = {Status.FAIL: "reject", Status.SUCCESS: "approve"}
        steps = self.plan["tasks"]
        decisive = (r for r in rows if powers.get(r.status) in steps[r.position]["workflow"])
        return next(decisive, None)

    def _each_page(
        self, name: str, changes_for: Callable[[Json, Sequence[Row]], list[Json]]
    ) -> int:
        """Stages changes, and returns how many."""
        run, set_handle = self.reader.run, self.reader.target.handle

        def one_page(start: int) -> tuple[int | None, int]:
            items, onward = self.reader.page(set_handle, start)
            with run.writing() as connection:
                found = results.of_objects(connection, self._slot(0), list(map(handle_of, items)))
                changes = [
                    change | {"set": set_handle, "record": item["id"], "origin": self._origin}
                    for item in items
                    for change in changes_for(item, found[handle_of(item)])
                ]
                results.stage(connection, run.job.id, changes)
            return onward, len(changes)

        after: int | None = 0
        total = 0
        while after is not None:
            after, count = run.step(name, one_page, after)
            total += count
        return total

    def _settled(self, item: Json, rows: Sequence[Row]) -> list[Json]:
        if not self._is_due(item, ()):
            return []
        decisive, rejections = self._decisive(rows), self._in_force(item, "reject")
        lifted = [{"action": UNDO}] if rejections or self._in_force(item, "hold") else []
        if decisive is None and rejections and self._was_not_checked(rows):
            return []
        if decisive is None or decisive.status != Status.FAIL:
            return lifted
        reason = f"{decisive.task}: {decisive.result or 'failed'}"[:_LONGEST_REASON]
        if [each["value"] for each in rejections] == [reason] and not self._in_force(item, "hold"):
            return []
        return [*lifted, {"action": "reject", "value": reason}]

    def _was_not_checked(self, rows: Sequence[Row]) -> bool:
        """An outage of the virus scanner must not free what it once rejected."""
        return len(rows) < len(self.plan["tasks"]) or any(r.status == Status.ERROR for r in rows)

    def _held(self, item: Json, _rows: Sequence[Row]) -> list[Json]:
        holds = self._objections(item, "hold")
        if holds and holds[-1]["source"] == item["digest"]:
            return []  # it is waiting already, or has been through the queue
        reason = f"It waits in the queue {self.plan['queue']}."
        return [{"action": UNDO}, {"action": "hold", "value": reason}]

    def _objections(self, item: Json, action: str) -> list[Json]:
        own = (each for each in item["amendments"] if each["origin"] == self._origin)
        return [each for each in own if each["action"] == action]

    def _in_force(self, item: Json, action: str) -> list[Json]:
        own = self._objections(item, action)
        return [each for each in own if "undone" not in each and each["source"] == item["digest"]]

    def _enqueue(self, connection: sa.Connection) -> None:
        target, plan = self.reader.target, self.plan
        if not queues.has_hook(connection, plan["queue"], target.handle, plan):
            what = {"handle": target.handle, "tasks": [step["name"] for step in plan["tasks"]]}
            queues.add(connection, plan["queue"], target.provider, self._origin, hook=plan, **what)
