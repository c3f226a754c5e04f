"""The console's table."""

import sqlalchemy as sa

from eck_shared.db.database import Moment

metadata = sa.MetaData()

sessions = sa.Table(
    "console_sessions",
    metadata,
    sa.Column("digest", sa.Text, primary_key=True),  # of the cookie
    sa.Column("masked_key", sa.LargeBinary, nullable=False),
    sa.Column("expires", Moment, nullable=False),
)
