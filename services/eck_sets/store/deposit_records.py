"""Which deposit brought a record last, so that replacing or deleting that one withdraws it."""

from collections.abc import Iterable, Sequence

import sqlalchemy as sa

from eck_sets.store.record_store import records
from eck_sets.store.tables import metadata
from eck_shared.db.database import Condition, Id, save_rows

holdings = sa.Table(
    "holdings",
    metadata,
    sa.Column("record_id", Id, primary_key=True, autoincrement=False),
    sa.Column("deposit_id", sa.Text, nullable=False),
    sa.Index("holdings_by_deposit", "deposit_id", "record_id"),
)


def held_by(deposit_id: str) -> Condition:
    return records.c.id.in_(sa.select(holdings.c.record_id).filter_by(deposit_id=deposit_id))


def hold(connection: sa.Connection, deposit_id: str, record_ids: Iterable[int | None]) -> None:
    rows = ({"record_id": each, "deposit_id": deposit_id} for each in set(record_ids))
    save_rows(connection, holdings, *rows)


def carry_along(connection: sa.Connection, moves: Sequence[tuple[int | None, int | None]]) -> None:
    """Keep records with their deposit when their keys change. A move is (old id, new id)."""
    holders = sa.select(holdings).where(holdings.c.record_id.in_(dict(moves)))
    deposit_of: dict[int | None, str] = dict(connection.execute(holders).all())
    for old, new in moves:
        if old in deposit_of:
            hold(connection, deposit_of[old], [new])


def release(connection: sa.Connection, deposit_id: str, pass_id: str) -> None:
    """Let go of the records that the deposit's latest pass did not bring."""
    left_out = sa.select(records.c.id).where(held_by(deposit_id), records.c.named_in != pass_id)
    connection.execute(holdings.delete().where(holdings.c.record_id.in_(left_out)))
