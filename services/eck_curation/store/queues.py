"""Named queues. An entry stays until a run that took it has completed."""

import sqlalchemy as sa

from eck_curation.record import Json
from eck_curation.store.tables import entries
from eck_shared import clock
from eck_shared.db import Row
from eck_shared.http import OPERATOR
from eck_shared.jobs.store import UNFINISHED, jobs

_WAITING = entries.c.run_id.is_(None) | entries.c.run_id.not_in(
    sa.select(jobs.c.id).where(jobs.c.state.in_(UNFINISHED))
)


def _visible(who: str) -> sa.ColumnElement[bool]:
    return sa.true() if who == OPERATOR else entries.c.provider == who


def add(
    connection: sa.Connection, /, queue: str, provider: str, submitter: str, **what: object
) -> Json:
    """`what` is the handle, the tasks and perhaps the hook."""
    new = entries.insert().values(
        queue=queue, provider=provider, submitter=submitter, submitted=clock.now(), **what
    )
    return _shown(connection.execute(new.returning(entries)).one())


def has_hook(connection: sa.Connection, queue: str, handle: str, hook: Json) -> bool:
    waiting = sa.select(entries.c.hook).filter_by(queue=queue, handle=handle).where(_WAITING)
    return hook in connection.scalars(waiting).all()


def overview(connection: sa.Connection, who: str) -> list[Json]:
    counts = sa.select(entries.c.queue, sa.func.count()).where(_visible(who)).group_by("queue")
    rows = connection.execute(counts.order_by("queue"))
    return [{"name": name, "entries": count} for name, count in rows]


def listed(connection: sa.Connection, who: str, queue: str, after: int, limit: int) -> list[Json]:
    query = sa.select(entries).filter_by(queue=queue).where(_visible(who), entries.c.number > after)
    return [_shown(row) for row in connection.execute(query.order_by("number").limit(limit))]


def take(connection: sa.Connection, who: str, queue: str, run_id: str) -> list[Json]:
    """The waiting entries, as a run's curations."""
    free = sa.select(entries).filter_by(queue=queue).where(_visible(who), _WAITING)
    rows = connection.execute(free.order_by("number").with_for_update(skip_locked=True)).all()
    if rows:
        mark = entries.update().filter_by(number=sa.bindparam("taken")).values(run_id=run_id)
        connection.execute(mark, [{"taken": row.number} for row in rows])
    return [
        {"handle": row.handle, "tasks": row.tasks, "hook": row.hook, "provider": row.provider}
        for row in rows
    ]


def finish(connection: sa.Connection, run_id: str) -> None:
    connection.execute(entries.delete().filter_by(run_id=run_id))


def _shown(row: Row) -> Json:
    return {
        "number": row.number,
        "queue": row.queue,
        "user": row.submitter,
        "submitted": clock.stamp(row.submitted),
        "id": row.handle,
        "tasks": row.tasks,
    } | ({"hook": row.hook["event"]} if row.hook else {})
