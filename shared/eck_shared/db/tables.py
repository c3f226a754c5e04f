"""The tables that the gateway and all services share."""

import sqlalchemy as sa

from eck_shared.db.database import Moment

metadata = sa.MetaData()

# Facts about this installation, such as its internal secret.
installation = sa.Table(
    "installation",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("value", sa.Text, nullable=False),
)

processes = sa.Table(
    "processes",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("host", sa.Text, nullable=False),
    sa.Column("seen", Moment, nullable=False),
    sa.Column("addresses", sa.JSON, nullable=False),  # by service
    sa.Column("works", sa.Boolean, nullable=False),  # whether it takes jobs
)

providers = sa.Table(
    "providers",
    metadata,
    sa.Column("code", sa.Text, primary_key=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("created", Moment, nullable=False),
)

# What providers save by name: validation profiles, templates, mappings. Every version is kept.
documents = sa.Table(
    "documents",
    metadata,
    sa.Column("provider", sa.Text, primary_key=True),
    sa.Column("kind", sa.Text, primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("version", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("created", Moment, nullable=False),
    sa.Column("content", sa.LargeBinary),  # None marks a deletion
)

triggers = sa.Table(
    "triggers",
    metadata,
    sa.Column("event", sa.Text, primary_key=True),
    sa.Column("provider", sa.Text, primary_key=True),
    sa.Column("set_code", sa.Text, primary_key=True),
    sa.Column("module", sa.Text, primary_key=True),
    sa.Column("action", sa.Text, primary_key=True),
)
