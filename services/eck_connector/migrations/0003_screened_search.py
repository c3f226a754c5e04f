"""Searches leave out what is hidden. No entity counts as indexed, so each is indexed again."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "connector_indexed",
        sa.Column("entity", ID, nullable=False),
        sa.Column("shown", sa.JSON(), nullable=True),
        sa.ForeignKeyConstraint(["entity"], ["connector_entities.number"]),
        sa.PrimaryKeyConstraint("entity"),
    )
    op.create_table(
        "connector_set_states",
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("set_code", sa.Text(), nullable=False),
        sa.Column("options", sa.JSON(), nullable=False),
        sa.Column("since", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("provider", "set_code"),
    )
