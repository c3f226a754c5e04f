"""Tables as lines of JSON, which either kind of database can take in."""

import json
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from itertools import islice
from typing import Any

import sqlalchemy as sa

from eck_shared.db.upgrades import upgrade

_ROWS_AT_ONCE = 200
_Convert = Callable[[Any], Any]


def tables_at(revisions: Mapping[str, str]) -> list[sa.Table]:
    """The tables as these revisions left them, without the indexes that rebuild themselves."""
    metadata = sa.MetaData()
    with sa.create_engine("sqlite://", poolclass=sa.NullPool).begin() as scratch:
        upgrade(scratch, revisions)
        listed = scratch.exec_driver_sql("PRAGMA main.table_list")
        names = [row.name for row in listed if row.type == "table"]
        metadata.reflect(scratch, only=[n for n in names if not n.startswith(("sqlite_", "eck_"))])
    return metadata.sorted_tables


def write_rows(connection: sa.Connection, table: sa.Table) -> Iterator[bytes]:
    # JSON goes as its text, so that null and NULL stay two things.
    columns = (sa.cast(c, sa.Text) if isinstance(c.type, sa.JSON) else c for c in table.c)
    query = sa.select(*columns).execution_options(yield_per=_ROWS_AT_ONCE)
    for row in connection.execute(query):
        yield json.dumps(tuple(row), default=_as_text).encode() + b"\n"


def _as_text(value: bytes | datetime) -> str:
    return value.isoformat() if isinstance(value, datetime) else b64encode(value).decode()


def read_rows(connection: sa.Connection, table: sa.Table, lines: Iterable[bytes]) -> None:
    typed = {column.name: _type_of(column) for column in table.c}
    insert = sa.table(table.name, *(sa.column(name, typed[name][0]) for name in typed)).insert()
    rows = (
        {
            name: None if value is None else typed[name][1](value)
            for name, value in zip(typed, json.loads(line), strict=True)
        }
        for line in lines
    )
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        connection.execute(insert, some)
    if connection.dialect.name == "postgresql":
        _continue_numbering(connection, table)


def _type_of(column: sa.Column[Any]) -> tuple[sa.types.TypeEngine[Any] | None, _Convert]:
    if isinstance(column.type, sa.LargeBinary):
        return sa.LargeBinary(), b64decode
    if isinstance(column.type, sa.DateTime):
        return sa.DateTime(), datetime.fromisoformat
    return None, lambda value: value


def _continue_numbering(connection: sa.Connection, table: sa.Table) -> None:
    for key in table.primary_key:
        if sequence := connection.scalar(sa.func.pg_get_serial_sequence(table.name, key.name)):
            connection.execute(sa.select(sa.func.setval(sequence, sa.func.max(key))))
