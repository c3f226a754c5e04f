"""Queries on the live side. Lists go by commit and then by record, so any page costs the same."""

from collections.abc import Iterator
from datetime import datetime
from functools import cache
from typing import NamedTuple

import sqlalchemy as sa

from eck_sets.oai.identifiers import Identifier
from eck_sets.sets import RecordSet
from eck_sets.tables import commits, feed, live_at, records, sets, versions
from eck_sets.versions import is_version, output_columns, output_in
from eck_shared.database import Query, Row

_COMMITS_AT_ONCE = 200


class Item(NamedTuple):
    identifier: Identifier
    datestamp: datetime
    deleted: bool
    payload: bytes | None
    position: tuple[int, int]  # its commit's sequence, and its record's id


class Scope(NamedTuple):
    sets: list[RecordSet]
    start: datetime | None
    end: datetime | None

    def commits(self) -> list[sa.ColumnElement[bool]]:
        conditions = [commits.c.set_id.in_([each.id for each in self.sets]), commits.c.changes > 0]
        conditions += [commits.c.datestamp >= self.start] if self.start else []
        conditions += [commits.c.datestamp <= self.end] if self.end else []
        return [commits.c.sequence.is_not(None), *conditions]


def count_items(connection: sa.Connection, scope: Scope) -> int:
    if not (scope.start or scope.end):
        live = commits.c.id.in_([each.live_commit for each in scope.sets])
        total = sa.select(sa.func.sum(commits.c.records + commits.c.tombstones)).where(live)
        return int(connection.scalar(total) or 0)
    joined = commits.join(sets, sets.c.id == commits.c.set_id).join(
        feed, feed.c.commit_id == commits.c.id
    )
    query = sa.select(sa.func.count()).select_from(joined)
    return int(connection.scalar(query.where(*scope.commits(), live_at(sets.c.live_commit))) or 0)


def list_items(
    connection: sa.Connection, scope: Scope, after: tuple[int, int], target: str | None, limit: int
) -> Iterator[Item]:
    """A record that changes during a harvest moves to the end of the list, so none is missed."""
    by_id = {each.id: each for each in scope.sets}
    for commit in _commits_from(connection, scope, after[0]):
        record_set = by_id[commit.set_id]
        place = (record_set.oai_domain, record_set.provider, record_set.code)
        parameters = {"commit": commit.id, "live": record_set.live_commit, "limit": limit}
        parameters["after"] = after[1] if commit.sequence == after[0] else 0
        for row in connection.execute(_rows_of_commit(target), parameters).all():
            payload = output_in(row, target) if target else None
            position = (commit.sequence, row.record_id)
            yield Item(
                Identifier(*place, row.key), commit.datestamp, row.deleted, payload, position
            )
            limit -= 1
        if not limit:
            return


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
        sa.select(feed.c.record_id, feed.c.deleted, records.c.key)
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
        sa.select(sets.c.formats, commits.c.datestamp, feed.c.deleted)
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
    payload = output_in(row, target) if target else None
    return Item(identifier, row.datestamp, row.deleted, payload, (0, 0)), row.formats


def earliest_datestamp(connection: sa.Connection) -> datetime | None:
    """No record is older than the first set."""
    moment: datetime | None = connection.scalar(sa.select(sa.func.min(sets.c.created)))
    return moment


def closing_since(connection: sa.Connection) -> datetime | None:
    """The earliest datestamp that a commit which is not yet visible can get."""
    query = sa.select(sa.func.min(commits.c.closing_since)).where(commits.c.sequence.is_(None))
    moment: datetime | None = connection.scalar(query)
    return moment
