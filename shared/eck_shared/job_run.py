"""What a running job works with: durable steps, and chunks spread over the process pool."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import ParamSpec, TypeVar

import sqlalchemy as sa
from dbos import DBOS, StepOptions

from eck_shared import logs, triggers
from eck_shared.errors import ConflictError, EckError
from eck_shared.jobs import Job, State, find_jobs, get_job, update_job
from eck_shared.runtime import Runtime
from eck_shared.tables import jobs

P = ParamSpec("P")
T = TypeVar("T")


class Interrupted(BaseException):
    """The process is stopping. Not being an Exception, this leaves the job to be resumed."""


@dataclass(frozen=True)
class JobRun:
    """After a crash an action runs again from its first line, and finished steps are skipped.

    So an action does all its reading and writing in steps, takes the same steps in the same
    order each time (`DBOS.patch` is the way to change them), and keeps their results plain.
    """

    job: Job
    runtime: Runtime
    can_be_cancelled: bool = True

    @property
    def folder(self) -> Path:
        return self.runtime.job_folder(self.job.id)

    def step(self, name: str, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Do idempotent work, and try again after a fault that may pass."""

        def attempt() -> T:
            logs.request_id.set(self.job.request_id)
            self._leave_if_stopping()
            try:
                self._fail_if_cancelled()
                return work(*args, **kwargs)
            except Exception:
                self._leave_if_stopping()
                raise

        options = StepOptions(
            name=name,
            retries_allowed=True,
            max_attempts=6,
            should_retry=lambda error: not isinstance(error, EckError),
        )
        return DBOS.run_step(options, attempt)

    def step_in_pool(self, name: str, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        return self.step(name, lambda: self.runtime.pool.submit(work, *args, **kwargs).result())

    def step_in_transaction(self, name: str, work: Callable[[sa.Connection], T]) -> T:
        def in_transaction() -> T:
            with self.runtime.database.write() as connection:
                return work(connection)

        return self.step(name, in_transaction)

    def note(self, name: str, **values: object) -> None:
        """Set columns of the job's own row, such as `total` or `report`."""
        self.step_in_transaction(name, lambda db: update_job(db, self.job.id, **values))

    def start_jobs(self, job_ids: Sequence[str]) -> None:
        """Enqueue jobs that an earlier step stored."""

        def enqueue() -> None:
            with self.runtime.database.read() as connection:
                found = find_jobs(connection, jobs.c.id.in_(job_ids))
            # In a thread of its own, or DBOS would take them for children of this workflow.
            with ThreadPoolExecutor(1) as outside:
                list(outside.map(self.runtime.enqueue, reversed(found)))

        if job_ids:
            self.step("enqueue", enqueue)

    def announce_and_wait(self, event: str) -> bool:
        """Run the jobs that this event triggers, and fail if one does. False if there are none."""
        job_ids = self.step_in_transaction(
            "announce", lambda db: [each.id for each in triggers.fire(db, self.job, event)]
        )
        self.start_jobs(job_ids)
        for job_id in job_ids:
            self.step("wait", self._wait_for, job_id)
        return bool(job_ids)

    def _wait_for(self, job_id: str) -> None:
        while True:
            with self.runtime.database.read() as connection:
                other = get_job(connection, job_id)
            if other.state == State.FAILED:
                raise ConflictError("hook-failed", f"{other.module} failed: {other.error}")
            if other.state == State.COMPLETE:
                return
            self.runtime.stopping.wait(0.1)
            self._leave_if_stopping()
            self._fail_if_cancelled()

    def each_chunk(
        self,
        name: str,
        count: int,
        work: Callable[[int], T],
        keep: Callable[[sa.Connection, Job, T], None],
        refine: Callable[[int, T], T] = lambda _index, result: result,
    ) -> None:
        """Do `work(index)` in the pool, several at a time, and `keep` each result exactly once.

        Results are kept in order. `refine` sees each first, in this process, outside the
        transaction.
        """
        pool, ahead = self.runtime.pool, dict[int, Future[T]]()

        def one_chunk(index: int) -> None:
            for coming in range(index, min(count, index + pool.size + 1)):
                if coming not in ahead:
                    ahead[coming] = pool.submit(work, coming)
            try:
                result = refine(index, ahead.pop(index).result())
            except Exception:
                ahead.clear()  # a dead worker takes all pending results with it
                raise
            with self.runtime.database.write() as connection:
                job = get_job(connection, self.job.id)
                # A crash between this commit and the step's own record brings us here twice.
                if job.checkpoint != f"{name}:{index}":
                    keep(connection, job, result)
                    update_job(connection, job.id, checkpoint=f"{name}:{index}")

        for index in range(count):
            self.step(name, one_chunk, index)

    def _fail_if_cancelled(self) -> None:
        if self.can_be_cancelled:
            with self.runtime.database.read() as connection:
                if get_job(connection, self.job.id).cancelled:
                    raise ConflictError("job-cancelled", "It was cancelled.")

    def _leave_if_stopping(self) -> None:
        if self.runtime.stopping.is_set():
            raise Interrupted
