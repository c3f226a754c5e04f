"""Counts the records of a set that have each field, wording, statement and setting.

These texts can be long, and there can be one for every record. So a set numbers them, and a record
lists only numbers.
"""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from enum import IntEnum, StrEnum
from typing import NamedTuple, TypeVar

import sqlalchemy as sa

from eck_profiles.model import Verdict
from eck_profiles.reports.summary import PRIVATE
from eck_sets.store.tables import reviews, traits
from eck_sets.store.versions import digest_of
from eck_shared.db import Condition, Row

T = TypeVar("T")

_AT_ONCE = 5000  # PostgreSQL and SQLite limit the parameters of a statement


class Kind(StrEnum):
    FIELD = "field"  # fails in a rejected record
    STATEMENT = "statement"  # its source and its URI, of an accepted record
    WORDING = "wording"  # fails in a record that has no statement
    SETTING = "setting"  # fails in a record that it does not match
    PRIVATE = "private"  # a finding on a private field, as JSON: code, message, fix and path
    # What converting an outdated record again would bring.
    CONCERN = "concern"
    COMING_WORDING = "coming wording"


class AtCommit(IntEnum):
    """Which records had a field when the set was last committed."""

    NONE = 0
    REJECTED = 1
    ACCEPTED = 2


class Traits(NamedTuple):
    """Those of one kind that a record has, and whether they fail in it."""

    kind: Kind
    texts: tuple[str, ...]
    fails: bool = False


def traits_of(verdict: Verdict, fields: tuple[str, ...]) -> tuple[Traits, ...]:
    is_stated = verdict.accepted and verdict.rights
    private = ((f.code, f.message, f.fix, f.path) for f in verdict.findings if f.code in PRIVATE)
    return (
        Traits(Kind.PRIVATE, tuple(dict.fromkeys(map(json.dumps, private)))),
        Traits(Kind.FIELD, fields, not verdict.accepted),
        Traits(Kind.STATEMENT, (f"{verdict.rights_from} {verdict.rights}",) if is_stated else ()),
        Traits(Kind.WORDING, verdict.wordings, not verdict.rights),
        Traits(Kind.SETTING, tuple(name for name, met in verdict.matches.items() if met)),
        Traits(Kind.SETTING, tuple(name for name, met in verdict.matches.items() if not met), True),
    )


def listed(connection: sa.Connection, set_id: int, found: Sequence[Sequence[Traits]]) -> list[str]:
    """For each record its column `traits`, such as "3 4 -7". A minus marks one that fails."""
    groups = dict.fromkeys(group for own in found for group in own if group.texts)
    texts: dict[Kind, dict[str, None]] = {}
    for group in groups:
        texts.setdefault(group.kind, {}).update(dict.fromkeys(group.texts))
    numbers = {kind: _numbers(connection, set_id, kind, own) for kind, own in texts.items()}
    written = {
        group: ("-" * group.fails)
        + (" -" if group.fails else " ").join(map(numbers[group.kind].__getitem__, group.texts))
        for group in groups
    }
    return [" ".join(written[group] for group in own if group.texts) for own in found]


def _numbers(
    connection: sa.Connection, set_id: int, kind: Kind, texts: Iterable[str]
) -> dict[str, str]:
    """A set's jobs run one at a time, so no other is giving out numbers."""
    by_digest = {digest_of(kind.encode(), t.encode(errors="surrogatepass")): t for t in texts}
    known: dict[str, int] = {}
    query = sa.select(traits.c.digest, traits.c.number).filter_by(set_id=set_id)
    for some in _batches(by_digest):
        known.update(connection.execute(query.where(traits.c.digest.in_(some))).all())
    if new := [digest for digest in by_digest if digest not in known]:
        last = connection.scalar(sa.select(sa.func.max(traits.c.number)).filter_by(set_id=set_id))
        known.update((digest, at) for at, digest in enumerate(new, (last or 0) + 1))
        blank = {"set_id": set_id, "kind": kind, "records": 0, "failing": 0, "at_commit": 0}
        rows = [blank | {"number": known[d], "digest": d, "text": by_digest[d]} for d in new]
        connection.execute(traits.insert(), rows)
    return {text: str(known[digest]) for digest, text in by_digest.items()}


def count(connection: sa.Connection, set_id: int, changes: Mapping[str, int]) -> None:
    """`changes` says how many more records have each value of the column `traits`."""
    signed: Counter[str] = Counter()
    for column, more in changes.items():
        if more > 0:
            signed.update(dict.fromkeys(column.split(), more) if more > 1 else column.split())
        elif more:
            signed.subtract(dict.fromkeys(column.split(), -more))
    numbers = {abs(int(each)) for each, more in signed.items() if more}
    rows = [
        {"of": n, "more": signed[str(n)] + signed[str(-n)], "failed": signed[str(-n)]}
        for n in sorted(numbers)
    ]
    if not rows:
        return
    connection.execute(
        traits.update()
        .where(traits.c.set_id == set_id, traits.c.number == sa.bindparam("of"))
        .values(
            records=traits.c.records + sa.bindparam("more"),
            failing=traits.c.failing + sa.bindparam("failed"),
        ),
        rows,
    )
    unused = traits.delete().filter_by(set_id=set_id, records=0, at_commit=AtCommit.NONE)
    for some in _batches([row["of"] for row in rows if row["more"] < 0]):
        connection.execute(unused.where(traits.c.number.in_(some)))


def note_commit(connection: sa.Connection, set_id: int, is_whole: bool) -> None:
    """The working side is committed. Unless all its fields are known, none is taken for gone."""
    fields = (traits.c.set_id == set_id, traits.c.kind == Kind.FIELD)
    if is_whole:
        connection.execute(traits.delete().where(*fields, traits.c.records == 0))
        connection.execute(reviews.update().filter_by(set_id=set_id).values(done=True))
    is_accepted = traits.c.records > traits.c.failing
    now = sa.case((is_accepted, int(AtCommit.ACCEPTED)), else_=int(AtCommit.REJECTED))
    unpublished = traits.c.at_commit != int(AtCommit.ACCEPTED)
    connection.execute(traits.update().where(*fields, unpublished).values(at_commit=now))


def note_published(connection: sa.Connection, set_id: int, columns: Iterable[str]) -> None:
    """The fields of these records are published, whatever becomes of the others."""
    numbers = {abs(int(each)) for column in set(columns) for each in column.split()}
    mark = traits.update().filter_by(set_id=set_id, kind=Kind.FIELD)
    for some in _batches(numbers):
        chosen = mark.where(traits.c.number.in_(some))
        connection.execute(chosen.values(at_commit=int(AtCommit.ACCEPTED)))


def heaviest(
    connection: sa.Connection, set_id: int, kind: Kind, limit: int, *conditions: Condition
) -> Sequence[Row]:
    """Those that fail in most records come first, then those that most records have."""
    query = sa.select(traits).filter_by(set_id=set_id, kind=kind).where(*conditions)
    order = traits.c.failing.desc(), traits.c.records.desc()
    return connection.execute(query.order_by(*order).limit(limit)).all()


def _batches(items: Collection[T]) -> Iterator[list[T]]:
    every = list(items)
    return (every[start : start + _AT_ONCE] for start in range(0, len(every), _AT_ONCE))
