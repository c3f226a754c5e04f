"""What records say of rights, fields and settings. Those stored so far are marked as outdated."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "traits",
        sa.Column("set_id", ID, nullable=False, autoincrement=False),
        sa.Column("number", sa.Integer(), nullable=False, autoincrement=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("text", sa.JSON(), nullable=False),
        sa.Column("records", sa.BigInteger(), nullable=False),
        sa.Column("failing", sa.BigInteger(), nullable=False),
        sa.Column("at_commit", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("set_id", "number"),
    )
    op.create_index("traits_by_digest", "traits", ["set_id", "digest"], unique=True)
    op.create_index("traits_by_weight", "traits", ["set_id", "kind", "failing", "records"])
    op.create_table(
        "reviews",
        sa.Column("set_id", ID, nullable=False, autoincrement=False),
        sa.Column("job_id", sa.Text(), nullable=True),
        sa.Column("done", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("set_id"),
    )
    op.add_column("records", sa.Column("traits", sa.Text(), nullable=False, server_default=""))
    op.add_column(
        "records", sa.Column("wordings", sa.Integer(), nullable=False, server_default="0")
    )
    op.add_column(
        "records", sa.Column("outdated", sa.Boolean(), nullable=False, server_default=sa.true())
    )
    op.add_column("records", sa.Column("opening", sa.Text(), nullable=True))
    _index_records("records_opening", "opening IS NOT NULL", "set_id", "opening", "id")
    _index_records("records_concerned", "outdated AND traits <> ''", "set_id", "id")
    op.execute(
        "INSERT INTO tallies (set_id, name, records) SELECT set_id, 'outdated', sum(records) "
        "FROM tallies WHERE name IN ('state:valid', 'state:error') GROUP BY set_id"
    )
    op.execute(
        "INSERT INTO reviews (set_id, done) SELECT id, false FROM sets "
        "WHERE EXISTS (SELECT 1 FROM records WHERE records.set_id = sets.id)"
    )


def _index_records(name: str, where: str, *columns: str) -> None:
    only = sa.text(where)
    op.create_index(name, "records", list(columns), sqlite_where=only, postgresql_where=only)
