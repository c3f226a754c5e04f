"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "alerts",
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("set_code", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("events", sa.JSON(), nullable=False),
        sa.Column("email", sa.Text(), nullable=True),
        sa.Column("webhook", sa.Text(), nullable=True),
        sa.Column("secret", sa.Text(), nullable=True),
        sa.Column("last_sent", sa.DateTime(), nullable=True),
        sa.Column("last_error", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("provider", "set_code", "name"),
    )
    op.create_table(
        "europeana_links",
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("set_code", sa.Text(), nullable=False),
        sa.Column("dataset", sa.Text(), nullable=True),
        sa.Column("data_provider", sa.Text(), nullable=True),
        sa.Column("key", sa.Text(), nullable=True),
        sa.Column("rules", sa.JSON(), nullable=False),
        sa.Column("last_read", sa.DateTime(), nullable=True),
        sa.Column("last_job", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("provider", "set_code"),
    )
    op.create_table(
        "europeana_publications",
        sa.Column("id", ID, nullable=False),
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("set_code", sa.Text(), nullable=False),
        sa.Column("record", sa.Text(), nullable=False),
        sa.Column("local_id", sa.Text(), nullable=False),
        sa.Column("live_in", sa.Text(), nullable=True),
        sa.Column("found_in", sa.Text(), nullable=True),
        sa.Column("europeana_id", sa.Text(), nullable=True),
        sa.Column("etag", sa.Text(), nullable=True),
        sa.Column("content_tier", sa.Integer(), nullable=True),
        sa.Column("metadata_tier", sa.Text(), nullable=True),
        sa.Column("enrichment_record", sa.JSON(), nullable=True),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("provider", "set_code", "record", name="europeana_publications_once"),
    )
    op.create_index(
        "europeana_publications_by_id",
        "europeana_publications",
        ["provider", "set_code", "local_id"],
    )
    op.create_index(
        "europeana_publications_in_order", "europeana_publications", ["provider", "set_code", "id"]
    )
    op.create_table(
        "harvest_sources",
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("set_code", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("prefix", sa.Text(), nullable=False),
        sa.Column("set_spec", sa.Text(), nullable=True),
        sa.Column("commit", sa.Boolean(), nullable=False),
        sa.Column("harvested", sa.DateTime(), nullable=True),
        sa.Column("last_job", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("provider", "set_code", "name"),
    )
    op.create_table(
        "harvest_staged",
        sa.Column("number", ID, nullable=False),
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("set_code", sa.Text(), nullable=False),
        sa.Column("member", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=True),
        sa.Column("listing", sa.Integer(), nullable=False),
        sa.Column("page", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("number"),
        sa.UniqueConstraint("provider", "set_code", "member", name="harvest_staged_once"),
    )
    op.create_index("harvest_staged_in_order", "harvest_staged", ["provider", "set_code", "number"])
    op.create_table(
        "schedules",
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("set_code", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("steps", sa.JSON(), nullable=False),
        sa.Column("cron", sa.Text(), nullable=True),
        sa.Column("timezone", sa.Text(), nullable=False),
        sa.Column("every", sa.Integer(), nullable=True),
        sa.Column("source", sa.Text(), nullable=True),
        sa.Column("full", sa.Boolean(), nullable=False),
        sa.Column("paused", sa.Boolean(), nullable=False),
        sa.Column("next_run", sa.DateTime(), nullable=True),
        sa.Column("last_job", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("provider", "set_code", "name"),
    )
    op.create_index(op.f("ix_schedules_next_run"), "schedules", ["next_run"])
    op.create_table(
        "europeana_enrichments",
        sa.Column("id", ID, nullable=False),
        sa.Column("publication_id", ID, nullable=False),
        sa.Column("field", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.Column("lang", sa.Text(), nullable=True),
        sa.Column("entity", sa.JSON(), nullable=True),
        sa.Column("grounds", sa.JSON(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("found", sa.DateTime(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("decided_by", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["publication_id"],
            ["europeana_publications.id"],
        ),
        sa.PrimaryKeyConstraint("id"),
        sqlite_autoincrement=True,
    )
    op.create_index(
        op.f("ix_europeana_enrichments_publication_id"), "europeana_enrichments", ["publication_id"]
    )
