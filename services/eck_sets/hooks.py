"""Waits for the curation that a set has asked for, on arrival and before a commit."""

import sqlalchemy as sa

from eck_profiles.summary import Summary
from eck_sets.passes import SetRun
from eck_sets.tables import amendments, records
from eck_shared.jobs import State
from eck_shared.tables import jobs

ARRIVAL, BEFORE_COMMIT = "arrival", "before-commit"


def run_hooks(work: SetRun, event: str) -> None:
    """A hook amends like any caller, so its jobs queue behind this one. Here they are done now."""
    job = work.run.job
    if not work.run.announce_and_wait(event):
        return
    own = work.report()
    queued = sa.select(jobs.c.id).filter_by(
        provider=job.provider, set_code=job.set_code, state=State.QUEUED
    )
    touched = sa.select(amendments.c.record_id).where(amendments.c.job_id.in_(queued))
    work.convert_again(work.new_pass(event, own_records=True), records.c.id.in_(touched))
    summary = Summary.from_json(own["summary"]) if "summary" in own else Summary()
    counts = {"total": summary.total, "succeeded": summary.accepted, "failed": summary.rejected}
    work.run.note("hooks", report=own | {"after_hooks": work.report()["summary"]}, **counts)
