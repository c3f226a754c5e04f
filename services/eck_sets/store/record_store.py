"""The only code that writes records, so that their rows, versions and tallies always agree."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from operator import attrgetter
from typing import Any

import sqlalchemy as sa

from eck_profiles.batch.collection import EUROPEANA_ID_CLASH, ID_CLASH, europeana_id
from eck_profiles.model.licences import UNDECIDED
from eck_sets.store import openness, traits
from eck_sets.store.tables import CAUSE_BLOCK, cause_blocks, metadata, search, tallies, versions
from eck_sets.store.versions import DELETION, Version, digest_of, is_version, output_in
from eck_shared import clock
from eck_shared.db.database import Condition, Id, columns_of, upsert

OPENS = "opens:"  # in the name of a tally, before a record's `opening`

_LONGEST_TITLE = 200
_CLASHES = {ID_CLASH.code, EUROPEANA_ID_CLASH.code}


class RecordState(StrEnum):
    VALID = "valid"
    ERROR = "error"
    DELETED = "deleted"


@dataclass(slots=True, eq=False)
class StoredRecord:
    """A row of `records`."""

    id: int | None
    set_id: int
    key: str
    # An unkeyed record has no id, or one that another record holds. It is kept under a made-up key
    # such as `no-id~3f2a…`, so that it can be reported and is not lost.
    unkeyed: bool = False
    state: str = RecordState.DELETED
    pending: bool = False  # it differs from the live side
    updated: datetime = field(default_factory=clock.now)
    version: int = 0  # what the working side shows
    last_version: int = 0
    next_version: int | None = None  # what the next commit publishes
    next_digest: str | None = None  # of its outputs; None for a deletion
    live_version: int | None = None
    live_digest: str | None = None
    source_digest: str = ""
    fingerprint: str = ""  # of source, outputs and findings: a new one makes a new version
    file: str = ""
    line: int = 0
    identifiers: dict[str, list[str]] = field(default_factory=dict)
    persistent_id: str | None = None
    europeana_digest: str | None = None  # of its id at Europeana, which must be unique
    match_digest: str | None = None  # if unkeyed: recognises it when it is sent again
    title: str | None = None
    content_tier: int | None = None
    metadata_tier: str | None = None
    tiers_estimated: bool = False
    causes: str = ""  # " error:code warning:code ", for LIKE
    arrived_in: str = ""  # the id of the last pass that stored this record
    named_in: str = ""  # of the last pass that had its key, even on a clashing record
    shown_in: str = ""  # the other sets that it is mapped into
    gone_from: str = ""  # the other sets that once published it, and need a tombstone
    signature: str | None = None  # an upload with the same one need not be converted
    traits: str = ""  # as `traits.listed` gives them
    wordings: int = 0  # how many of them are wordings of rights
    outdated: bool = False  # the first release judged it, which knew no wordings or private labels
    unscreened: bool = False  # its live version is the first release's, and may show private fields
    opening: str | None = None  # the live and the next statement, if the next is more open

    def tallies(self) -> Iterator[str]:
        if not self.version or (self.unkeyed and self.state == RecordState.DELETED):
            return
        yield f"state:{self.state}"
        if self.pending:
            yield f"pending:{self.state}"
        if self.live_version:
            yield "live" if self.live_digest else "tombstones"
        if self.next_version and (self.next_digest or self.live_digest):
            kind = "withdrawn" if not self.next_digest else "changed" if self.live_digest else "new"
            yield f"next:{kind}"
        if self.state == RecordState.ERROR and self.live_digest:
            yield from ["unscreened"] * (self.unscreened and not self.outdated)
            yield from ["held back but live"] * (f":{UNDECIDED.code} " in self.causes)
        if self.opening:
            yield OPENS + self.opening
        if self.state == RecordState.VALID:
            yield from (f"content:{self.content_tier}", f"metadata:{self.metadata_tier}")
            yield from ["estimated"] * self.tiers_estimated
        if self.state != RecordState.DELETED:
            yield from (f"cause:{cause}" for cause in self.causes.split())
            yield from ["outdated"] * self.outdated + ["wordings"] * self.wordings

    def cause_blocks(self) -> list[tuple[str, int]]:
        if self.id is None or self.state == RecordState.DELETED:
            return []
        return [(cause, self.id // CAUSE_BLOCK) for cause in self.causes.split()]


def _partial_index(name: str, *columns: str, where: str) -> sa.Index:
    return sa.Index(name, *columns, sqlite_where=sa.text(where), postgresql_where=sa.text(where))


_CONCERNED = "outdated AND traits <> ''"

# The working side: a row for each record that ever came in.
records = sa.Table(
    "records",
    metadata,
    *columns_of(
        StoredRecord,
        sa.Column("id", Id, primary_key=True),
        sa.Column("set_id", Id, nullable=False),
        sa.Column("stray", sa.Boolean, nullable=False, key="unkeyed"),
        sa.Column("line", sa.BigInteger, nullable=False),
        sa.Column("traits", sa.Text, nullable=False, server_default=""),
        sa.Column("wordings", sa.Integer, nullable=False, server_default="0"),
        sa.Column("outdated", sa.Boolean, nullable=False, server_default=sa.true()),
        sa.Column("unscreened", sa.Boolean, nullable=False, server_default=sa.true()),
        sa.Column("trace", sa.Text, key="match_digest"),
    ),
    sa.UniqueConstraint("set_id", "key", name="records_by_key"),
    sa.Index("records_by_signature", "set_id", "signature"),
    sa.Index("records_by_set", "set_id", "id"),
    sa.Index("records_by_europeana_id", "set_id", "europeana_digest"),
    sa.Index(
        "records_by_pid",
        "persistent_id",
        postgresql_using="hash",  # a B-tree refuses long values
        sqlite_where=sa.text("persistent_id IS NOT NULL"),
    ),
    _partial_index("strays_by_trace", "set_id", "match_digest", where="trace IS NOT NULL"),
    _partial_index("records_to_commit", "set_id", "id", where="next_version IS NOT NULL"),
    _partial_index("records_opening", "set_id", "opening", "id", where="opening IS NOT NULL"),
    _partial_index("records_concerned", "set_id", "id", where=_CONCERNED),
)
_COLUMNS = records.c.keys()
_values = attrgetter(*_COLUMNS)
# Hides the unkeyed records that were corrected or withdrawn. Their rows stay, for their versions.
LISTED = ~(records.c.unkeyed & (records.c.state == RecordState.DELETED))
PRESENT = records.c.state != RecordState.DELETED
CONCERNED = sa.text(_CONCERNED)  # an outdated record that converting again would change


def europeana_digest(about: str) -> str:
    return digest_of(europeana_id(about).encode())


class RecordStore:
    """Load entries, change them, and `flush`, all in one transaction."""

    def __init__(self, connection: sa.Connection, set_id: int, job_id: str) -> None:
        self.connection = connection
        self.set_id = set_id
        self.entries: dict[str, StoredRecord] = {}
        self._job_id = job_id
        self._as_loaded: dict[str, tuple[Any, ...]] = {}
        self._tallies: Counter[str] = Counter()
        self._blocks: Counter[tuple[str, int]] = Counter()
        self._traits: Counter[str] = Counter()
        self._new_traits: dict[StoredRecord, Sequence[traits.Traits]] = {}
        self._judged_alike: dict[StoredRecord, Version] = {}
        self._scheduled: dict[StoredRecord, bytes] = {}
        self._searchable: dict[StoredRecord, dict[str, Any]] = {}
        self._new_versions: list[tuple[StoredRecord, int, dict[str, Any]]] = []

    def load(self, *conditions: Condition, limit: int | None = None) -> list[StoredRecord]:
        query = sa.select(records).where(records.c.set_id == self.set_id, *conditions)
        if limit:
            query = query.order_by(records.c.id).limit(limit)
        found = []
        for row in self.connection.execute(query).all():
            if row.key not in self.entries:
                self.entries[row.key], self._as_loaded[row.key] = StoredRecord(*row), tuple(row)
                self._tallies.subtract(self.entries[row.key].tallies())
                self._blocks.subtract(self.entries[row.key].cause_blocks())
                self._traits[row.traits] -= 1
            found.append(self.entries[row.key])
        return found

    def entry(self, key: str) -> StoredRecord:
        """The loaded entry with this key, or a new one."""
        if key not in self.entries:
            self.entries[key] = StoredRecord(None, self.set_id, key)
        return self.entries[key]

    def put(self, entry: StoredRecord, version: Version) -> None:
        """Make this the record's working version."""
        verdict, before = version.verdict, entry.version
        output = version.output_digest if verdict.accepted else None
        fingerprint = _fingerprint(version)
        moved = (entry.file, entry.line) != (verdict.file, verdict.line)
        if fingerprint != entry.fingerprint:
            entry.version = self.add_version(entry, version.columns())
            entry.fingerprint, entry.updated = fingerprint, clock.now()
            self._searchable[entry] = version.searchable
        elif moved and not output:
            # The findings of a rejected record must point at the lines of the newest file.
            same = versions.update().where(is_version(entry.id, entry.version))
            self.connection.execute(same.values(version.columns()))
        else:
            self._judged_alike[entry] = version
        _describe(entry, version)
        self.give_traits(entry, traits.traits_of(verdict, version.fields))
        if output:
            self.schedule(entry, entry.version, version)
        elif entry.next_version == before:
            entry.next_version = entry.next_digest = None
        entry.pending = not output or entry.next_version is not None

    def give_traits(self, entry: StoredRecord, own: Sequence[traits.Traits]) -> None:
        self._new_traits[entry] = own

    def delete(self, entry: StoredRecord) -> None:
        if entry.state == RecordState.DELETED:
            return
        entry.state, entry.updated, entry.match_digest = RecordState.DELETED, clock.now(), None
        entry.europeana_digest = entry.signature = None
        entry.pending, entry.outdated = not entry.unkeyed, False
        self.give_traits(entry, ())
        if not entry.unkeyed:
            entry.version, entry.fingerprint = self.add_version(entry, DELETION), ""
            entry.next_version, entry.next_digest = entry.version, None

    def add_version(self, entry: StoredRecord, columns: dict[str, Any]) -> int:
        entry.last_version += 1
        self._new_versions.append((entry, entry.last_version, columns))
        return entry.last_version

    def schedule(self, entry: StoredRecord, number: int, version: Version) -> None:
        """Have the next commit publish this version, unless the same bytes are live."""
        unchanged = version.output_digest == entry.live_digest
        entry.next_version = None if unchanged else number
        entry.next_digest = None if unchanged else version.output_digest
        if entry.next_digest and entry.live_digest:
            self.compare_with_live(entry, output_in(version, "edm") or b"")

    def compare_with_live(self, entry: StoredRecord, next_edm: bytes) -> None:
        self._scheduled[entry] = next_edm

    def flush(self) -> None:
        """Write all changes. The store cannot be used again afterwards."""
        self._list_traits()
        self._find_openings()
        self._update_changed()
        self._insert_new()
        self._insert_versions()
        self._index()
        self._count()

    def _list_traits(self) -> None:
        """A version that is the same but for its traits keeps its number, with a new verdict."""
        columns = traits.listed(self.connection, self.set_id, list(self._new_traits.values()))
        renewed = []
        for entry, column in zip(self._new_traits, columns, strict=True):
            if column != entry.traits and (version := self._judged_alike.get(entry)):
                verdict = version.columns()["verdict"]
                renewed.append({"of": entry.id, "at": entry.version, "verdict": verdict})
            entry.traits = column
        if renewed:
            same = is_version(sa.bindparam("of"), sa.bindparam("at"))
            self.connection.execute(versions.update().where(same), renewed)

    def _find_openings(self) -> None:
        if scheduled := {entry.id: entry for entry in self._scheduled}:
            live = sa.select(records.c.id, versions.c.edm).where(records.c.id.in_(scheduled))
            live = live.join(versions, is_version(records.c.id, records.c.live_version))
            for row in self.connection.execute(live):
                entry, before = scheduled[row.id], output_in(row, "edm") or b""
                entry.opening = openness.opening(before, self._scheduled[entry])
        for entry in self.entries.values():
            if not entry.next_digest:
                entry.opening = None

    def _insert_versions(self) -> None:
        made = {"created": clock.now(), "job_id": self._job_id}
        if rows := [
            {"record_id": entry.id, "number": number, **made, **columns}
            for entry, number, columns in self._new_versions
        ]:
            self.connection.execute(versions.insert(), rows)

    def _index(self) -> None:
        if not self._searchable:
            return
        older = [entry.id for entry in self._searchable if entry.key in self._as_loaded]
        self.connection.execute(search.delete().where(search.c.record_id.in_(older)))
        rows = [{"record_id": entry.id, **columns} for entry, columns in self._searchable.items()]
        # With RETURNING the rows go in one statement. SQLite writes its full-text index out after
        # each statement, which for single rows takes several times as long.
        self.connection.execute(search.insert().returning(search.c.record_id), rows)

    def _count(self) -> None:
        for entry in self.entries.values():
            self._tallies.update(entry.tallies())
            self._blocks.update(entry.cause_blocks())
            self._traits[entry.traits] += 1
        traits.count(self.connection, self.set_id, self._traits)
        self._add(tallies, [{"name": name, "records": n} for name, n in self._tallies.items()])
        blocks = [{"cause": c, "block": at, "records": n} for (c, at), n in self._blocks.items()]
        self._add(cause_blocks, blocks)

    def _add(self, table: sa.Table, changes: list[dict[str, Any]]) -> None:
        if rows := [each | {"set_id": self.set_id} for each in changes if each["records"]]:
            insert = upsert(self.connection, table)
            total = {"records": table.c.records + insert.excluded.records}
            add = insert.on_conflict_do_update(index_elements=table.primary_key, set_=total)
            self.connection.execute(add, rows)

    def _update_changed(self) -> None:
        """Writes only the columns that changed somewhere, which spares the indexes."""
        changed, names = [], set[str]()
        for key, before in self._as_loaded.items():
            if (after := _values(self.entries[key])) != before:
                changed.append(self.entries[key])
                names.update(n for n, a, b in zip(_COLUMNS, after, before, strict=True) if a != b)
        if changed:
            rows = [{"row": e.id} | {name: getattr(e, name) for name in names} for e in changed]
            update = records.update().where(records.c.id == sa.bindparam("row"))
            self.connection.execute(update, rows)

    def _insert_new(self) -> None:
        new = [entry for entry in self.entries.values() if entry.id is None]
        if new:
            rows = [dict(zip(_COLUMNS[1:], _values(entry)[1:], strict=True)) for entry in new]
            self.connection.execute(records.insert(), rows)
            ids = sa.select(records.c.key, records.c.id).where(
                records.c.set_id == self.set_id, records.c.key.in_(entry.key for entry in new)
            )
            for key, record_id in self.connection.execute(ids):
                self.entries[key].id = record_id


def _fingerprint(version: Version) -> str:
    verdict = version.verdict
    # Messages and lines follow the record's place in its file, which is no change of the record.
    findings = " ".join(f"{f.level}:{f.code}:{f.path}" for f in verdict.findings)
    return digest_of(f"{verdict.digest} {version.output_digest} {findings}".encode())


def _describe(entry: StoredRecord, version: Version) -> None:
    verdict = version.verdict
    entry.state = RecordState.VALID if verdict.accepted else RecordState.ERROR
    entry.source_digest, entry.file, entry.line = verdict.digest, verdict.file, verdict.line
    entry.identifiers, entry.persistent_id = verdict.identifiers, verdict.persistent_id
    entry.title = verdict.titles[0][:_LONGEST_TITLE] if verdict.titles else None
    entry.content_tier, entry.metadata_tier = verdict.content_tier, verdict.metadata_tier
    entry.tiers_estimated, entry.outdated = verdict.tiers_estimated, False
    entry.wordings = len(verdict.wordings)
    is_repeatable = verdict.id and _CLASHES.isdisjoint(f.code for f in verdict.findings)
    entry.signature = version.signature if is_repeatable else None
    causes = dict.fromkeys(f"{finding.level}:{finding.code}" for finding in verdict.findings)
    entry.causes = f" {' '.join(causes)} "
    if verdict.accepted and verdict.about:
        entry.europeana_digest = europeana_digest(verdict.about)
    elif not entry.live_digest:
        entry.europeana_digest = None
