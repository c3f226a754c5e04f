"""What each target has of each record, and so what is due."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import NamedTuple

import sqlalchemy as sa

from eck_sets.push.targets import Target, push_states
from eck_sets.store import is_version, output_columns, output_in, records
from eck_sets.store.sets import sets
from eck_sets.store.tables import feed, ids_in, lists_any, live_at, set_links, versions
from eck_shared import clock
from eck_shared.db.database import Json, Query, Row, save_rows

_INTERRUPTED = "ECK stopped before the answer came."


class PushState(StrEnum):
    WAITING = "waiting"  # the next push sends it
    SENDING = "sending"
    SENT = "sent"
    FAILED = "failed"
    UNKNOWN = "unknown"  # the target may or may not have taken it
    WITHDRAWN = "withdrawn"
    STRANDED = "stranded"  # withdrawn here, with no way to tell the target


@dataclass(frozen=True)
class Delivery:
    """A row of `push_states`."""

    commit_id: int  # the commit whose version of the record was last dealt with
    state: str = PushState.WAITING
    digest: str | None = None  # of what the target is known to have
    may_be_there: bool = False
    edit_iri: str | None = None
    media_iri: str | None = None
    error: str | None = None


class Due(NamedTuple):
    record_id: int
    key: str
    payload: bytes | None  # None if it is withdrawn, and empty if it has no such format
    delivery: Delivery


def _due(connection: sa.Connection, target: Target) -> list[Query]:
    """A query for the set's own records, and one for each set that has mapped some into it."""
    other_owners = sa.select(set_links.c.owner_id).filter_by(target_id=target.set_id)
    owners = sa.select(sets).where((sets.c.id == target.set_id) | sets.c.id.in_(other_owners))
    state = (push_states.c.target_id == target.id) & (push_states.c.record_id == records.c.id)
    changed = sa.func.coalesce(push_states.c.commit_id, 0) != feed.c.commit_id
    # Without an address to replace it at, sending it again might make a duplicate.
    held_back = (push_states.c.state == PushState.UNKNOWN) & push_states.c.edit_iri.is_(None)
    joined = records.join(feed, feed.c.record_id == records.c.id).outerjoin(push_states, state)
    queries, own = [], [target.set_id]
    for owner in connection.execute(owners).all():
        is_own = owner.id == target.set_id
        gone = feed.c.deleted if is_own else feed.c.deleted | ~lists_any(feed.c.shown_in, own)
        query = sa.select(records.c.id).select_from(joined)
        query = query.where(records.c.set_id == owner.id, live_at(owner.live_commit))
        query = query.where(changed | (push_states.c.state == PushState.WAITING))
        query = query.where(gone | ~sa.func.coalesce(held_back, False))
        if not is_own:
            query = query.where(lists_any(feed.c.shown_in + feed.c.gone_from, own))
        queries.append(query if target.format in owner.formats else query.where(gone))
    return queries


def count_due(connection: sa.Connection, target: Target) -> int:
    counts = (each.with_only_columns(sa.func.count()) for each in _due(connection, target))
    return sum(connection.execute(count).scalar_one() for count in counts)


def next_due(connection: sa.Connection, target: Target, after: int, limit: int) -> list[Due]:
    """Only stored outputs of live versions are read, so nothing hidden can be among them."""
    live = feed.c.commit_id.label("live_commit"), feed.c.deleted, feed.c.shown_in
    rows: list[Row] = []
    for query in _due(connection, target):
        rows += connection.execute(
            query.join(versions, is_version(records.c.id, feed.c.version))
            .add_columns(records.c.key, records.c.set_id, *live, *output_columns(target.format))
            .add_columns(*(push_states.c[name] for name in Delivery.__dataclass_fields__))
            .where(records.c.id > after)
            .order_by(records.c.id)
            .limit(limit)
        )
    return [_as_due(row, target) for row in sorted(rows, key=lambda row: row.id)[:limit]]


def _as_due(row: Row, target: Target) -> Due:
    shown = not row.deleted and target.set_id in {row.set_id, *ids_in(row.shown_in)}
    stored = {name: getattr(row, name) for name in Delivery.__dataclass_fields__ if row.state}
    delivery = Delivery(**stored | {"commit_id": row.live_commit})
    payload = (output_in(row, target.format) or b"") if shown else None
    return Due(row.id, row.key, payload, delivery)


def keep(connection: sa.Connection, target: Target, record_id: int, delivery: Delivery) -> None:
    key = {"target_id": target.id, "record_id": record_id}
    save_rows(connection, push_states, key | asdict(delivery) | {"updated": clock.now()})


def give_up_interrupted(connection: sa.Connection, target: Target) -> int:
    under_way = push_states.update().filter_by(target_id=target.id, state=PushState.SENDING)
    lost = under_way.values(state=PushState.UNKNOWN, error=_INTERRUPTED)
    return connection.execute(lost).rowcount


def send_again(
    connection: sa.Connection, target: Target, states: Sequence[str], keys: Sequence[str] | None
) -> None:
    chosen = push_states.update().filter_by(target_id=target.id)
    chosen = chosen.where(push_states.c.state.in_(states))
    if keys is not None:
        named = sa.exists().where(records.c.id == push_states.c.record_id, records.c.key.in_(keys))
        chosen = chosen.where(named)
    connection.execute(chosen.values(state=PushState.WAITING, digest=None))


def count_states(connection: sa.Connection, target: Target) -> dict[str, int]:
    query = sa.select(push_states.c.state, sa.func.count()).filter_by(target_id=target.id)
    counts = dict(connection.execute(query.group_by(push_states.c.state)).all())
    return {state: counts.get(state, 0) for state in PushState}


def list_states(
    connection: sa.Connection, /, target: Target, after: int, limit: int, **equal: str | None
) -> Json:
    """`equal` may name a `state` and a record's `key`."""
    query = sa.select(push_states, records.c.key)
    query = query.join(records, records.c.id == push_states.c.record_id)
    query = query.where(push_states.c.target_id == target.id, push_states.c.record_id > after)
    query = query.where(*(query.selected_columns[k] == v for k, v in equal.items() if v))
    rows = connection.execute(query.order_by(push_states.c.record_id).limit(limit)).all()
    items = [
        {"id": row.key, "state": row.state, "updated": clock.stamp(row.updated)}
        | {name: value for name in ("error", "edit_iri") if (value := getattr(row, name))}
        for row in rows
    ]
    return {"items": items} | ({"next": rows[-1].record_id} if len(rows) == limit else {})
