"""The gateway's tables: what lets a caller in."""

import sqlalchemy as sa

from eck_shared.db.database import Moment

metadata = sa.MetaData()

keys = sa.Table(
    "keys",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("owner", sa.Text, nullable=False),  # a provider's code, or "*" for the operator
    sa.Column("digest", sa.Text, nullable=False, unique=True),
    sa.Column("created", Moment, nullable=False),
    sa.Column("revoked", Moment),
)

addresses = sa.Table(
    "addresses",
    metadata,
    sa.Column("provider", sa.Text, primary_key=True),
    sa.Column("network", sa.Text, primary_key=True),
)
