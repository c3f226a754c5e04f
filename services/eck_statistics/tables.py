"""The Statistics service's tables."""

import sqlalchemy as sa

from eck_shared.db.database import Id, Moment

metadata = sa.MetaData()

runs = sa.Table(
    "statistics_runs",
    metadata,
    sa.Column("number", Id, primary_key=True),
    sa.Column("module", sa.Text, nullable=False),
    sa.Column("group_name", sa.Text, nullable=False),
    sa.Column("provider", sa.Text, nullable=False),  # empty for the operator's own work
    sa.Column("started", Moment, nullable=False),
    sa.Column("day", sa.Text, nullable=False),  # 20240301, as the two databases share no function
    sa.Column("duration", sa.BigInteger, nullable=False),
    sa.Column("succeeded", sa.BigInteger, nullable=False),
    sa.Column("failed", sa.BigInteger, nullable=False),
    sa.Index("statistics_by_module", "module", "group_name", "started"),
    sa.Index("statistics_by_provider", "provider", "module", "group_name", "started"),
)

# Sums of what ECK and its operator reported, so that a scrape's cost does not grow with the runs.
totals = sa.Table(
    "statistics_totals",
    metadata,
    sa.Column("module", sa.Text, primary_key=True),
    sa.Column("group_name", sa.Text, primary_key=True),
    sa.Column("runs", sa.BigInteger, nullable=False),
    sa.Column("duration", sa.BigInteger, nullable=False),
    sa.Column("succeeded", sa.BigInteger, nullable=False),
    sa.Column("failed", sa.BigInteger, nullable=False),
)
