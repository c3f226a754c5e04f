"""Makes a new version, and in the same transaction the job that passes it to its set."""

from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sa

from eck_connector import searching
from eck_connector.entities import MODULE, Head, add_version, update_head
from eck_connector.model import Entity
from eck_shared.jobs import Job, add_job

INGEST, SUPPLY = "Ingest", "Supply"


@dataclass(frozen=True)
class Order:
    """What a request asks for besides the entity itself. It is a job's parameters, too."""

    provider: str
    origin: str
    is_managed: bool
    set_code: str | None
    commit: bool
    record_options: list[tuple[str, str]]
    left_out: list[str] = field(default_factory=list)


def save(
    connection: sa.Connection, head: Head, entity: Entity, rows: list[dict[str, Any]], order: Order
) -> Job | None:
    """`head` is locked, and `rows` are the entity's from `searching.searchable`."""
    add_version(connection, head, entity)
    searching.index(connection, head, rows)
    job = None
    if order.set_code:
        params = {"entity": head.id, "order": vars(order)}
        job = add_job(connection, MODULE, head.provider, order.set_code, SUPPLY, params)
    remarks = f"Left out: {', '.join(order.left_out)}." if order.left_out else ""
    facts = {"set_code": order.set_code, "is_managed": order.is_managed, "remarks": remarks}
    update_head(connection, head, job_id=job and job.id, **facts)
    return job
