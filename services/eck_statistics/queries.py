"""The four kinds of query, over one group or all, of one module or all."""

from collections.abc import Callable
from datetime import timedelta
from itertools import groupby

import sqlalchemy as sa

from eck_shared import clock
from eck_shared.db.database import Json, Query, Row
from eck_shared.http import Params
from eck_statistics.tables import runs, totals

ALL = "*"
_MOST_DAYS = 100_000
_MOST_ITEMS = 10_000

_PROCESSED = runs.c.succeeded + runs.c.failed
_PER_ITEM = sa.cast(runs.c.duration, sa.Double) / sa.func.nullif(_PROCESSED, 0, type_=sa.Double)
_SUMS = (
    *(sa.func.sum(runs.c[name]).label(name) for name in ("duration", "succeeded", "failed")),
    sa.func.min(_PER_ITEM).label("fastest"),
    sa.func.max(_PER_ITEM).label("slowest"),
)


def answer(
    connection: sa.Connection,
    module: str,
    group: str,
    provider: str | None,
    kind: str,
    params: Params,
) -> object:
    """Without a provider, everybody's runs count."""
    ask = _KINDS.get(kind.lower())
    if ask is None:
        return []
    visible = sa.select(runs) if provider is None else sa.select(runs).filter_by(provider=provider)

    def result(module: str, group: str) -> object:
        return ask(connection, visible.filter_by(module=module, group_name=group), params)

    if ALL not in (module, group):
        return result(module, group)
    modules = {
        name: [{"set": each, "statistics": result(name, each)} for _, each in groups]
        for name, groups in groupby(_groups(connection, visible, module, group), lambda row: row[0])
    }
    if module != ALL:
        return modules.get(module, [])
    return [{"module": name, "sets": sets} for name, sets in modules.items()]


def all_totals(connection: sa.Connection) -> list[Json]:
    names = ("module", "group", "runs", "duration", "numberSuccessful", "numberFailed")
    rows = connection.execute(sa.select(totals).order_by("module", "group_name"))
    return [dict(zip(names, row, strict=True)) for row in rows]


def _groups(connection: sa.Connection, visible: Query, module: str, group: str) -> list[Row]:
    wanted = {"module": module, "group_name": group}
    query = visible.filter_by(**{column: name for column, name in wanted.items() if name != ALL})
    names = query.with_only_columns(runs.c.module, runs.c.group_name).distinct()
    return sorted(connection.execute(names), key=tuple)


def _items(connection: sa.Connection, chosen: Query, params: Params) -> object:
    least = sa.literal(params.integer("duration", 0), sa.BigInteger)
    return _page(connection, chosen.where(runs.c.duration >= least), params)


def _slowest(connection: sa.Connection, chosen: Query, params: Params) -> object:
    least = float(params.integer("duration", 0))
    return _page(connection, chosen.where(least <= _PER_ITEM).order_by(_PER_ITEM.desc()), params)


def _page(connection: sa.Connection, query: Query, params: Params) -> list[dict[str, object]]:
    query = query.order_by(runs.c.started.desc(), runs.c.number.desc())
    query = query.limit(_within(params.integer("limit", 100), _MOST_ITEMS))
    query = query.offset(_within(params.integer("offset", 0), 2**31 - 1))
    return [{"statisticDate": _stamp(row), **_counts(row)} for row in connection.execute(query)]


def _status(connection: sa.Connection, chosen: Query, params: Params) -> object:
    return _summary(connection.execute(_recent(chosen, params).with_only_columns(*_SUMS)).one())


def _status_by_day(connection: sa.Connection, chosen: Query, params: Params) -> object:
    query = _recent(chosen, params).with_only_columns(runs.c.day, *_SUMS).group_by(runs.c.day)
    rows = connection.execute(query.order_by(runs.c.day.desc()))
    return [{"date": row.day} | _summary(row) for row in rows]


def _recent(chosen: Query, params: Params) -> Query:
    days = _within(params.integer("days", 30), _MOST_DAYS)
    return chosen.where(runs.c.started >= clock.now() - timedelta(days=days))


def _within(number: int, most: int) -> int:
    return max(0, min(number, most))


def _stamp(row: Row) -> str:
    """The one form that the Java client reads."""
    return f"{row.started.replace(tzinfo=None).isoformat(timespec='milliseconds')}+0000"


def _counts(row: Row) -> dict[str, int]:
    succeeded, failed = int(row.succeeded or 0), int(row.failed or 0)
    return {
        "duration": int(row.duration or 0),
        "numberProcessed": succeeded + failed,
        "numberSuccessful": succeeded,
        "numberFailed": failed,
    }


def _summary(row: Row) -> dict[str, int]:
    counts = _counts(row)
    average = counts["numberProcessed"] and counts["duration"] / counts["numberProcessed"]
    times = {"fastestTime": row.fastest, "slowestTime": row.slowest, "averageTime": average}
    return counts | {name: int(float(time or 0) + 0.5) for name, time in times.items()}


_KINDS: dict[str, Callable[[sa.Connection, Query, Params], object]] = {
    "items": _items,
    "slowest": _slowest,
    "status": _status,
    "statusbyday": _status_by_day,
}
