"""Stores amendments, and finds those that apply to arriving records."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import sqlalchemy as sa

from eck_profiles.model.amendments import Amendment, Change, change_from_json
from eck_sets.store.record_store import records
from eck_sets.store.tables import amendments
from eck_sets.store.versions import Version
from eck_shared import clock
from eck_shared.db import Condition, Json

Move = tuple[int | None, int | None]  # a record whose key changed: its old id, and its new one


def in_force(
    connection: sa.Connection, record_ids: Iterable[int], *conditions: Condition
) -> dict[int, list[Change]]:
    query = sa.select(amendments.c.record_id, amendments.c.change).filter_by(undone=None)
    query = query.where(amendments.c.record_id.in_(record_ids), *conditions)
    found = defaultdict(list)
    for record_id, change in connection.execute(query.order_by("id")):
        found[record_id].append(change_from_json(change))
    return found


def for_arrivals(
    connection: sa.Connection, set_id: int, pass_id: str, arrivals: Sequence[Version]
) -> list[list[Change]]:
    """The amendments of each arrival: by its stored id if it has one, or else by its key."""
    keys = [each.verdict.id for each in arrivals if each.origin is None]
    holders = sa.select(records.c.key, records.c.id).where(records.c.key.in_(keys))
    ids = dict(connection.execute(holders.filter_by(set_id=set_id)).all())
    owners = [each.origin or ids.get(each.verdict.id, 0) for each in arrivals]
    found = in_force(connection, owners, amendments.c.moved_in != pass_id)
    return [found.get(owner, []) for owner in owners]


def carry_along(connection: sa.Connection, pass_id: str, moves: Sequence[Move]) -> None:
    connection.execute(
        amendments.update()
        .where(amendments.c.record_id == sa.bindparam("old"))
        .where(amendments.c.moved_in != pass_id)  # two records may swap keys
        .values(record_id=sa.bindparam("new"), moved_in=pass_id),
        [{"old": old, "new": new} for old, new in moves],
    )


def add_amendments(
    connection: sa.Connection, job_id: str, new: Sequence[tuple[int, Change, str]]
) -> None:
    """`new` is (record id, amendment, origin). One that is in force is not added again."""
    known = in_force(connection, {record_id for record_id, _, _ in new})
    made, rows = {"created": clock.now(), "job_id": job_id, "moved_in": ""}, []
    for record_id, amendment, origin in new:
        if not _is_in_effect(amendment, known[record_id]):
            known[record_id].append(amendment)
            rows.append({"record_id": record_id, "change": amendment.to_json(), "origin": origin})
    if rows:
        connection.execute(amendments.insert(), [row | made for row in rows])


def _is_in_effect(change: Change, in_order: list[Change]) -> bool:
    if change not in in_order or not isinstance(change, Amendment):
        return change in in_order
    since = in_order[len(in_order) - in_order[::-1].index(change) :]
    actions = {
        each.action for each in since if isinstance(each, Amendment) and each.field == change.field
    }
    return not actions or (actions == {change.action} == {"add"})


def undo_by_origin(connection: sa.Connection, job_id: str, made: Sequence[tuple[int, str]]) -> None:
    """`made` is (record id, origin)."""
    if made:
        connection.execute(
            amendments.update()
            .filter_by(record_id=sa.bindparam("of"), origin=sa.bindparam("by"), undone=None)
            .values(undone=clock.now(), job_id=job_id),
            [{"of": record_id, "by": origin} for record_id, origin in made],
        )


def undo_amendment(connection: sa.Connection, job_id: str, record_id: int, number: int) -> bool:
    undo = amendments.update().filter_by(id=number, record_id=record_id, undone=None)
    return bool(connection.execute(undo.values(undone=clock.now(), job_id=job_id)).rowcount)


def list_amendments(connection: sa.Connection, record_id: int) -> list[Json]:
    rows = connection.execute(sa.select(amendments).filter_by(record_id=record_id).order_by("id"))
    return [
        {"id": row.id, **{name: value for name, value in row.change.items() if name != "others"}}
        | {"origin": row.origin, "created": clock.stamp(row.created)}
        | ({"undone": clock.stamp(row.undone)} if row.undone else {})
        for row in rows
    ]
