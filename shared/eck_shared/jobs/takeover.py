"""Takes over the jobs of dead processes, so that every stored job ends."""

import logging
from collections.abc import Container
from datetime import timedelta
from functools import partial

from dbos import DBOS

from eck_shared import clock
from eck_shared.db.heartbeat import Heartbeat, live_processes
from eck_shared.jobs.runtime import Runtime
from eck_shared.jobs.store import UNFINISHED, State, find_jobs, jobs, update_job

log = logging.getLogger("eck.jobs")

_GIVEN_UP = ("ERROR", "MAX_RECOVERY_ATTEMPTS_EXCEEDED")
_KEEP_WORKFLOWS = timedelta(days=1)
_workflows = partial(DBOS.list_workflows, load_input=False, load_output=False)


class Takeover:
    def __init__(
        self, runtime: Runtime, heartbeat: Heartbeat, modules: list[str], running: Container[str]
    ) -> None:
        self._runtime, self._heartbeat = runtime, heartbeat
        self._modules, self._running = modules, running
        self._idle_before: set[str] = set()

    def sweep(self) -> None:
        if not self._runtime.stopping.is_set():
            self._recover()
            self._enqueue_stored_jobs()
            self._count_helpers()
            self._forget_old_workflows()

    def _recover(self) -> None:
        # List workflows before processes: a process registers before it takes one, so a new process
        # is never mistaken for a dead one.
        pending = _workflows(status="PENDING")
        if dead := {str(each.executor_id) for each in pending} - self._heartbeat.remove_dead():
            log.info("taking over the work of %d ended processes", len(dead))
            DBOS.recover_workflows(sorted(dead))
            for module in self._modules:
                DBOS.wake_queue(module)
        own = (each.workflow_id for each in pending if each.executor_id == self._heartbeat.id)
        idle = {workflow_id for workflow_id in own if workflow_id not in self._running}
        if dropped := idle & self._idle_before:  # idle in one sweep only: it may be starting
            DBOS.resume_workflows(sorted(dropped))
        self._idle_before = idle - dropped

    def _enqueue_stored_jobs(self) -> None:
        """A process may have died between storing a job and enqueueing it."""
        wanted = jobs.c.module.in_(self._modules), jobs.c.state.in_(UNFINISHED)
        if not (unfinished := self._runtime.database.reading(find_jobs, *wanted)):
            return
        ids = [job.workflow_id for job in unfinished[-1000:]]
        states = {each.workflow_id: each.status for each in _workflows(workflow_ids=ids)}
        for job in reversed(unfinished[-1000:]):
            if job.workflow_id not in states:
                self._runtime.enqueue(job)
            elif states[job.workflow_id] in _GIVEN_UP:
                error = "It was broken off again and again. The server's log has the cause."
                with self._runtime.database.write() as connection:
                    if find_jobs(connection, jobs.c.state.in_(UNFINISHED), id=job.id):
                        ending = {"state": State.FAILED, "error": error, "finished": clock.now()}
                        update_job(connection, job.id, **ending)

    def _count_helpers(self) -> None:
        if not self._runtime.database.is_sqlite:
            found = self._runtime.database.reading(live_processes, self._runtime.settings)
            self._runtime.helpers = sum(each.works for each in found) - 1

    def _forget_old_workflows(self) -> None:
        long_ago = (clock.now() - _KEEP_WORKFLOWS).isoformat()
        if old := _workflows(status="SUCCESS", completed_before=long_ago, limit=100):
            DBOS.delete_workflows([each.workflow_id for each in old])
