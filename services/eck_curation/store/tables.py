"""The Curation service's tables."""

import sqlalchemy as sa

from eck_shared.db.database import Id, Moment

metadata = sa.MetaData()

results = sa.Table(
    "curation_results",
    metadata,
    sa.Column("number", Id, primary_key=True),
    sa.Column("run_id", sa.Text, nullable=False),
    sa.Column("curation", sa.Integer, nullable=False),  # its place in the run
    sa.Column("position", sa.Integer, nullable=False),  # the task's place in the curation
    sa.Column("task", sa.Text, nullable=False),
    sa.Column("handle", sa.Text, nullable=False),
    sa.Column("status", sa.Integer, nullable=False),
    sa.Column("result", sa.Text),
    sa.Column("report", sa.Text, nullable=False),
    sa.Index("curation_results_in_order", "run_id", "number"),
    sa.Index("curation_results_by_object", "run_id", "handle"),
)

# Amendments that tasks have made, until their scope ends and the Set Manager gets them.
staged = sa.Table(
    "curation_staged",
    metadata,
    sa.Column("number", Id, primary_key=True),
    sa.Column("run_id", sa.Text, nullable=False),
    sa.Column("set_handle", sa.Text, nullable=False),
    sa.Column("record", sa.Text, nullable=False),
    sa.Column("change", sa.JSON, nullable=False),
    sa.Index("curation_staged_in_order", "run_id", "number"),
    sa.Index("curation_staged_by_record", "run_id", "record"),
)

entries = sa.Table(
    "curation_entries",
    metadata,
    sa.Column("number", Id, primary_key=True),
    sa.Column("queue", sa.Text, nullable=False, index=True),
    sa.Column("provider", sa.Text, nullable=False),
    sa.Column("submitter", sa.Text, nullable=False),
    sa.Column("submitted", Moment, nullable=False),
    sa.Column("handle", sa.Text, nullable=False),
    sa.Column("tasks", sa.JSON, nullable=False),
    sa.Column("hook", sa.JSON(none_as_null=True)),  # the hook that holds records for this entry
    sa.Column("run_id", sa.Text),  # the last run that took it
    sqlite_autoincrement=True,
)

set_settings = sa.Table(
    "curation_sets",
    metadata,
    sa.Column("provider", sa.Text, primary_key=True),
    sa.Column("set_code", sa.Text, primary_key=True),
    sa.Column("settings", sa.JSON, nullable=False),
)
