"""A set and its settings."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

import sqlalchemy as sa

from eck_profiles.mapping import keys
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import TARGETS
from eck_sets.store.record_store import records
from eck_sets.store.tables import metadata, provider_details, tallies, versions
from eck_sets.store.versions import is_version, source_in
from eck_shared import clock
from eck_shared.db import checked_code, ensure_provider
from eck_shared.db.database import Id, Json, columns_of, upsert
from eck_shared.errors import ConflictError, NotFoundError

MODULE = "SetManager"
REVIEW = "Review"  # the one job that nobody asks for, and that is no part of a set's history
_KEYS_COMPARED = 250


@dataclass(frozen=True)
class RecordSet:
    id: int
    provider: str
    code: str
    description: str | None
    created: datetime
    oai_domain: str  # fixed, as OAI identifiers hold it
    options: Json
    formats: list[str]
    live_commit: int  # 0 before the first
    push_collection: str | None
    alias: str | None  # another handle, such as 123/4
    local_fields: dict[str, str]  # source paths by name

    @property
    def handle(self) -> str:
        return f"{self.provider}/{self.code}"

    @property
    def record_options(self) -> RecordOptions:
        return self.options_with(())

    def options_with(self, typed: Iterable[tuple[str, str]]) -> RecordOptions:
        options = RecordOptions.from_json(self.options).updated(typed)
        base_uri = options.base_uri or f"urn:eck:{self.provider}:{self.code}:"
        return replace(options, base_uri=base_uri)


sets = sa.Table(
    "sets",
    metadata,
    *columns_of(
        RecordSet,
        sa.Column("id", Id, primary_key=True),
        sa.Column("live_commit", Id, nullable=False),
        sa.Column("alias", sa.Text, unique=True),
    ),
    sa.UniqueConstraint("provider", "code", name="sets_by_handle"),
)


def find_sets(connection: sa.Connection, /, **equal: object) -> list[RecordSet]:
    query = sa.select(sets).filter_by(**equal).order_by(sets.c.provider, sets.c.code)
    return [RecordSet(*row) for row in connection.execute(query)]


def get_set(connection: sa.Connection, provider: str, code: str) -> RecordSet:
    if found := find_sets(connection, provider=provider, code=code):
        return found[0]
    raise NotFoundError("no-such-set", f"There is no set {provider}/{code}.")


def set_named(connection: sa.Connection, handle: str) -> RecordSet:
    """By `provider/set`, or else by its alias."""
    provider, _, code = handle.partition("/")
    by_code = find_sets(connection, provider=provider, code=code)
    if found := by_code or find_sets(connection, alias=handle):
        return found[0]
    raise NotFoundError("no-such-set", f"There is no set {handle}.")


def ensure_set(
    connection: sa.Connection, provider: str, code: str, description: str | None, oai_domain: str
) -> RecordSet:
    ensure_provider(connection, provider)
    given = {"provider": provider, "code": checked_code("set", code), "description": description}
    fixed = {"created": clock.now(), "oai_domain": oai_domain}
    blank = {"options": {}, "formats": list(TARGETS), "live_commit": 0, "local_fields": {}}
    connection.execute(upsert(connection, sets).on_conflict_do_nothing(), given | fixed | blank)
    return get_set(connection, provider, code)


def update_set(connection: sa.Connection, /, set_id: int, **values: object) -> None:
    connection.execute(sets.update().where(sets.c.id == set_id).values(values))


def details_of(connection: sa.Connection, provider: str) -> Json:
    row = connection.execute(sa.select(provider_details).filter_by(provider=provider)).first()
    blank = dict.fromkeys(provider_details.c.keys()) | {"provider": provider, "push_format": "LIDO"}
    return row._asdict() if row else blank


def tallies_of(connection: sa.Connection, set_id: int) -> dict[str, int]:
    query = sa.select(tallies.c.name, tallies.c.records).where(tallies.c.records > 0)
    return dict(connection.execute(query.filter_by(set_id=set_id)).all())


def changes_identifiers(before: RecordOptions, after: RecordOptions) -> bool:
    """Whether identifiers may change, judged by the options alone."""
    return before.base_uri != after.base_uri or keys.may_change(before, after)


def _changes_published(
    connection: sa.Connection, record_set: RecordSet, after: RecordOptions
) -> bool:
    """Whether published identifiers change. Tries the oldest and newest records, not all."""
    before = record_set.record_options
    if before.base_uri != after.base_uri:
        return True
    if not keys.may_change(before, after):
        return False
    published = (
        sa.select(versions.c.source)
        .join(records, is_version(records.c.id, records.c.live_version))
        .where(records.c.set_id == record_set.id, records.c.live_digest.is_not(None))
        .limit(_KEYS_COMPARED)
    )
    ends = (published.order_by(records.c.id), published.order_by(records.c.id.desc()))
    rows = [row for query in ends for row in connection.execute(query)]
    return keys.would_change(before, after, map(source_in, rows))


def guard_identifiers(
    connection: sa.Connection, record_set: RecordSet, options: RecordOptions
) -> None:
    """Europeana takes a record with a new identifier for a new record, and old links break."""
    published = tallies_of(connection, record_set.id).get("live", 0)
    if published and _changes_published(connection, record_set, options):
        raise ConflictError(
            "identifiers-would-change",
            f"This changes the identifiers of what {record_set.handle} has published "
            f"({published:,} so far), and links to those records will break. To go on, give "
            "--yes (confirm=yes over HTTP).",
        )
