"""The routes that keep and test alerts. `*` as the set stands for all of a provider's."""

from typing import Any

import sqlalchemy as sa
from aiohttp import web
from marshmallow import Schema, ValidationError, fields, validate, validates_schema

from eck_aggregator.alerts.notices import EVENTS, new_secret
from eck_aggregator.named_configs import Key, NamedConfigs, key_of, web_address
from eck_aggregator.steps import Json
from eck_aggregator.tables import alerts
from eck_shared.http import RUNTIME, accepted, writing
from eck_shared.jobs import Job, add_job, set_triggers
from eck_shared.net.mail import MailServer

# A module of its own, so that no alert waits behind a harvest.
MODULE, SEND = "Alerts", "Send"


class AlertSchema(Schema):
    events = fields.List(
        fields.String(validate=validate.OneOf(EVENTS)),
        load_default=list(EVENTS),
        validate=validate.Length(min=1),
    )
    email = fields.Email(load_default=None, validate=validate.Regexp(r"[^\s\"]{1,254}\Z"))
    webhook = fields.String(load_default=None, validate=[validate.Length(max=2000), web_address])

    @validates_schema
    def has_one_address(self, alert: Json, **_: Any) -> None:
        if bool(alert["email"]) == bool(alert["webhook"]):
            raise ValidationError("Give either email or webhook.")


def _columns(request: web.Request, given: Json, before: Json | None) -> Json:
    """A webhook keeps its secret until its address changes."""
    if given["email"]:
        MailServer.of(request.app[RUNTIME].settings)
        return given | {"secret": None}
    is_same = before and before["webhook"] == given["webhook"]
    return given if is_same else given | {"secret": new_secret()}


def _listen(connection: sa.Connection, key: Key) -> None:
    provider, set_code = key["provider"], key["set_code"]
    wanted = ALERTS.find(connection, provider=provider, set_code=set_code)
    triggers = {name for alert in wanted for event in alert["events"] for name in EVENTS[event]}
    set_triggers(connection, MODULE, SEND, provider, set_code, *triggers)


ALERTS = NamedConfigs("alert", alerts, AlertSchema, _columns, _listen, takes_any_set=True)


def _add_test(connection: sa.Connection, key: Key) -> Job:
    name = ALERTS.get(connection, key)["name"]
    return add_job(connection, MODULE, key["provider"], key["set_code"], SEND, {"test": name})


async def run_now(request: web.Request) -> web.Response:
    """Send a test to the alert's address."""
    return await accepted(request, [await writing(request, _add_test, key_of(request))])


routes = [*ALERTS.routes(), web.post(ALERTS.path + "/run", run_now)]
