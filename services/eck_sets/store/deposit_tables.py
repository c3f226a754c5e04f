"""What came by SWORD."""

import sqlalchemy as sa

from eck_shared.db.database import Id, Moment

metadata = sa.MetaData()

# `deposits.Deposit` explains the columns.
deposits = sa.Table(
    "deposits",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("set_id", Id, nullable=False),
    sa.Column("depositor", sa.Text, nullable=False),
    sa.Column("on_behalf_of", sa.Text),
    sa.Column("title", sa.Text),
    sa.Column("terms", sa.JSON, nullable=False),
    sa.Column("files", sa.JSON, nullable=False),
    sa.Column("in_progress", sa.Boolean, nullable=False),
    sa.Column("unprocessed", sa.Boolean, nullable=False),
    sa.Column("job_id", sa.Text),
    sa.Column("updated", Moment, nullable=False),
    sa.Index("deposits_by_set", "set_id", "id"),
)

holdings = sa.Table(
    "holdings",
    metadata,
    sa.Column("record_id", Id, primary_key=True, autoincrement=False),
    sa.Column("deposit_id", sa.Text, nullable=False),
    sa.Index("holdings_by_deposit", "deposit_id", "record_id"),
)
