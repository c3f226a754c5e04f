"""Queries on the live side. Lists go by commit and then by record, so any page costs the same."""

import re
from collections.abc import Container, Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple
from urllib.parse import quote, unquote

import sqlalchemy as sa

from eck_sets.store import is_version, output_columns, output_in, records
from eck_sets.store.sets import RecordSet, sets
from eck_sets.store.tables import commits, feed, ids_in, lists_any, live_at, set_links, versions
from eck_shared.db.database import Query, Row

_COMMITS_AT_ONCE = 200
_CLOSING_SINCE = sa.select(sa.func.min(commits.c.closing_since)).where(commits.c.sequence.is_(None))
_IDENTIFIER = re.compile(r"oai:([^:]+):([^/]+)/([^/]+)/(.+)")


class Identifier(NamedTuple):
    """`oai:DOMAIN:PROVIDER/SET/KEY`, with the key percent-encoded."""

    domain: str
    provider: str
    set_code: str
    key: str

    def __str__(self) -> str:
        return f"oai:{self.domain}:{self.provider}/{self.set_code}/{quote(self.key, safe='/:')}"


def read_identifier(text: str) -> Identifier | None:
    if not (match := _IDENTIFIER.fullmatch(text)):
        return None
    key = unquote(match[4])
    return None if "\0" in key else Identifier(match[1], match[2], match[3], key)


class Item(NamedTuple):
    identifier: Identifier
    datestamp: datetime
    deleted: bool
    payload: bytes | None
    set_id: int  # its owner
    shown_in: set[int]
    gone_from: set[int]
    position: tuple[int, int] = (0, 0)  # its commit's sequence, and its record's id

    def seen_from(self, set_ids: Container[int]) -> "Item | None":
        """The item as harvesters of these sets see it: deleted, if it was mapped out of them."""
        if self.set_id in set_ids or any(each in set_ids for each in self.shown_in):
            return self
        left = {each for each in self.gone_from if each in set_ids}
        return self._replace(deleted=True, payload=None, shown_in=left) if left else None


class Scope(NamedTuple):
    sets: list[RecordSet]  # those asked for
    other_owners: list[RecordSet]  # sets whose records were ever mapped into those
    start: datetime | None
    end: datetime | None

    @property
    def ids(self) -> set[int]:
        return {each.id for each in self.sets}

    def commits(self) -> list[sa.ColumnElement[bool]]:
        owners = [each.id for each in (*self.sets, *self.other_owners)]
        conditions = [commits.c.set_id.in_(owners), commits.c.changes > 0]
        conditions += [commits.c.datestamp >= self.start] if self.start else []
        conditions += [commits.c.datestamp <= self.end] if self.end else []
        return [commits.c.sequence.is_not(None), *conditions]

    def mapped_in(self) -> sa.ColumnElement[bool]:
        return lists_any(feed.c.shown_in + feed.c.gone_from, self.ids)


def links(connection: sa.Connection) -> Sequence[Row]:
    """(target, owner) of each pair of sets between which records were ever mapped."""
    return connection.execute(sa.select(set_links)).all()


def count_items(connection: sa.Connection, scope: Scope) -> int:
    if not (scope.start or scope.end or scope.other_owners):
        live = commits.c.id.in_([each.live_commit for each in scope.sets])
        total = sa.select(sa.func.sum(commits.c.records + commits.c.tombstones)).where(live)
        return int(connection.scalar(total) or 0)
    joined = commits.join(sets, sets.c.id == commits.c.set_id)
    joined = joined.join(feed, feed.c.commit_id == commits.c.id)
    query = sa.select(sa.func.count()).select_from(joined).where(live_at(sets.c.live_commit))
    if scope.other_owners:
        query = query.where(sets.c.id.in_(scope.ids) | scope.mapped_in())
    return connection.execute(query.where(*scope.commits())).scalar_one()


def list_items(
    connection: sa.Connection, scope: Scope, after: tuple[int, int], target: str | None, limit: int
) -> Iterator[Item]:
    """A record that changes during a harvest moves to the end of the list, so none is missed."""
    owners, asked_for = {each.id: each for each in (*scope.sets, *scope.other_owners)}, scope.ids
    for commit in _commits_from(connection, scope, after[0]):
        owner, query = owners[commit.set_id], _rows_of_commit(target)
        parameters = {"commit": commit.id, "live": owner.live_commit, "limit": limit}
        parameters["after"] = after[1] if commit.sequence == after[0] else 0
        query = query if owner.id in asked_for else query.where(scope.mapped_in())
        for row in connection.execute(query, parameters).all():
            identifier = Identifier(owner.oai_domain, owner.provider, owner.code, row.key)
            item = _item(row, identifier, commit.datestamp, owner.id, target)
            item = item._replace(position=(commit.sequence, row.record_id))
            if seen := item.seen_from(asked_for):
                yield seen
                limit -= 1
        if not limit:
            return


def _item(
    row: Row, identifier: Identifier, datestamp: datetime, set_id: int, target: str | None
) -> Item:
    payload = output_in(row, target) if target else None
    mappings = ids_in(row.shown_in), ids_in(row.gone_from)
    return Item(identifier, datestamp, row.deleted, payload, set_id, *mappings)


def _commits_from(connection: sa.Connection, scope: Scope, sequence: int) -> Iterator[Row]:
    query = sa.select(commits.c.id, commits.c.set_id, commits.c.sequence, commits.c.datestamp)
    query = query.where(*scope.commits()).order_by(commits.c.sequence).limit(_COMMITS_AT_ONCE)
    while rows := connection.execute(query.where(commits.c.sequence >= sequence)).all():
        yield from rows
        sequence = rows[-1].sequence + 1


def _with_output(query: Query, target: str | None) -> Query:
    if target is None:
        return query
    joined = query.join(versions, is_version(feed.c.record_id, feed.c.version))
    return joined.add_columns(*output_columns(target))


@cache
def _rows_of_commit(target: str | None) -> Query:
    query = (
        sa.select(feed, records.c.key)
        .select_from(feed.join(records, records.c.id == feed.c.record_id))
        .where(feed.c.commit_id == sa.bindparam("commit"), live_at(sa.bindparam("live")))
        .where(feed.c.record_id > sa.bindparam("after"))
        .order_by(feed.c.record_id)
        .limit(sa.bindparam("limit", type_=sa.Integer))
    )
    return _with_output(query, target)


@cache
def _row_of_record(target: str | None) -> Query:
    joined = (
        sets.join(records, records.c.set_id == sets.c.id)
        .join(feed, feed.c.record_id == records.c.id)
        .join(commits, commits.c.id == feed.c.commit_id)
    )
    named = (sets.c.oai_domain, sets.c.provider, sets.c.code, records.c.key)
    query = (
        sa.select(feed, sets.c.formats, commits.c.set_id, commits.c.datestamp)
        .select_from(joined)
        .where(
            *(c == sa.bindparam(name) for c, name in zip(named, Identifier._fields, strict=True))
        )
        .where(live_at(sets.c.live_commit))
    )
    return _with_output(query, target)


def find_item(
    connection: sa.Connection, identifier: Identifier, target: str | None
) -> tuple[Item, list[str]] | None:
    """A live record or tombstone, and the formats that its set offers."""
    row = connection.execute(_row_of_record(target), identifier._asdict()).first()
    if row is None:
        return None
    return _item(row, identifier, row.datestamp, row.set_id, target), row.formats


def earliest_datestamp(connection: sa.Connection) -> datetime | None:
    """No record is older than the first set."""
    return connection.execute(sa.select(sa.func.min(sets.c.created))).scalar()


def closing_since(connection: sa.Connection) -> datetime | None:
    """The earliest datestamp that a commit which is not yet visible can get."""
    return connection.execute(_CLOSING_SINCE).scalar()
