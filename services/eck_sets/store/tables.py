"""The tables of sets and their records. One whose rows have a class stands beside that class."""

from collections.abc import Iterable

import sqlalchemy as sa

from eck_shared.db.database import Id, Moment

metadata = sa.MetaData()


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

# The fields, wordings, statements and settings that a set's records have. See `traits.py`.
traits = sa.Table(
    "traits",
    metadata,
    sa.Column("set_id", Id, primary_key=True, autoincrement=False),
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("digest", sa.Text, nullable=False),  # an index refuses a long text
    sa.Column("text", sa.JSON, nullable=False),  # which can hold any character
    sa.Column("records", sa.BigInteger, nullable=False),
    sa.Column("failing", sa.BigInteger, nullable=False),
    sa.Column("at_commit", sa.Integer, nullable=False),
    sa.Index("traits_by_digest", "set_id", "digest", unique=True),
    sa.Index("traits_by_weight", "set_id", "kind", "failing", "records"),
)

# The sets that held records of the first release, each with the job that looks through those.
reviews = sa.Table(
    "reviews",
    metadata,
    sa.Column("set_id", Id, primary_key=True, autoincrement=False),
    sa.Column("job_id", sa.Text),
    sa.Column("done", sa.Boolean, nullable=False),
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


def id_list(set_ids: Iterable[int]) -> str:
    """For the columns `shown_in` and `gone_from`: text such as " 3  12 ", for LIKE to search."""
    return "".join(f" {set_id} " for set_id in sorted(set_ids))


def ids_in(listed: str) -> set[int]:
    return set(map(int, listed.split()))


def lists_any(column: sa.ColumnElement[str], set_ids: Iterable[int]) -> sa.ColumnElement[bool]:
    return sa.or_(sa.false(), *(column.contains(id_list([set_id])) for set_id in set_ids))
