"""An entity's lifecycle state, which follows from its newest version and its last job."""

from datetime import timedelta

from eck_connector.store.entities import Head
from eck_shared import clock
from eck_shared.jobs.store import UNFINISHED, Job, State

_ABOUT_TO_START = timedelta(seconds=30)


def state_of(head: Head, job: Job | None) -> tuple[str, str]:
    """The state and its detail."""
    is_running = job is not None and job.state in UNFINISHED
    if not head.version:
        if not (job and is_running):
            return "INGEST_FAILED", (job and job.error) or "The ingest did not finish."
        if job.state == State.QUEUED and clock.now() - job.queued > _ABOUT_TO_START:
            return "NEW", "It waits for earlier ingests."
        return "INGESTING", "Its files are being read."
    stored, handle = f"Version {head.version} is stored.", f"{head.provider}/{head.set_code}"
    if is_running:
        state = "INGESTING" if head.version == 1 else "OTHER"
        return state, f"{stored} It is being passed to the set {handle}."
    in_set = ""
    if job and job.state == State.FAILED:
        in_set = f"It has not reached the set {handle}: {job.error}"
    elif job and job.report.get("gone"):
        in_set = f"The set {handle} no longer has its record."
    elif job and (errors := job.report.get("errors")):
        in_set = f"The set {handle} rejected its record: {' '.join(errors)}"
    elif job:
        in_set = f"The set {handle} accepted its record."
    return "INGESTED", " ".join(filter(None, (stored, in_set, head.remarks)))
