"""What a running job works with: durable steps, and chunks spread over the process pool."""

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from tenacity import RetryCallState, Retrying, retry_if_exception, wait_fixed

from eck_shared import logs
from eck_shared.db.database import InDatabase, P, T
from eck_shared.errors import ConflictError
from eck_shared.jobs import store, triggers
from eck_shared.jobs.chunks import Chunks
from eck_shared.jobs.outages import is_outage
from eck_shared.jobs.runtime import Runtime
from eck_shared.jobs.store import IN_MAIN_QUEUE, UNFINISHED, Job, State, jobs

log = logging.getLogger("eck.jobs")

_WAITS_PER_WARNING = 60


class Interrupted(BaseException):
    """This run must end. Not being an Exception, this leaves the job to be resumed."""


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
        """Do idempotent work. It waits out an outage, and gets a few tries after other faults."""

        def attempt() -> T:
            logs.request_id.set(self.job.request_id)
            try:
                self.check()
                return work(*args, **kwargs)
            except Exception:
                self._leave_if_stopping()
                raise

        during_outages = Retrying(
            retry=retry_if_exception(is_outage),
            wait=wait_fixed(1),
            sleep=self.runtime.stopping.wait,  # type: ignore[arg-type]
            before_sleep=self._warn_of_outage,
        )
        result: T = self.runtime.run_step(name, lambda: during_outages(attempt))
        return result

    def step_in_pool(self, name: str, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        pool = self.runtime.slow_pool
        return self.step(name, lambda: pool.submit(work, *args, **kwargs).result())

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """A transaction that is refused if another process has taken the job over."""
        own = sa.select(jobs.c.runner).filter_by(id=self.job.id).with_for_update()
        with self.runtime.database.write() as connection:
            if connection.scalar(own) != self.job.runner:
                raise Interrupted
            yield connection

    def step_in_transaction(
        self, name: str, work: InDatabase[P, T], /, *args: P.args, **kwargs: P.kwargs
    ) -> T:
        def in_transaction() -> T:
            with self.writing() as connection:
                return work(connection, *args, **kwargs)

        return self.step(name, in_transaction)

    def note(self, name: str, **values: object) -> None:
        """Set columns of the job's own row, such as `total` or `report`."""
        self.step_in_transaction(name, store.update_job, self.job.id, **values)

    def report(self, **facts: object) -> dict[str, Any]:
        """Add to the job's report, and return all of it."""
        return self.step_in_transaction("report", store.add_to_report, self.job.id, **facts)

    def start_jobs(self, job_ids: Sequence[str]) -> None:
        """Enqueue jobs that an earlier step stored."""

        def enqueue() -> None:
            found = self.runtime.database.reading(store.find_jobs, jobs.c.id.in_(job_ids))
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
        while (other := self.runtime.database.reading(store.get_job, job_id)).state in UNFINISHED:
            self.pause()
        if other.state == State.FAILED:
            raise ConflictError("hook-failed", f"{other.module} failed: {other.error}")

    def wait_for_earlier_jobs(self, module: str, provider: str, set_code: str) -> None:
        """Inside a step: until the set's earlier jobs in the module's main queue have ended."""
        earlier = (jobs.c.number < self.job.number, jobs.c.state.in_(UNFINISHED), IN_MAIN_QUEUE)
        own = {"module": module, "provider": provider, "set_code": set_code}
        while self.runtime.database.reading(store.find_jobs, *earlier, limit=1, **own):
            self.pause()

    def pause(self) -> None:
        """Sleep between two polls, unless the job has to stop."""
        self.runtime.stopping.wait(0.1)
        self.check()

    def check(self) -> None:
        """For a long step to call now and then, so that a stop or a cancellation ends it."""
        self._leave_if_stopping()
        database = self.runtime.database
        if self.can_be_cancelled and database.reading(store.get_job, self.job.id).cancelled:
            raise ConflictError("job-cancelled", "It was cancelled.")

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
        chunks = Chunks(self.runtime, self.job.id, count, work)

        def one_chunk(index: int) -> None:
            result = refine(index, chunks.result(index))
            with self.writing() as connection:
                job = store.get_job(connection, self.job.id)
                # A crash between this commit and the step's own record brings us here twice.
                if job.checkpoint != f"{name}:{index}":
                    keep(connection, job, result)
                    store.update_job(connection, job.id, checkpoint=f"{name}:{index}")

        with closing(chunks):
            for index in range(count):
                self.step(name, one_chunk, index)

    def _warn_of_outage(self, state: RetryCallState) -> None:
        if state.outcome and state.attempt_number % _WAITS_PER_WARNING == 1:
            log.warning("job %s waits: %s", self.job.id, state.outcome.exception())

    def _leave_if_stopping(self) -> None:
        if self.runtime.stopping.is_set():
            raise Interrupted


Action = Callable[[JobRun], None]
