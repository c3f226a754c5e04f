"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "curation_entries",
        sa.Column("number", ID, nullable=False),
        sa.Column("queue", sa.Text(), nullable=False),
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("submitter", sa.Text(), nullable=False),
        sa.Column("submitted", sa.DateTime(), nullable=False),
        sa.Column("handle", sa.Text(), nullable=False),
        sa.Column("tasks", sa.JSON(), nullable=False),
        sa.Column("hook", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("run_id", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("number"),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_curation_entries_queue"), "curation_entries", ["queue"])
    op.create_table(
        "curation_results",
        sa.Column("number", ID, nullable=False),
        sa.Column("run_id", sa.Text(), nullable=False),
        sa.Column("curation", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("task", sa.Text(), nullable=False),
        sa.Column("handle", sa.Text(), nullable=False),
        sa.Column("status", sa.Integer(), nullable=False),
        sa.Column("result", sa.Text(), nullable=True),
        sa.Column("report", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("number"),
    )
    op.create_index("curation_results_by_object", "curation_results", ["run_id", "handle"])
    op.create_index("curation_results_in_order", "curation_results", ["run_id", "number"])
    op.create_table(
        "curation_sets",
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("set_code", sa.Text(), nullable=False),
        sa.Column("settings", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("provider", "set_code"),
    )
    op.create_table(
        "curation_staged",
        sa.Column("number", ID, nullable=False),
        sa.Column("run_id", sa.Text(), nullable=False),
        sa.Column("set_handle", sa.Text(), nullable=False),
        sa.Column("record", sa.Text(), nullable=False),
        sa.Column("change", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("number"),
    )
    op.create_index("curation_staged_by_record", "curation_staged", ["run_id", "record"])
    op.create_index("curation_staged_in_order", "curation_staged", ["run_id", "number"])
