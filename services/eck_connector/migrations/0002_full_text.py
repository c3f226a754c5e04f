"""The full-text index, which each database makes in its own way."""

from alembic import op

from eck_shared.full_text import index_statements

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for statement in index_statements(op.get_bind().dialect.name, "connector_search", "number"):
        op.execute(statement)
