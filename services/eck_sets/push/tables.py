"""Where a set is pushed to, and how far each record has got."""

import sqlalchemy as sa

from eck_shared.db.database import Id, Moment

metadata = sa.MetaData()

push_targets = sa.Table(
    "push_targets",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("set_id", Id, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("url", sa.Text, nullable=False),
    sa.Column("collection", sa.Text),
    sa.Column("sword", sa.Text, nullable=False),
    sa.Column("format", sa.Text, nullable=False),
    sa.Column("username", sa.Text),
    sa.Column("password", sa.Text),
    sa.Column("on_behalf_of", sa.Text),
    sa.Column("by_contract", sa.Boolean, nullable=False),
    sa.Column("only_when_named", sa.Boolean, nullable=False),
    sa.Column("error", sa.Text),
    sa.UniqueConstraint("set_id", "name", name="push_targets_by_name"),
    sqlite_autoincrement=True,  # ids are never reused, as a running push holds one
)

# `states.Delivery` explains the columns.
push_states = sa.Table(
    "push_states",
    metadata,
    sa.Column("target_id", Id, primary_key=True, autoincrement=False),
    sa.Column("record_id", Id, primary_key=True, autoincrement=False),
    sa.Column("commit_id", Id, nullable=False),
    sa.Column("state", sa.Text, nullable=False),
    sa.Column("digest", sa.Text),
    sa.Column("may_be_there", sa.Boolean, nullable=False),
    sa.Column("edit_iri", sa.Text),
    sa.Column("media_iri", sa.Text),
    sa.Column("error", sa.Text),
    sa.Column("updated", Moment, nullable=False),
    sa.Index("push_states_by_state", "target_id", "state", "record_id"),
)
