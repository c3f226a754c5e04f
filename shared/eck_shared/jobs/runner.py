"""Runs jobs as DBOS workflows: those of one set in order of arrival, other sets' beside them."""

import logging
import secrets
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any

import sqlalchemy as sa
from dbos import DBOS, SetEnqueueOptions, SetWorkflowID, StepOptions
from dbos import error as dbos_error

from eck_shared import clock, logs
from eck_shared.db.heartbeat import Heartbeat
from eck_shared.errors import EckError
from eck_shared.jobs import chunks, triggers
from eck_shared.jobs.job_run import Action, Interrupted, JobRun
from eck_shared.jobs.outages import is_outage
from eck_shared.jobs.runtime import Runtime
from eck_shared.jobs.store import UNFINISHED, Job, State, find_jobs, get_job, queue_of, update_job
from eck_shared.jobs.takeover import Takeover

log = logging.getLogger("eck.jobs")

# DBOS resumes only work of the same version, and jobs must finish after an upgrade.
_APPLICATION_VERSION = "1"
_JOBS_AT_ONCE = 16
_HELP_QUEUE = "chunks"


class Runner:
    """One to a process. `actions` maps each module that runs here to its actions by name."""

    def __init__(self, runtime: Runtime, actions: Mapping[str, Mapping[str, Action]]) -> None:
        self._runtime = runtime
        self._actions = actions
        self._queues = {queue_of(module, name) for module in actions for name in actions[module]}
        self._running: set[str] = set()

        def run_job(job_id: str) -> None:
            self._run_workflow(partial(self._run, job_id))

        def help_with(job_id: str, name: str, start: int, stop: int) -> None:
            self._run_workflow(partial(chunks.help_with, runtime, job_id, name, start, stop))

        self._workflow = DBOS.workflow(name="run_job")(run_job)
        self._help = DBOS.workflow(name="help_with")(help_with)

    def start(self, heartbeat: Heartbeat) -> None:
        runtime = self._runtime
        runtime.run_step = _run_step  # before the launch, which may resume workflows
        DBOS(
            config={
                "name": "eck",
                "system_database_url": runtime.database.url,
                "application_version": _APPLICATION_VERSION,
                "executor_id": heartbeat.id,
                "log_level": "WARNING",
                "sys_db_pool_size": 8,
            }
        )
        shares_chunks = not runtime.database.is_sqlite  # one machine has only its own cores
        DBOS.listen_queues([*self._queues, *[_HELP_QUEUE] * shares_chunks])
        DBOS.launch()
        for queue in self._queues:
            DBOS.register_queue(queue, partition_concurrency=1, worker_concurrency=_JOBS_AT_ONCE)
        if shares_chunks:
            DBOS.register_queue(_HELP_QUEUE, worker_concurrency=2, polling_interval_sec=0.3)
        runtime.enqueue, runtime.ask_for_help = self._enqueue, self._ask_for_help
        takeover = Takeover(runtime, heartbeat, list(self._actions), self._running)
        takeover.sweep()
        heartbeat.after_each_beat = takeover.sweep

    def stop(self) -> None:
        DBOS.destroy()

    def _enqueue(self, job: Job) -> None:
        """Enqueueing a job twice does no harm."""
        queue = queue_of(job.module, job.action)
        with (
            SetWorkflowID(job.workflow_id),
            SetEnqueueOptions(queue_partition_key=f"{job.provider}/{job.set_code}"),
        ):
            DBOS.enqueue_workflow(queue, self._workflow, job.id)
        if queue in self._queues:
            DBOS.wake_queue(queue)

    def _ask_for_help(self, *which: Any) -> None:
        with ThreadPoolExecutor(1) as outside:  # or DBOS would take it for a child workflow
            outside.submit(DBOS.enqueue_workflow, _HELP_QUEUE, self._help, *which).result()

    def _run_workflow(self, work: Callable[[], None]) -> None:
        """A workflow that an outage ends stays pending, for `Takeover` to start again."""
        workflow_id = str(DBOS.workflow_id)
        self._running.add(workflow_id)
        try:
            work()
        except Exception as error:
            if is_outage(error) or self._runtime.stopping.is_set():
                raise Interrupted from error
            raise
        finally:
            self._running.discard(workflow_id)

    def _run(self, job_id: str) -> None:
        with self._runtime.database.write() as connection:
            update_job(connection, job_id, runner=secrets.token_hex(8))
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
            if is_outage(error):
                raise
            ending = {"state": State.FAILED, "error": _reason(job, error)}
        run = replace(run, can_be_cancelled=False)
        run.start_jobs(run.step_in_transaction("finish", _finish, job_id, ending))
        log.info(
            "job %s: %s %s/%s %s", job.id, job.action, job.provider, job.set_code, ending["state"]
        )
        run.step("report", self._report, job_id)
        self._wake_soon(queue_of(job.module, job.action))

    def _report(self, job_id: str) -> None:
        for job in self._runtime.database.reading(find_jobs, limit=1, id=job_id):
            started, counts = job.started or job.queued, (job.succeeded, job.failed)
            self._runtime.work_log.report(job.module, job.action, job.provider, started, *counts)

    def _wake_soon(self, queue: str) -> None:
        """The set's next job can start only once this workflow is on record as finished."""

        def wake() -> None:
            if not self._runtime.stopping.is_set():
                DBOS.wake_queue(queue)

        threading.Timer(0.05, wake).start()


def _run_step(name: str, work: Callable[[], Any]) -> Any:
    options = StepOptions(
        name=name,
        retries_allowed=True,
        max_attempts=6,
        should_retry=lambda error: not isinstance(error, EckError),
    )
    return DBOS.run_step(options, work)


def _reason(job: Job, error: Exception) -> str:
    if isinstance(error, dbos_error.DBOSMaxStepRetriesExceeded):
        error = error.errors[-1]
    expected = isinstance(error, EckError)
    log.error("job %s failed: %s", job.id, error, exc_info=None if expected else error)
    return str(error) if expected else f"{type(error).__name__}: {error}"


def _finish(connection: sa.Connection, job_id: str, ending: dict[str, Any]) -> list[str]:
    """Returns the ids of the jobs that follow on this one."""
    job = get_job(connection, job_id)
    if job.state not in UNFINISHED:
        return []
    update_job(connection, job_id, finished=clock.now(), **ending)
    event = triggers.FAILED if "error" in ending else f"{job.module}.{job.action}"
    return [following.id for following in triggers.fire(connection, job, event)]
