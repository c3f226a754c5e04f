"""Runs jobs as DBOS workflows: those of one set in order of arrival, other sets' beside them."""

import logging
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import sqlalchemy as sa
from dbos import DBOS, SetEnqueueOptions, SetWorkflowID
from dbos import error as dbos_error

from eck_shared import clock, logs, triggers
from eck_shared.errors import EckError
from eck_shared.job_run import JobRun
from eck_shared.jobs import UNFINISHED, Job, State, find_jobs, get_job, update_job
from eck_shared.runtime import Runtime
from eck_shared.tables import jobs

log = logging.getLogger("eck.jobs")

Action = Callable[[JobRun], None]

# DBOS resumes only work of the same version, and jobs must finish after an upgrade.
_APPLICATION_VERSION = "1"
_JOBS_AT_ONCE = 8


class Runner:
    """One to a process. `actions` maps each module that runs here to its actions by name."""

    def __init__(self, runtime: Runtime, actions: Mapping[str, Mapping[str, Action]]) -> None:
        self._runtime = runtime
        self._actions = actions

        def run_job(job_id: str) -> None:
            self._run(job_id)

        self._workflow = DBOS.workflow(name="run_job")(run_job)

    def start(self, executor_id: str) -> None:
        DBOS(
            config={
                "name": "eck",
                "system_database_url": self._runtime.database.url,
                "application_version": _APPLICATION_VERSION,
                "executor_id": executor_id,
                "log_level": "WARNING",
                "sys_db_pool_size": _JOBS_AT_ONCE,
            }
        )
        DBOS.listen_queues(list(self._actions))
        DBOS.launch()
        for module in self._actions:
            DBOS.register_queue(module, partition_concurrency=1, worker_concurrency=_JOBS_AT_ONCE)
        self._runtime.enqueue = self._enqueue
        with self._runtime.database.read() as connection:
            promised = find_jobs(
                connection, jobs.c.module.in_(self._actions), jobs.c.state.in_(UNFINISHED)
            )
        for job in reversed(promised):
            self._enqueue(job)

    def stop(self) -> None:
        DBOS.destroy()

    def _enqueue(self, job: Job) -> None:
        """Enqueueing a job twice does no harm."""
        with (
            SetWorkflowID(f"{job.number:012}-{job.id}-{job.attempt}"),
            SetEnqueueOptions(queue_partition_key=f"{job.provider}/{job.set_code}"),
        ):
            DBOS.enqueue_workflow(job.module, self._workflow, job.id)
        if job.module in self._actions:
            DBOS.wake_queue(job.module)

    def _run(self, job_id: str) -> None:
        with self._runtime.database.read() as connection:
            found = find_jobs(connection, limit=1, id=job_id)
        if not found:  # deleted while it waited
            return
        run = JobRun(found[0], self._runtime)
        job, ending = run.job, dict[str, Any](state=State.COMPLETE)
        logs.request_id.set(job.request_id)
        try:
            run.note("start", state=State.RUNNING, started=clock.now())
            self._actions[job.module][job.action](run)
        except Exception as error:
            cause = error
            if isinstance(error, dbos_error.DBOSMaxStepRetriesExceeded):
                cause = error.errors[-1]
            expected = isinstance(cause, EckError)
            log.error("job %s failed: %s", job.id, cause, exc_info=None if expected else cause)
            reason = str(cause) if expected else f"{type(cause).__name__}: {cause}"
            ending = {"state": State.FAILED, "error": reason}
        run = replace(run, can_be_cancelled=False)
        run.start_jobs(run.step_in_transaction("finish", partial(_finish, job_id, ending)))
        log.info(
            "job %s: %s %s/%s %s", job.id, job.action, job.provider, job.set_code, ending["state"]
        )
        run.step("report", self._report, job_id)
        self._wake_soon(job.module)

    def _report(self, job_id: str) -> None:
        with self._runtime.database.read() as connection:
            for job in find_jobs(connection, limit=1, id=job_id):
                started = job.started or job.queued
                self._runtime.work_log.report(
                    job.module, job.action, job.provider, started, job.succeeded, job.failed
                )

    def _wake_soon(self, module: str) -> None:
        """The set's next job can start only once this workflow is on record as finished."""

        def wake() -> None:
            if not self._runtime.stopping.is_set():
                DBOS.wake_queue(module)

        threading.Timer(0.05, wake).start()


def _finish(job_id: str, ending: dict[str, Any], connection: sa.Connection) -> list[str]:
    """Returns the ids of the jobs that follow on this one."""
    job = get_job(connection, job_id)
    if job.state not in UNFINISHED:
        return []
    update_job(connection, job_id, finished=clock.now(), **ending)
    event = triggers.FAILED if "error" in ending else f"{job.module}.{job.action}"
    return [following.id for following in triggers.fire(connection, job, event)]
