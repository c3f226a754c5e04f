"""A set's own curation settings: its hooks, and the fields that it requires."""

import sqlalchemy as sa
from marshmallow import Schema, fields, validate

from eck_curation.record import Json
from eck_curation.store.tables import set_settings
from eck_shared.jobs import ANY, set_triggers

MODULE = "Curation"
EVENTS = ("arrival", "before-commit")
QUEUE_NAME = r"[^/\x00-\x1f]{1,100}\Z"


class NotifySchema(Schema):
    on = fields.String(required=True, validate=validate.OneOf(("fail", "success", "error")))
    to = fields.List(fields.String(), required=True, validate=validate.Length(1, 20))


class StepSchema(Schema):
    name = fields.String(required=True)
    workflow = fields.List(
        fields.String(validate=validate.OneOf(("reject", "approve"))), load_default=list
    )
    notify = fields.List(fields.Nested(NotifySchema), load_default=list)


class HookSchema(Schema):
    tasks = fields.List(fields.Nested(StepSchema), required=True, validate=validate.Length(1, 50))
    queue = fields.String(
        validate=validate.Regexp(QUEUE_NAME, error="Up to 100 characters, no slash.")
    )
    reviewers = fields.List(fields.Email(), load_default=list)


class SetSettingsSchema(Schema):
    hooks = fields.Dict(
        fields.String(validate=validate.OneOf(EVENTS)), fields.Nested(HookSchema), load_default=dict
    )
    required = fields.List(
        fields.String(validate=validate.Regexp(r"\w+\.\S", error="Not like dc.title.")),
        load_default=list,
    )


def in_force(connection: sa.Connection, provider: str, set_code: str) -> Json:
    """The set's own, else its provider's, else the site's. `from` says whose they are."""
    for owner in ((provider, set_code), (provider, ANY), (ANY, ANY)):
        own = sa.select(set_settings.c.settings).filter_by(provider=owner[0], set_code=owner[1])
        if (found := connection.scalar(own)) is not None:
            return dict(found) | {"from": "/".join(owner)}
    return {"hooks": {}, "required": []}


def save(connection: sa.Connection, provider: str, set_code: str, settings: Json | None) -> Json:
    """None removes the set's own. Returns what is then in force."""
    key = {"provider": provider, "set_code": set_code}
    connection.execute(set_settings.delete().filter_by(**key))
    if settings is not None:
        connection.execute(set_settings.insert().values(settings=settings, **key))
    set_triggers(connection, MODULE, "Hook", provider, set_code, *(settings or {}).get("hooks", ()))
    return in_force(connection, provider, set_code)
