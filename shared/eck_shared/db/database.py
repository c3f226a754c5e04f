"""One database, SQLite or PostgreSQL, behind two kinds of transaction."""

import json
import sqlite3
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from dataclasses import fields
from datetime import UTC, datetime
from functools import partial
from types import NoneType, UnionType
from typing import Any, Concatenate, ParamSpec, TypeVar, get_args, get_origin

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from eck_shared import clock
from eck_shared.errors import BadInputError
from eck_shared.settings import Settings

# SQLite numbers rows by itself only in a column that is declared INTEGER.
Id = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_BUSY_SECONDS = 60

Row = sa.Row[*tuple[Any, ...]]
Query = sa.Select[*tuple[Any, ...]]
Condition = sa.ColumnElement[bool]
Json = dict[str, Any]
P = ParamSpec("P")
T = TypeVar("T")
InDatabase = Callable[Concatenate[sa.Connection, P], T]


class Moment(sa.TypeDecorator[datetime]):
    """A UTC time that comes back with its zone from both databases."""

    impl = sa.DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


_COLUMN_TYPES: dict[Any, Any] = {str: sa.Text, int: sa.Integer, bool: sa.Boolean, datetime: Moment}
_COLUMN_TYPES |= {dict: sa.JSON, list: sa.JSON}


class Database:
    def __init__(self, settings: Settings) -> None:
        settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.url = settings.database_url
        self.is_sqlite = self.url.startswith("sqlite")
        if not self.is_sqlite and not self.url.startswith("postgresql"):
            raise BadInputError("bad-setting", "--database takes a sqlite:// or postgresql:// URL.")
        self._engine = sa.create_engine(
            self.url,
            pool_size=8,
            max_overflow=32,
            pool_pre_ping=not self.is_sqlite,
            hide_parameters=True,
            json_serializer=partial(json.dumps, separators=(",", ":")),
            connect_args={"timeout": _BUSY_SECONDS} if self.is_sqlite else {"connect_timeout": 10},
        )
        # SQLite's own writers poll for the lock, and a busy job could starve a request.
        self._write_lock: AbstractContextManager[Any] = (
            threading.Lock() if self.is_sqlite else nullcontext()
        )
        if self.is_sqlite:
            sa.event.listen(self._engine, "connect", _prepare_sqlite)
        try:
            self._engine.connect().close()
        except sa.exc.DBAPIError as error:
            message = f"Cannot open the database {self._engine.url}: {error.orig}"
            raise BadInputError("no-database", message) from error

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """A snapshot: every query in it sees the same state."""
        with self._engine.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        with self._write_lock, self._engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:  # a machine that vanishes must not keep its locks
                connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '60s'")
            yield connection

    def reading(self, work: InDatabase[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Call one function in a snapshot."""
        with self.read() as connection:
            return work(connection, *args, **kwargs)

    def writing(self, work: InDatabase[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        with self.write() as connection:
            return work(connection, *args, **kwargs)

    def rows(self, query: Query) -> Sequence[Row]:
        return self.reading(lambda connection: connection.execute(query).all())

    def close(self) -> None:
        self._engine.dispose()


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # `read` and `write` begin transactions themselves
    with closing(connection.cursor()) as cursor:
        for pragma in ("page_size=16384", "journal_mode=WAL", "foreign_keys=ON"):
            cursor.execute(f"PRAGMA {pragma}")


def upsert(connection: sa.Connection, table: sa.Table) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that takes `on_conflict_do_update` and `on_conflict_do_nothing`."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def save_rows(connection: sa.Connection, table: sa.Table, *rows: Mapping[str, Any]) -> None:
    """Insert the rows. Where one's primary key is taken, update the columns that it names."""
    if rows:
        insert = upsert(connection, table)
        given = {name: insert.excluded[name] for name in rows[0]}
        save = insert.on_conflict_do_update(index_elements=table.primary_key, set_=given)
        connection.execute(save, list(rows))


def database_time(connection: sa.Connection) -> datetime:
    """The one clock that all machines of an installation share."""
    if connection.dialect.name == "sqlite":
        return clock.now()
    moment: datetime = connection.execute(sa.select(sa.func.clock_timestamp())).scalar_one()
    return moment.astimezone(UTC)


def columns_of(row_class: Any, *special: sa.Column[Any]) -> Iterator[sa.Column[Any]]:
    """A column for each field of a dataclass, by its type, unless `special` holds that column."""
    given = {column.key: column for column in special}
    for field in fields(row_class):
        kinds = get_args(field.type) if isinstance(field.type, UnionType) else (field.type,)
        kind = _COLUMN_TYPES[get_origin(kinds[0]) or kinds[0]]
        yield given.get(field.name, sa.Column(field.name, kind, nullable=NoneType in kinds))
