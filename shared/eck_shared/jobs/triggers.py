"""Starts one module's job after another's, without either knowing the other.

An event is `MODULE.ACTION` for a job that completed, `failed` for any that did not, or a name that
a running job announces and waits for. The triggered job gets the parameters `event` and `job`, and
belongs to the same set.
"""

import sqlalchemy as sa

from eck_shared.db import save_rows
from eck_shared.db.tables import triggers
from eck_shared.jobs.store import Job, add_job

ANY = "*"
FAILED = "failed"


def set_triggers(
    connection: sa.Connection, module: str, action: str, provider: str, set_code: str, *events: str
) -> None:
    """Run this action on just these events of the set. Provider and set can be ANY."""
    own = {"module": module, "action": action, "provider": provider, "set_code": set_code}
    connection.execute(triggers.delete().filter_by(**own))
    save_rows(connection, triggers, *(own | {"event": event} for event in set(events)))


def fire(connection: sa.Connection, job: Job, event: str) -> list[Job]:
    """Store the triggered jobs, for the caller to enqueue. No action triggers itself."""
    wanted = sa.select(triggers.c.module, triggers.c.action).distinct().filter_by(event=event)
    wanted = wanted.where(
        triggers.c.provider.in_((job.provider, ANY)), triggers.c.set_code.in_((job.set_code, ANY))
    )
    params = {"event": event, "job": job.id}
    return [
        add_job(connection, module, job.provider, job.set_code, action, params)
        for module, action in connection.execute(wanted).all()
        if (module, action) != (job.module, job.action)
    ]
