"""Entities and their versions in the database, and the lifecycle state that follows from them."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta

import sqlalchemy as sa

from eck_connector.addresses import public_token
from eck_connector.model import Entity
from eck_connector.store.tables import holdings, metadata, versions
from eck_shared import clock
from eck_shared.db import ensure_provider, save_rows, upsert
from eck_shared.db.database import Id, columns_of
from eck_shared.errors import ConflictError, NotFoundError
from eck_shared.jobs import UNFINISHED, Job, State, find_jobs

MODULE = "Connector"
_ABOUT_TO_START = timedelta(seconds=30)


@dataclass(frozen=True)
class Head:
    """What is known of an entity apart from its versions."""

    number: int
    provider: str
    id: str
    version: int  # the newest; 0 until its ingest succeeds
    set_code: str | None
    is_managed: bool
    job_id: str | None  # its last job, which decides its lifecycle state
    remarks: str


@dataclass(frozen=True)
class Version:
    head: Head
    number: int
    made: datetime
    entity: Entity


entities = sa.Table(
    "connector_entities",
    metadata,
    *columns_of(Head, sa.Column("number", Id, primary_key=True)),
    sa.UniqueConstraint("id", "provider", name="connector_entities_by_id"),
    sa.Index("connector_entities_by_set", "provider", "set_code"),
)


def find_heads(connection: sa.Connection, /, lock: bool = False, **equal: object) -> list[Head]:
    query = sa.select(entities).filter_by(**equal)
    return [Head(*row) for row in connection.execute(query.with_for_update() if lock else query)]


def get_head(connection: sa.Connection, provider: str | None, entity_id: str) -> Head:
    """Without a provider, the id must be unique among all providers."""
    owner = {"provider": provider} if provider else {}
    found = find_heads(connection, False, id=entity_id, **owner)
    if len(found) > 1:
        message = f"Several providers have an entity {entity_id!r}. Name one with ?provider=."
        raise ConflictError("provider-needed", message)
    if not found:
        raise NotFoundError("no-such-entity", f"There is no entity {entity_id!r}.")
    return found[0]


def version_of(connection: sa.Connection, head: Head, number: int | None = None) -> Version:
    if not head.version:
        message = f"The entity {head.id!r} is not ingested. Its lifecycle state says why."
        raise NotFoundError("no-such-entity", message)
    number = head.version if number is None else number
    if not 1 <= number <= head.version:
        raise NotFoundError("no-such-version", f"{head.id!r} has no version {number}.")
    query = sa.select(versions).filter_by(entity=head.number, version=number)
    row = connection.execute(query).one()
    return Version(head, number, row.made, Entity.from_json(row.content))


def get_version(
    connection: sa.Connection, provider: str | None, entity_id: str, number: int | None = None
) -> Version:
    return version_of(connection, get_head(connection, provider, entity_id), number)


def update_head(connection: sa.Connection, head: Head, **values: object) -> None:
    connection.execute(entities.update().filter_by(number=head.number).values(values))


def refuse_if_taken(connection: sa.Connection, heads: Sequence[Head]) -> None:
    """An id whose ingest failed is free again."""
    for head in heads:
        last = find_jobs(connection, id=head.job_id) if head.job_id else []
        if head.version or any(job.state in UNFINISHED for job in last):
            message = f"There is an entity {head.id!r} already. Change it with PUT."
            raise ConflictError("entity-exists", message)


def reserve(connection: sa.Connection, provider: str, entity_id: str, is_managed: bool) -> Head:
    """Reserve an id for a new entity. Returns its head, locked."""
    ensure_provider(connection, provider)
    name = {"provider": provider, "id": entity_id}
    row = name | {"version": 0, "is_managed": is_managed, "remarks": ""}
    connection.execute(upsert(connection, entities).on_conflict_do_nothing(), row)
    heads = find_heads(connection, True, **name)
    refuse_if_taken(connection, heads)
    return heads[0]


def add_version(connection: sa.Connection, head: Head, entity: Entity) -> None:
    """`head` is locked."""
    own = {"entity": head.number, "version": head.version + 1}
    connection.execute(versions.insert(), own | {"made": clock.now(), "content": asdict(entity)})
    update_head(connection, head, version=own["version"])
    held = [
        own | {"token": public_token(head.provider, head.id, sha256), "sha256": sha256}
        for sha256 in {file.sha256 for _, file in entity.files}
        if sha256
    ]
    save_rows(connection, holdings, *held)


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
