"""The Aggregator service's tables."""

from typing import Any

import sqlalchemy as sa

from eck_shared.db.database import Id, Moment

metadata = sa.MetaData()


def _named_in_a_set() -> list[sa.Column[Any]]:
    return [sa.Column(name, sa.Text, primary_key=True) for name in ("provider", "set_code", "name")]


sources = sa.Table(
    "harvest_sources",
    metadata,
    *_named_in_a_set(),
    sa.Column("url", sa.Text, nullable=False),
    sa.Column("prefix", sa.Text, nullable=False),
    sa.Column("set_spec", sa.Text),
    sa.Column("commit", sa.Boolean, nullable=False),
    sa.Column("harvested", Moment),  # when the last complete run began, by the repository's clock
    sa.Column("last_job", sa.Text),
)

# What a running harvest has fetched: one row for each OAI identifier, however often it came.
staged = sa.Table(
    "harvest_staged",
    metadata,
    sa.Column("number", Id, primary_key=True),
    sa.Column("provider", sa.Text, nullable=False),
    sa.Column("set_code", sa.Text, nullable=False),
    sa.Column("member", sa.Text, nullable=False),  # the identifier, as a file's name
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("content", sa.LargeBinary),
    sa.Column("listing", sa.Integer, nullable=False),  # how often the list had been started again
    sa.Column("page", sa.Integer, nullable=False),  # the first of that listing to hold it
    sa.UniqueConstraint("provider", "set_code", "member", name="harvest_staged_once"),
    sa.Index("harvest_staged_in_order", "provider", "set_code", "number"),
)

schedules = sa.Table(
    "schedules",
    metadata,
    *_named_in_a_set(),
    sa.Column("steps", sa.JSON, nullable=False),
    sa.Column("cron", sa.Text),
    sa.Column("timezone", sa.Text, nullable=False),
    sa.Column("every", sa.Integer),
    sa.Column("source", sa.Text),
    sa.Column("full", sa.Boolean, nullable=False),
    sa.Column("paused", sa.Boolean, nullable=False),
    sa.Column("next_run", Moment, index=True),
    sa.Column("last_job", sa.Text),
)

alerts = sa.Table(
    "alerts",
    metadata,
    *_named_in_a_set(),
    sa.Column("events", sa.JSON, nullable=False),
    sa.Column("email", sa.Text),
    sa.Column("webhook", sa.Text),
    sa.Column("secret", sa.Text),
    sa.Column("last_sent", Moment),
    sa.Column("last_error", sa.Text),
)

# Where at Europeana a set's records are.
links = sa.Table(
    "europeana_links",
    metadata,
    sa.Column("provider", sa.Text, primary_key=True),
    sa.Column("set_code", sa.Text, primary_key=True),
    sa.Column("dataset", sa.Text),
    sa.Column("data_provider", sa.Text),
    sa.Column("key", sa.Text),
    sa.Column("rules", sa.JSON, nullable=False),
    sa.Column("last_read", Moment),
    sa.Column("last_job", sa.Text),
)

# A row for each record that was live in ECK at some readback from Europeana.
publications = sa.Table(
    "europeana_publications",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("provider", sa.Text, nullable=False),
    sa.Column("set_code", sa.Text, nullable=False),
    sa.Column("record", sa.Text, nullable=False),
    sa.Column("local_id", sa.Text, nullable=False),  # what Europeana makes of its rdf:about
    sa.Column("live_in", sa.Text),  # the last readback at which it was live, or None
    sa.Column("found_in", sa.Text),  # the last readback that found it at Europeana
    sa.Column("europeana_id", sa.Text),  # None while it is not published there
    sa.Column("etag", sa.Text),
    sa.Column("content_tier", sa.Integer),
    sa.Column("metadata_tier", sa.Text),
    sa.Column("enrichment_record", sa.JSON),
    sa.UniqueConstraint("provider", "set_code", "record", name="europeana_publications_once"),
    sa.Index("europeana_publications_by_id", "provider", "set_code", "local_id"),
    sa.Index("europeana_publications_in_order", "provider", "set_code", "id"),
)

enrichments = sa.Table(
    "europeana_enrichments",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("publication_id", Id, sa.ForeignKey(publications.c.id), nullable=False, index=True),
    sa.Column("field", sa.Text, nullable=False),
    sa.Column("value", sa.Text, nullable=False),
    sa.Column("lang", sa.Text),
    sa.Column("entity", sa.JSON),
    sa.Column("grounds", sa.JSON, nullable=False),  # the sent values that it may stem from
    sa.Column("origin", sa.Text, nullable=False),  # the id of Europeana's record
    sa.Column("found", Moment, nullable=False),
    sa.Column("state", sa.Text, nullable=False),
    sa.Column("decided_by", sa.Text),
    sqlite_autoincrement=True,  # ids are never reused, as decisions name them
)
