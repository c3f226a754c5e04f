"""The tables of sets and their records."""

import sqlalchemy as sa

from eck_shared.db.database import Id, Moment

metadata = sa.MetaData()


def _partial_index(name: str, *columns: str, where: str) -> sa.Index:
    return sa.Index(name, *columns, sqlite_where=sa.text(where), postgresql_where=sa.text(where))


sets = sa.Table(
    "sets",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("provider", sa.Text, nullable=False),
    sa.Column("code", sa.Text, nullable=False),
    sa.Column("description", sa.Text),
    sa.Column("created", Moment, nullable=False),
    sa.Column("oai_domain", sa.Text, nullable=False),  # fixed, as OAI identifiers hold it
    sa.Column("options", sa.JSON, nullable=False),
    sa.Column("formats", sa.JSON, nullable=False),
    sa.Column("live_commit", Id, nullable=False),  # 0 before the first
    sa.Column("push_collection", sa.Text),
    sa.Column("alias", sa.Text, unique=True),  # another handle, such as 123/4
    sa.Column("local_fields", sa.JSON, nullable=False),  # source paths by name
    sa.UniqueConstraint("provider", "code", name="sets_by_handle"),
)

# The sets whose records were ever mapped into each set.
set_links = sa.Table(
    "set_links",
    metadata,
    sa.Column("target_id", Id, primary_key=True, autoincrement=False),
    sa.Column("owner_id", Id, primary_key=True, autoincrement=False),
)

# What the contract's `edit` keeps for a provider.
provider_details = sa.Table(
    "provider_details",
    metadata,
    sa.Column("provider", sa.Text, primary_key=True),
    sa.Column("europeana_id", sa.Text),
    sa.Column("sword_url", sa.Text),
    sa.Column("username", sa.Text),
    sa.Column("password", sa.Text),
    sa.Column("on_behalf_of", sa.Text),
    sa.Column("push_format", sa.Text, nullable=False),
)

selections = sa.Table(
    "selections",
    metadata,
    sa.Column("set_id", Id, primary_key=True, autoincrement=False),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("query", sa.Text, nullable=False),
)

# The working side: a row for each record that ever came in. `StoredRecord` explains the columns.
records = sa.Table(
    "records",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("set_id", Id, nullable=False),
    sa.Column("key", sa.Text, nullable=False),
    sa.Column("stray", sa.Boolean, nullable=False, key="unkeyed"),
    sa.Column("state", sa.Text, nullable=False),
    sa.Column("pending", sa.Boolean, nullable=False),
    sa.Column("updated", Moment, nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("last_version", sa.Integer, nullable=False),
    sa.Column("next_version", sa.Integer),
    sa.Column("next_digest", sa.Text),
    sa.Column("live_version", sa.Integer),
    sa.Column("live_digest", sa.Text),
    sa.Column("source_digest", sa.Text, nullable=False),
    sa.Column("fingerprint", sa.Text, nullable=False),
    sa.Column("file", sa.Text, nullable=False),
    sa.Column("line", sa.BigInteger, nullable=False),
    sa.Column("identifiers", sa.JSON, nullable=False),
    sa.Column("persistent_id", sa.Text),
    sa.Column("europeana_digest", sa.Text),
    sa.Column("trace", sa.Text, key="match_digest"),
    sa.Column("title", sa.Text),
    sa.Column("content_tier", sa.Integer),
    sa.Column("metadata_tier", sa.Text),
    sa.Column("tiers_estimated", sa.Boolean, nullable=False),
    sa.Column("causes", sa.Text, nullable=False),
    sa.Column("arrived_in", sa.Text, nullable=False),
    sa.Column("named_in", sa.Text, nullable=False),
    sa.Column("shown_in", sa.Text, nullable=False),
    sa.Column("gone_from", sa.Text, nullable=False),
    sa.Column("signature", sa.Text),
    sa.UniqueConstraint("set_id", "key", name="records_by_key"),
    sa.Index("records_by_signature", "set_id", "signature"),
    sa.Index("records_by_set", "set_id", "id"),
    sa.Index("records_by_europeana_id", "set_id", "europeana_digest"),
    sa.Index(
        "records_by_pid",
        "persistent_id",
        postgresql_using="hash",  # a B-tree refuses long values
        sqlite_where=sa.text("persistent_id IS NOT NULL"),
    ),
    _partial_index("strays_by_trace", "set_id", "match_digest", where="trace IS NOT NULL"),
    _partial_index("records_to_commit", "set_id", "id", where="next_version IS NOT NULL"),
)

# Every state that a record was ever in. A deletion has no source. `versions.py` packs the blobs.
versions = sa.Table(
    "versions",
    metadata,
    sa.Column("record_id", Id, primary_key=True, autoincrement=False),
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("created", Moment, nullable=False),
    sa.Column("job_id", sa.Text, nullable=False),
    sa.Column("lido_tail", sa.Integer, nullable=False),
    sa.Column("edm", sa.LargeBinary),
    sa.Column("oai_dc", sa.LargeBinary),
    sa.Column("lido", sa.LargeBinary),
    sa.Column("verdict", sa.LargeBinary),
    sa.Column("source", sa.LargeBinary),
)

# What each record's working version can be found by. `words` has a full-text index.
search = sa.Table(
    "search",
    metadata,
    sa.Column("record_id", Id, primary_key=True, autoincrement=False),
    sa.Column("first_year", sa.Integer),
    sa.Column("last_year", sa.Integer),
    sa.Column("words", sa.Text, nullable=False),
)

# Hashes of each record's titles, to find the repeated ones.
titles = sa.Table(
    "titles",
    metadata,
    sa.Column("record_id", Id, primary_key=True, autoincrement=False),
    sa.Column("digest", sa.BigInteger, primary_key=True, autoincrement=False),
    sa.Column("set_id", Id, nullable=False),
    sa.Index("titles_by_digest", "set_id", "digest", "record_id"),
    sqlite_with_rowid=False,
)

# Running counts per set, so that a report costs the same for any number of records.
tallies = sa.Table(
    "tallies",
    metadata,
    sa.Column("set_id", Id, primary_key=True, autoincrement=False),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("records", sa.BigInteger, nullable=False),
)

# How often each cause occurs in each block of 512 record ids, to find a rare one without a scan.
CAUSE_BLOCK = 512
cause_blocks = sa.Table(
    "cause_blocks",
    metadata,
    sa.Column("set_id", Id, primary_key=True, autoincrement=False),
    sa.Column("cause", sa.Text, primary_key=True),
    sa.Column("block", Id, primary_key=True, autoincrement=False),  # record id // CAUSE_BLOCK
    sa.Column("records", sa.BigInteger, nullable=False),
)

amendments = sa.Table(
    "amendments",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("record_id", Id, nullable=False),
    sa.Column("change", sa.JSON, nullable=False),
    sa.Column("origin", sa.Text, nullable=False),
    sa.Column("created", Moment, nullable=False),
    sa.Column("job_id", sa.Text, nullable=False),
    sa.Column("undone", Moment),
    sa.Column("moved_in", sa.Text, nullable=False),  # the pass that carried it to a new key
    sa.Index("amendments_by_record", "record_id", "id"),
    sa.Index("amendments_by_job", "job_id"),
)

commits = sa.Table(
    "commits",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("set_id", Id, nullable=False),
    sa.Column("closing_since", Moment),  # set only while it is being published
    sa.Column("sequence", sa.BigInteger),  # order of publication, across all sets
    sa.Column("datestamp", Moment),
    sa.Column("changes", sa.Integer, nullable=False),
    sa.Column("records", sa.Integer, nullable=False),
    sa.Column("tombstones", sa.Integer, nullable=False),
    sa.Column("options", sa.JSON, nullable=False),
    sa.Index("commits_by_set", "set_id", "id"),
    sa.Index("commits_in_order", "sequence"),
    sqlite_autoincrement=True,
)

# The live side. A row counts from its commit until the one that supersedes it, so moving a set's
# `live_commit` publishes any number of staged rows at once.
feed = sa.Table(
    "feed",
    metadata,
    sa.Column("commit_id", Id, primary_key=True, autoincrement=False),
    sa.Column("record_id", Id, primary_key=True, autoincrement=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("deleted", sa.Boolean, nullable=False),
    sa.Column("superseded_by", Id),
    sa.Column("shown_in", sa.Text, nullable=False),
    sa.Column("gone_from", sa.Text, nullable=False),
    sa.Index("feed_by_record", "record_id", "commit_id"),
    sqlite_with_rowid=False,
)


def live_at(commit: int | sa.ColumnElement[int]) -> sa.ColumnElement[bool]:
    """The rows of `feed` that a set showed once this commit of it was published."""
    not_yet_superseded = feed.c.superseded_by.is_(None) | (feed.c.superseded_by > commit)
    return (feed.c.commit_id <= commit) & not_yet_superseded
