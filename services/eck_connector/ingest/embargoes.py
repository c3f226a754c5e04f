"""Passes an entity to its set again on the day that an embargo or a grant begins or ends."""

import sqlalchemy as sa

from eck_connector.ingest.versions import IngestOptions, pass_to_set
from eck_connector.store.entities import find_heads, update_head, version_of
from eck_connector.store.tables import reviews
from eck_shared import clock
from eck_shared.http.service import every
from eck_shared.jobs import UNFINISHED, Job, Runtime, find_jobs

_MOST_IN_A_ROUND = 500  # a stop waits for the round


def _review(connection: sa.Connection, number: int, is_due: sa.ColumnElement[bool]) -> Job | None:
    """The head's lock keeps out updates, and other processes that saw it due."""
    (head,) = find_heads(connection, True, number=number)
    order = connection.scalar(sa.select(reviews.c.order).where(reviews.c.entity == number, is_due))
    last = find_jobs(connection, id=head.job_id or "")
    if not order or any(job.state in UNFINISHED for job in last):
        return None
    entity = version_of(connection, head).entity
    job = pass_to_set(connection, head, entity, IngestOptions(**order), unattended=True)
    update_head(connection, head, job_id=job.id)
    return job


def _review_due(runtime: Runtime) -> None:
    is_due = reviews.c.day <= clock.now().date()
    due = sa.select(reviews.c.entity).where(is_due).limit(_MOST_IN_A_ROUND)
    for (number,) in runtime.database.rows(due):
        if job := runtime.database.writing(_review, number, is_due):
            runtime.enqueue(job)


watching = every(60, "The terms of rights records were not reviewed", _review_due)
