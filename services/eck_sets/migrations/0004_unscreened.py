"""Marks the live versions that were made before private fields were withheld."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column(
        "records", sa.Column("unscreened", sa.Boolean(), nullable=False, server_default=sa.true())
    )
