"""Reads records from a set's working side."""

from collections.abc import Sequence

import sqlalchemy as sa

from eck_sets.store.record_store import LISTED, RecordState, records
from eck_sets.store.sets import RecordSet
from eck_sets.store.tables import versions
from eck_sets.store.versions import is_version
from eck_shared.db import Condition, Row
from eck_shared.errors import NotFoundError

Rows = Sequence[Row]


def record_page(
    connection: sa.Connection,
    set_id: int,
    *conditions: Condition,
    after: int = 0,
    limit: int = 500,
    blobs: Sequence[str] = (),
    version: sa.ColumnElement[int] = records.c.version,
    backwards: bool = False,
) -> Rows:
    """Rows of `records` in order of first arrival, with these columns of one of their versions."""
    query = sa.select(records, *(versions.c[name] for name in blobs))
    if blobs:
        query = query.join(versions, is_version(records.c.id, version))
    query = query.where(records.c.set_id == set_id, records.c.id > after, LISTED, *conditions)
    order = records.c.id.desc() if backwards else records.c.id
    return connection.execute(query.order_by(order).limit(limit)).all()


def count_records(connection: sa.Connection, set_id: int, *conditions: Condition) -> int:
    query = sa.select(sa.func.count()).where(records.c.set_id == set_id, LISTED, *conditions)
    return connection.execute(query).scalar_one()


def get_record(
    connection: sa.Connection,
    record_set: RecordSet,
    key: str,
    blobs: Sequence[str] = (),
    deleted_too: bool = False,
) -> Row:
    query = sa.select(records, *(versions.c[name] for name in blobs))
    query = query.join(versions, is_version(records.c.id, records.c.version))
    query = query.where(records.c.set_id == record_set.id, records.c.key == key)
    if (row := connection.execute(query).first()) is None:
        raise NotFoundError("no-such-record", f"{record_set.handle} has no record {key!r}.")
    if row.state == RecordState.DELETED and not deleted_too:
        raise NotFoundError("record-deleted", f"The record {key!r} has been deleted.")
    return row
