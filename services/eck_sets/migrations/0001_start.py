"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "amendments",
        sa.Column("id", ID, nullable=False),
        sa.Column("record_id", ID, nullable=False),
        sa.Column("change", sa.JSON(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("created", sa.DateTime(), nullable=False),
        sa.Column("job_id", sa.Text(), nullable=False),
        sa.Column("undone", sa.DateTime(), nullable=True),
        sa.Column("moved_in", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("amendments_by_job", "amendments", ["job_id"])
    op.create_index("amendments_by_record", "amendments", ["record_id", "id"])
    op.create_table(
        "commits",
        sa.Column("id", ID, nullable=False),
        sa.Column("set_id", ID, nullable=False),
        sa.Column("closing_since", sa.DateTime(), nullable=True),
        sa.Column("sequence", sa.BigInteger(), nullable=True),
        sa.Column("datestamp", sa.DateTime(), nullable=True),
        sa.Column("changes", sa.Integer(), nullable=False),
        sa.Column("records", sa.Integer(), nullable=False),
        sa.Column("tombstones", sa.Integer(), nullable=False),
        sa.Column("options", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sqlite_autoincrement=True,
    )
    op.create_index("commits_by_set", "commits", ["set_id", "id"])
    op.create_index("commits_in_order", "commits", ["sequence"])
    op.create_table(
        "deposits",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("set_id", ID, nullable=False),
        sa.Column("depositor", sa.Text(), nullable=False),
        sa.Column("on_behalf_of", sa.Text(), nullable=True),
        sa.Column("title", sa.Text(), nullable=True),
        sa.Column("terms", sa.JSON(), nullable=False),
        sa.Column("files", sa.JSON(), nullable=False),
        sa.Column("in_progress", sa.Boolean(), nullable=False),
        sa.Column("unprocessed", sa.Boolean(), nullable=False),
        sa.Column("job_id", sa.Text(), nullable=True),
        sa.Column("updated", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("deposits_by_set", "deposits", ["set_id", "id"])
    op.create_table(
        "feed",
        sa.Column("commit_id", ID, autoincrement=False, nullable=False),
        sa.Column("record_id", ID, autoincrement=False, nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("deleted", sa.Boolean(), nullable=False),
        sa.Column("superseded_by", ID, nullable=True),
        sa.Column("shown_in", sa.Text(), nullable=False),
        sa.Column("gone_from", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("commit_id", "record_id"),
        sqlite_with_rowid=False,
    )
    op.create_index("feed_by_record", "feed", ["record_id", "commit_id"])
    op.create_table(
        "holdings",
        sa.Column("record_id", ID, autoincrement=False, nullable=False),
        sa.Column("deposit_id", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("record_id"),
    )
    op.create_index("holdings_by_deposit", "holdings", ["deposit_id", "record_id"])
    op.create_table(
        "provider_details",
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("europeana_id", sa.Text(), nullable=True),
        sa.Column("sword_url", sa.Text(), nullable=True),
        sa.Column("username", sa.Text(), nullable=True),
        sa.Column("password", sa.Text(), nullable=True),
        sa.Column("on_behalf_of", sa.Text(), nullable=True),
        sa.Column("push_format", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("provider"),
    )
    op.create_table(
        "push_states",
        sa.Column("target_id", ID, autoincrement=False, nullable=False),
        sa.Column("record_id", ID, autoincrement=False, nullable=False),
        sa.Column("commit_id", ID, nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=True),
        sa.Column("may_be_there", sa.Boolean(), nullable=False),
        sa.Column("edit_iri", sa.Text(), nullable=True),
        sa.Column("media_iri", sa.Text(), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("updated", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("target_id", "record_id"),
    )
    op.create_index("push_states_by_state", "push_states", ["target_id", "state", "record_id"])
    op.create_table(
        "push_targets",
        sa.Column("id", ID, nullable=False),
        sa.Column("set_id", ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("collection", sa.Text(), nullable=True),
        sa.Column("sword", sa.Text(), nullable=False),
        sa.Column("format", sa.Text(), nullable=False),
        sa.Column("username", sa.Text(), nullable=True),
        sa.Column("password", sa.Text(), nullable=True),
        sa.Column("on_behalf_of", sa.Text(), nullable=True),
        sa.Column("by_contract", sa.Boolean(), nullable=False),
        sa.Column("only_when_named", sa.Boolean(), nullable=False),
        sa.Column("error", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("set_id", "name", name="push_targets_by_name"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "records",
        sa.Column("id", ID, nullable=False),
        sa.Column("set_id", ID, nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("stray", sa.Boolean(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("pending", sa.Boolean(), nullable=False),
        sa.Column("updated", sa.DateTime(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("last_version", sa.Integer(), nullable=False),
        sa.Column("next_version", sa.Integer(), nullable=True),
        sa.Column("next_digest", sa.Text(), nullable=True),
        sa.Column("live_version", sa.Integer(), nullable=True),
        sa.Column("live_digest", sa.Text(), nullable=True),
        sa.Column("source_digest", sa.Text(), nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("file", sa.Text(), nullable=False),
        sa.Column("line", sa.BigInteger(), nullable=False),
        sa.Column("identifiers", sa.JSON(), nullable=False),
        sa.Column("persistent_id", sa.Text(), nullable=True),
        sa.Column("europeana_digest", sa.Text(), nullable=True),
        sa.Column("trace", sa.Text(), nullable=True),
        sa.Column("title", sa.Text(), nullable=True),
        sa.Column("content_tier", sa.Integer(), nullable=True),
        sa.Column("metadata_tier", sa.Text(), nullable=True),
        sa.Column("tiers_estimated", sa.Boolean(), nullable=False),
        sa.Column("causes", sa.Text(), nullable=False),
        sa.Column("arrived_in", sa.Text(), nullable=False),
        sa.Column("named_in", sa.Text(), nullable=False),
        sa.Column("shown_in", sa.Text(), nullable=False),
        sa.Column("gone_from", sa.Text(), nullable=False),
        sa.Column("signature", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("set_id", "key", name="records_by_key"),
    )
    op.create_index("records_by_europeana_id", "records", ["set_id", "europeana_digest"])
    op.create_index(
        "records_by_pid",
        "records",
        ["persistent_id"],
        postgresql_using="hash",
        sqlite_where=sa.text("persistent_id IS NOT NULL"),
    )
    op.create_index("records_by_set", "records", ["set_id", "id"])
    op.create_index("records_by_signature", "records", ["set_id", "signature"])
    op.create_index(
        "records_to_commit",
        "records",
        ["set_id", "id"],
        sqlite_where=sa.text("next_version IS NOT NULL"),
        postgresql_where=sa.text("next_version IS NOT NULL"),
    )
    op.create_index(
        "strays_by_trace",
        "records",
        ["set_id", "trace"],
        sqlite_where=sa.text("trace IS NOT NULL"),
        postgresql_where=sa.text("trace IS NOT NULL"),
    )
    op.create_table(
        "search",
        sa.Column("record_id", ID, autoincrement=False, nullable=False),
        sa.Column("first_year", sa.Integer(), nullable=True),
        sa.Column("last_year", sa.Integer(), nullable=True),
        sa.Column("words", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("record_id"),
    )
    op.create_table(
        "selections",
        sa.Column("set_id", ID, autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("query", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("set_id", "name"),
    )
    op.create_table(
        "set_links",
        sa.Column("target_id", ID, autoincrement=False, nullable=False),
        sa.Column("owner_id", ID, autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("target_id", "owner_id"),
    )
    op.create_table(
        "sets",
        sa.Column("id", ID, nullable=False),
        sa.Column("provider", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=True),
        sa.Column("created", sa.DateTime(), nullable=False),
        sa.Column("oai_domain", sa.Text(), nullable=False),
        sa.Column("options", sa.JSON(), nullable=False),
        sa.Column("formats", sa.JSON(), nullable=False),
        sa.Column("live_commit", ID, nullable=False),
        sa.Column("push_collection", sa.Text(), nullable=True),
        sa.Column("alias", sa.Text(), nullable=True),
        sa.Column("local_fields", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("alias"),
        sa.UniqueConstraint("provider", "code", name="sets_by_handle"),
    )
    op.create_table(
        "cause_blocks",
        sa.Column("set_id", ID, autoincrement=False, nullable=False),
        sa.Column("cause", sa.Text(), nullable=False),
        sa.Column("block", ID, autoincrement=False, nullable=False),
        sa.Column("records", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("set_id", "cause", "block"),
    )
    op.create_table(
        "tallies",
        sa.Column("set_id", ID, autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("records", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("set_id", "name"),
    )
    op.create_table(
        "titles",
        sa.Column("record_id", ID, autoincrement=False, nullable=False),
        sa.Column("digest", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("set_id", ID, nullable=False),
        sa.PrimaryKeyConstraint("record_id", "digest"),
        sqlite_with_rowid=False,
    )
    op.create_index("titles_by_digest", "titles", ["set_id", "digest", "record_id"])
    op.create_table(
        "versions",
        sa.Column("record_id", ID, autoincrement=False, nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("created", sa.DateTime(), nullable=False),
        sa.Column("job_id", sa.Text(), nullable=False),
        sa.Column("lido_tail", sa.Integer(), nullable=False),
        sa.Column("edm", sa.LargeBinary(), nullable=True),
        sa.Column("oai_dc", sa.LargeBinary(), nullable=True),
        sa.Column("lido", sa.LargeBinary(), nullable=True),
        sa.Column("verdict", sa.LargeBinary(), nullable=True),
        sa.Column("source", sa.LargeBinary(), nullable=True),
        sa.PrimaryKeyConstraint("record_id", "number"),
    )
