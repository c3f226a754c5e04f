"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "connector_claims",
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("ingest", sa.Text(), nullable=False),
        sa.Column("made", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("sha256", "ingest"),
    )
    op.create_table(
        "connector_contents",
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("sha256"),
    )
    op.create_table(
        "connector_entities",
        sa.Column("number", ID, nullable=False),
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("set_code", sa.Text(), nullable=True),
        sa.Column("is_managed", sa.Boolean(), nullable=False),
        sa.Column("job_id", sa.Text(), nullable=True),
        sa.Column("remarks", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("id", "provider", name="connector_entities_by_id"),
    )
    op.create_index("connector_entities_by_set", "connector_entities", ["provider", "set_code"])
    op.create_table(
        "connector_holdings",
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("entity", ID, nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["entity"],
            ["connector_entities.number"],
        ),
        sa.PrimaryKeyConstraint("token"),
    )
    op.create_index(op.f("ix_connector_holdings_entity"), "connector_holdings", ["entity"])
    op.create_index(op.f("ix_connector_holdings_sha256"), "connector_holdings", ["sha256"])
    op.create_table(
        "connector_reviews",
        sa.Column("entity", ID, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("order", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["entity"], ["connector_entities.number"]),
        sa.PrimaryKeyConstraint("entity"),
    )
    op.create_index(op.f("ix_connector_reviews_day"), "connector_reviews", ["day"])
    op.create_table(
        "connector_search",
        sa.Column("number", ID, nullable=False),
        sa.Column("entity", ID, nullable=False),
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("representation", sa.Text(), nullable=True),
        sa.Column("filename", sa.Text(), nullable=True),
        sa.Column("mimetype", sa.Text(), nullable=True),
        sa.Column("size", sa.BigInteger(), nullable=True),
        sa.Column("sha256", sa.Text(), nullable=True),
        sa.Column("words", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["entity"],
            ["connector_entities.number"],
        ),
        sa.PrimaryKeyConstraint("number"),
    )
    op.create_index(
        "connector_search_in_order", "connector_search", ["kind", "provider", "entity", "number"]
    )
    op.create_index(op.f("ix_connector_search_entity"), "connector_search", ["entity"])
    op.create_index(op.f("ix_connector_search_id"), "connector_search", ["id"])
    op.create_table(
        "connector_versions",
        sa.Column("entity", ID, nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("made", sa.DateTime(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["entity"],
            ["connector_entities.number"],
        ),
        sa.PrimaryKeyConstraint("entity", "version"),
    )
