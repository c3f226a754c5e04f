"""Finds the records of a set that repeat an earlier record's title."""

from hashlib import blake2b

import sqlalchemy as sa

from eck_profiles.batch.collection import REPEATED_TITLE, compared_titles, repeated_title
from eck_profiles.model import Verdict
from eck_sets.store import PRESENT, RecordStore, StoredRecord, records
from eck_sets.store.tables import titles
from eck_shared.db import Condition


def _digests(verdict: Verdict) -> dict[int, str]:
    return {
        int.from_bytes(blake2b(compared.encode(), digest_size=8).digest(), signed=True): title
        for compared, title in compared_titles(verdict).items()
    }


def _holders(
    connection: sa.Connection,
    set_id: int,
    verdicts: list[Verdict],
    *conditions: Condition,
) -> dict[int, str]:
    wanted = {digest for verdict in verdicts for digest in _digests(verdict)}
    holders = (
        sa.select(titles.c.digest, records.c.key)
        .join(records, records.c.id == titles.c.record_id)
        .where(titles.c.set_id == set_id, titles.c.digest.in_(wanted))
        .where(PRESENT, *conditions)
        .order_by(titles.c.record_id.desc())
    )
    return dict(connection.execute(holders).all())


def repeats(verdict: Verdict) -> list[str]:
    return [each.message for each in verdict.findings if each.code == REPEATED_TITLE.code]


def still_repeat(
    connection: sa.Connection, set_id: int, pass_id: str, verdicts: list[Verdict]
) -> list[bool]:
    """For each verdict: whether its repeated-title findings still hold within this pass."""
    holders = _holders(connection, set_id, verdicts, records.c.arrived_in == pass_id)
    return [
        repeats(verdict)
        == [
            repeated_title(verdict, title, holders[digest]).message
            for digest, title in _digests(verdict).items()
            if holders.get(digest, verdict.id) != verdict.id
        ]
        for verdict in verdicts
    ]


class Titles:
    """Only the record that used a title first holds it, so a common title costs one row."""

    def __init__(self, store: RecordStore, verdicts: list[Verdict]) -> None:
        self._store = store
        self._claims: dict[StoredRecord, list[int]] = {}
        self._holders = _holders(store.connection, store.set_id, verdicts)
        self._held_before: dict[str, set[int]] = {}
        for digest, key in self._holders.items():
            self._held_before.setdefault(key, set()).add(digest)

    def check(self, entry: StoredRecord, verdict: Verdict) -> None:
        if entry.unkeyed:
            return
        self._claims[entry], own = [], _digests(verdict)
        for given_up in self._held_before.pop(entry.key, set()) - own.keys():
            del self._holders[given_up]
        for digest, title in own.items():
            if (holder := self._holders.setdefault(digest, entry.key)) == entry.key:
                self._claims[entry].append(digest)
            else:
                verdict.findings.append(repeated_title(verdict, title, holder))

    def flush(self) -> None:
        """Call this after the store's flush, which gives new entries their ids."""
        connection, set_id = self._store.connection, self._store.set_id
        checked = [entry.id for entry in self._claims]
        connection.execute(titles.delete().where(titles.c.record_id.in_(checked)))
        if rows := [
            {"record_id": entry.id, "digest": digest, "set_id": set_id}
            for entry, digests in self._claims.items()
            for digest in digests
        ]:
            connection.execute(titles.insert(), rows)
