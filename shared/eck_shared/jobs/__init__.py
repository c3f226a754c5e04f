"""Durable jobs: their records, their steps, and the processes that run them."""

from eck_shared.jobs.async_steps import async_step, gateway_step
from eck_shared.jobs.batch_run import Result, run_batch
from eck_shared.jobs.job_run import JobRun
from eck_shared.jobs.runtime import Runtime
from eck_shared.jobs.store import UNFINISHED, Job, State, add_job, find_jobs, get_job, update_job
from eck_shared.jobs.triggers import ANY, set_triggers
