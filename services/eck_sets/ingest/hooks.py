"""Waits for the curation that a set has asked for, on arrival and before a commit."""

import sqlalchemy as sa

from eck_profiles.model.amendments import OBJECTIONS
from eck_profiles.reports.summary import Summary
from eck_sets.ingest.steps import SetRun
from eck_sets.store import count_records, records
from eck_sets.store.tables import amendments
from eck_shared.jobs.store import State, jobs, update_job

ARRIVAL, BEFORE_COMMIT = "arrival", "before-commit"


def run_hooks(work: SetRun, event: str) -> None:
    """Wait for the set's hooks, and apply their amendments before this job goes on.

    The Amend jobs that a hook queues would run only after this job, too late for a commit.
    """
    job = work.run.job
    if not work.run.announce_and_wait(event):
        return
    own = work.run.report()
    queued = sa.select(jobs.c.id).filter_by(
        provider=job.provider, set_code=job.set_code, state=State.QUEUED
    )
    touched = records.c.id.in_(
        sa.select(amendments.c.record_id).where(amendments.c.job_id.in_(queued))
    )
    work.convert_again(work.new_pass(event, own_records=True), touched)

    def restore_report(connection: sa.Connection) -> None:
        """The job's summary and counts stay those of its upload."""
        objected = sa.or_(*(records.c.causes.contains(f":{c.code} ") for c in OBJECTIONS.values()))
        report = own | {"objected": count_records(connection, work.set_id, touched, objected)}
        summary = Summary.from_json(own["summary"]) if "summary" in own else Summary()
        counts = {"total": summary.total, "succeeded": summary.accepted, "failed": summary.rejected}
        update_job(connection, job.id, report=report, **counts)

    work.run.step_in_transaction("hooks", restore_report)
