"""The tables that the gateway and all services share."""

import sqlalchemy as sa

from eck_shared.db.database import Id, Moment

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

jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("number", Id, primary_key=True),  # order of arrival
    sa.Column("id", sa.Text, nullable=False, unique=True),
    sa.Column("module", sa.Text, nullable=False),
    sa.Column("provider", sa.Text, nullable=False),
    sa.Column("set_code", sa.Text, nullable=False),
    sa.Column("action", sa.Text, nullable=False),
    sa.Column("params", sa.JSON, nullable=False),
    sa.Column("request_id", sa.Text, nullable=False),
    sa.Column("state", sa.Text, nullable=False),
    sa.Column("attempt", sa.Integer, nullable=False),
    sa.Column("cancelled", sa.Boolean, nullable=False),
    sa.Column("checkpoint", sa.Text),  # the last chunk whose result was stored
    sa.Column("total", sa.Integer),
    sa.Column("succeeded", sa.Integer, nullable=False),
    sa.Column("failed", sa.Integer, nullable=False),
    sa.Column("report", sa.JSON, nullable=False),
    sa.Column("error", sa.Text),
    sa.Column("queued", Moment, nullable=False),
    sa.Column("started", Moment),
    sa.Column("finished", Moment),
    sa.Column("runner", sa.Text),  # a token of the only run that may still write
    sa.Index("jobs_by_set", "provider", "module", "set_code", "number"),
    sa.Index("jobs_by_state", "state", "number"),
    sqlite_autoincrement=True,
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
