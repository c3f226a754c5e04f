"""Makes a new version, and in the same transaction the job that passes it to its set."""

from dataclasses import dataclass, field, replace

import sqlalchemy as sa

from eck_connector.mets.rights import next_change
from eck_connector.model import Entity
from eck_connector.store.entities import MODULE, Head, add_version, update_head
from eck_connector.store.tables import indexed, reviews
from eck_shared.jobs import Job, add_job

INGEST, SUPPLY = "Ingest", "Supply"


@dataclass(frozen=True)
class IngestOptions:
    """What a request asks for besides the entity. Jobs store these fields by name."""

    provider: str
    origin: str
    is_managed: bool
    set_code: str | None
    commit: bool
    record_options: list[tuple[str, str]]
    left_out: list[str] = field(default_factory=list)


def save(connection: sa.Connection, head: Head, entity: Entity, order: IngestOptions) -> Job | None:
    """`head` is locked."""
    add_version(connection, head, entity)
    connection.execute(indexed.delete().filter_by(entity=head.number))
    job = pass_to_set(connection, head, entity, order) if order.set_code else None
    remarks = f"Left out: {', '.join(order.left_out)}." if order.left_out else ""
    facts = {"set_code": order.set_code, "is_managed": order.is_managed, "remarks": remarks}
    update_head(connection, head, job_id=job and job.id, **facts)
    return job


def pass_to_set(
    connection: sa.Connection,
    head: Head,
    entity: Entity,
    order: IngestOptions,
    unattended: bool = False,
) -> Job:
    """Add the Supply job, and note the day on which rights next change. `head` is locked."""
    assert order.set_code
    connection.execute(reviews.delete().filter_by(entity=head.number))
    if day := min(filter(None, map(next_change, entity.representations)), default=None):
        again = replace(order, record_options=[])  # by then the set may have other options
        connection.execute(reviews.insert().values(entity=head.number, day=day, order=vars(again)))
    params = {"entity": head.id, "order": vars(order), "unattended": unattended}
    return add_job(connection, MODULE, head.provider, order.set_code, SUPPLY, params)
