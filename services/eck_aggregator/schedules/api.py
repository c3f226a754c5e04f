"""The routes that keep and start a set's schedules."""

from typing import Any
from zoneinfo import ZoneInfo

from aiohttp import web
from marshmallow import Schema, ValidationError, fields, validate, validates_schema

from eck_aggregator.named_configs import NamedConfigs, key_of
from eck_aggregator.schedules.job import STEPS
from eck_aggregator.schedules.timetable import add_run, next_run
from eck_aggregator.steps import Json
from eck_aggregator.tables import schedules
from eck_shared import clock
from eck_shared.http import accepted, writing

_YEAR = 366 * 24 * 3600


def _known_zone(name: str) -> None:
    try:
        ZoneInfo(name)
    except (LookupError, ValueError, OSError) as error:
        raise ValidationError("Give a time zone such as Europe/Brussels.") from error


class ScheduleSchema(Schema):
    steps = fields.List(
        fields.String(validate=validate.OneOf(STEPS)),
        required=True,
        validate=validate.Length(min=1),
    )
    cron = fields.String(load_default=None, validate=validate.Length(min=1, max=200))
    timezone = fields.String(load_default="UTC", validate=_known_zone)
    every = fields.Integer(load_default=None, strict=True, validate=validate.Range(1, _YEAR))
    source = fields.String(load_default=None)
    full = fields.Boolean(load_default=False)
    paused = fields.Boolean(load_default=False)

    @validates_schema
    def has_a_time(self, schedule: Json, **_: Any) -> None:
        if bool(schedule["cron"]) == bool(schedule["every"]):
            raise ValidationError("Give either cron or every (in seconds).")
        try:
            next_run(schedule, clock.now())
            is_good = len((schedule["cron"] or "").split()) <= 5
        except (ValueError, LookupError):
            is_good = False
        if not is_good:
            message = "Give minute, hour, day, month and weekday of a time that comes: 30 2 * * *."
            raise ValidationError(message, "cron")


def _columns(_request: web.Request, given: Json, before: Json | None) -> Json:
    columns = given | {"steps": [step for step in STEPS if step in given["steps"]]}
    if before and all(before[k] == given[k] for k in ("cron", "timezone", "every", "paused")):
        return columns
    return columns | {"next_run": None if given["paused"] else next_run(given, clock.now())}


SCHEDULES = NamedConfigs("schedule", schedules, ScheduleSchema, _columns)


async def run_now(request: web.Request) -> web.Response:
    """Take the schedule's steps now, even if it is paused. Its next time stays."""
    key = key_of(request)
    job = await writing(request, lambda db: add_run(db, SCHEDULES.get(db, key)))
    return await accepted(request, [job])


routes = [*SCHEDULES.routes(), web.post(SCHEDULES.path + "/run", run_now)]
