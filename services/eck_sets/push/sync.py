"""One push to one target. Each record's state is stored before and after its request."""

import asyncio
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import sqlalchemy as sa

from eck_sets.push import states
from eck_sets.push.delivery import Depositor, under_way, without_request
from eck_sets.push.discovery import discover
from eck_sets.push.session import Session, TargetError
from eck_sets.push.states import Delivery, Due, PushState
from eck_sets.push.targets import Target, find_targets, push_targets
from eck_sets.store import get_set
from eck_shared.errors import UpstreamError
from eck_shared.jobs import JobRun
from eck_shared.jobs.store import get_job, jobs, update_job
from eck_shared.net.outbound import Outbound

UNCHANGED, NOT_SENT = "unchanged", "not_sent"
COUNTS = ("sent", "withdrawn", UNCHANGED, NOT_SENT, "failed", "unknown", "waiting")

_PAGE = 20
_ERRORS_REPORTED = 50
_LOST_IN_A_ROW = 3


@dataclass
class Sender:
    run: JobRun
    target: Target
    client: Outbound
    timeout: float
    deadline: float
    _depositor: Depositor | None = None
    _lost: int = 0

    async def send_all(self) -> None:
        """Whatever stops it, the records that were not reached stay due."""
        await self._write(self._note_interrupted)
        try:
            after, read = 0, self.run.runtime.database.reading
            while page := await asyncio.to_thread(read, states.next_due, self.target, after, _PAGE):
                for due in page:
                    await self._send(due)
                after = page[-1].record_id
        except UpstreamError as error:
            await self._write(self._note_end, error.message)
        else:
            await self._write(self._note_end, None)

    async def _send(self, due: Due) -> None:
        await asyncio.to_thread(self.run.check)
        if settled := without_request(self.target, due):
            count = UNCHANGED if due.payload else NOT_SENT if due.payload is None else "failed"
            await self._write(self._keep, due, settled, count)
            return
        depositor = await self._open()
        await self._write(self._mark_as_sending, due)
        try:
            delivery = await depositor.deliver(due)
        except TargetError as error:
            waiting = replace(due.delivery, state=PushState.WAITING, error=error.message)
            await self._write(states.keep, self.target, due.record_id, waiting)
            raise
        await self._write(self._keep, due, delivery, delivery.state)
        self._lost = self._lost + 1 if delivery.state == PushState.UNKNOWN else 0
        if self._lost == _LOST_IN_A_ROW:
            message = f"{self._lost} answers in a row were lost. The last: {delivery.error}"
            raise TargetError("answers-lost", message)

    async def _open(self) -> Depositor:
        if self._depositor is None:
            session = Session(self.client, self.target, self.timeout)
            self._depositor = Depositor(session, self.target, await discover(session, self.target))
        return self._depositor

    def _mark_as_sending(self, connection: sa.Connection, due: Due) -> None:
        job, target = self.run.job, self.target
        if time.monotonic() > self.deadline:
            raise TargetError("too-slow", "The push ran out of time. The next one goes on here.")
        if not find_targets(connection, id=target.id, format=target.format):
            raise TargetError("target-changed", "The target was changed or deleted meanwhile.")
        record_set = get_set(connection, job.provider, job.set_code)
        if due.payload and target.format not in record_set.formats:
            message = f"{record_set.handle} does not offer {target.format}."
            raise TargetError("format-not-offered", message)
        states.keep(connection, target, due.record_id, under_way(due.delivery))

    def _keep(self, connection: sa.Connection, due: Due, delivery: Delivery, count: str) -> None:
        states.keep(connection, self.target, due.record_id, delivery)
        is_fault = delivery.state in (PushState.FAILED, PushState.UNKNOWN)
        self._count(connection, count, 1, f"{due.key}: {delivery.error}" if is_fault else None)

    def _note_interrupted(self, connection: sa.Connection) -> None:
        lost = states.give_up_interrupted(connection, self.target)
        self._count(connection, "unknown", lost, "ECK stopped during a deposit." if lost else None)

    def _note_end(self, connection: sa.Connection, error: str | None) -> None:
        record_set = get_set(connection, self.run.job.provider, self.run.job.set_code)
        if self.target.format not in record_set.formats:
            error = f"{record_set.handle} does not offer {self.target.format}."
        connection.execute(push_targets.update().filter_by(id=self.target.id).values(error=error))
        waiting = states.count_due(connection, self.target) if error else 0
        self._count(connection, "waiting", 0, None, waiting=waiting, stopped=error)

    def _count(
        self, connection: sa.Connection, name: str, number: int, error: str | None, **facts: Any
    ) -> None:
        """The write comes first, to lock the job's row against the other targets' senders."""
        column = jobs.c.failed if name in ("failed", "unknown") else jobs.c.succeeded
        update_job(connection, self.run.job.id, **{column.name: column + number})
        report = get_job(connection, self.run.job.id).report
        own = report["targets"][self.target.name]
        own[name] += number
        if error and len(own["errors"]) < _ERRORS_REPORTED:
            own["errors"].append(error)
        own |= {fact: value for fact, value in facts.items() if value is not None}
        update_job(connection, self.run.job.id, report=report)

    async def _write(self, work: Callable[..., None], *args: object) -> None:
        def in_transaction() -> None:
            with self.run.writing() as connection:
                work(connection, *args)

        await asyncio.to_thread(in_transaction)
