"""The Connector's tables."""

import sqlalchemy as sa

from eck_shared.db.database import Id, Moment

metadata = sa.MetaData()
_ENTITY = "connector_entities.number"  # that table stands beside `entities.Head`

# Rows are only ever added.
versions = sa.Table(
    "connector_versions",
    metadata,
    sa.Column("entity", Id, sa.ForeignKey(_ENTITY), primary_key=True),
    sa.Column("version", sa.Integer, primary_key=True),
    sa.Column("made", Moment, nullable=False),
    sa.Column("content", sa.JSON, nullable=False),
)

# The next day on which an embargo or grant changes which of an entity's files are public.
reviews = sa.Table(
    "connector_reviews",
    metadata,
    sa.Column("entity", Id, sa.ForeignKey(_ENTITY), primary_key=True),
    sa.Column("day", sa.Date, nullable=False, index=True),
    sa.Column("order", sa.JSON, nullable=False),
)

# What is in the store, or on its way there. Its row is the lock for adding and removing it.
contents = sa.Table("connector_contents", metadata, sa.Column("sha256", sa.Text, primary_key=True))

# The content that any version of an entity names.
holdings = sa.Table(
    "connector_holdings",
    metadata,
    sa.Column("token", sa.Text, primary_key=True),  # in its public address
    sa.Column("entity", Id, sa.ForeignKey(_ENTITY), nullable=False, index=True),
    sa.Column("sha256", sa.Text, nullable=False, index=True),
    sa.Column("version", sa.Integer, nullable=False),  # the last that names it
)

# The content that an unfinished ingest is storing.
claims = sa.Table(
    "connector_claims",
    metadata,
    sa.Column("sha256", sa.Text, primary_key=True),
    sa.Column("ingest", sa.Text, primary_key=True),
    sa.Column("made", Moment, nullable=False),
)

# A row for each entity, representation and file of the newest versions.
search = sa.Table(
    "connector_search",
    metadata,
    sa.Column("number", Id, primary_key=True),
    sa.Column("entity", Id, sa.ForeignKey(_ENTITY), nullable=False, index=True),
    sa.Column("provider", sa.Text, nullable=False),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("id", sa.Text, nullable=False, index=True),
    sa.Column("representation", sa.Text),
    sa.Column("filename", sa.Text),
    sa.Column("mimetype", sa.Text),
    sa.Column("size", sa.BigInteger),
    sa.Column("sha256", sa.Text),
    sa.Column("words", sa.Text, nullable=False),
    sa.Index("connector_search_in_order", "kind", "provider", "entity", "number"),
)

# The entities whose rows in `search` are up to date.
indexed = sa.Table(
    "connector_indexed",
    metadata,
    sa.Column("entity", Id, sa.ForeignKey(_ENTITY), primary_key=True),
    sa.Column("shown", sa.JSON),  # the entity without what is hidden, if anything is
)

# The options under which a set's entities are indexed, and from when to ask for its amendments.
set_states = sa.Table(
    "connector_set_states",
    metadata,
    sa.Column("provider", sa.Text, primary_key=True),
    sa.Column("set_code", sa.Text, primary_key=True),
    sa.Column("options", sa.JSON, nullable=False),
    sa.Column("since", sa.Text, nullable=False),
)
