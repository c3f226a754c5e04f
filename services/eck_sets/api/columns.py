"""A set's sources, as an editor of mapping rules needs them: fields, columns and trials."""

import asyncio
import sys

from aiohttp import web
from marshmallow import Schema, fields, validate

from eck_profiles.batch.driver import Conversion, Judged
from eck_profiles.mapping.suggestions import ROWS_SAMPLED, Overview
from eck_profiles.model import SourceRecord
from eck_profiles.model.amendments import Change
from eck_profiles.model.flat_fields import fields_of
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import process, verdict_on
from eck_profiles.reports.fields import FieldReport
from eck_profiles.reports.summary import Summary
from eck_sets.api.sets import SET, existing_set
from eck_sets.store import PRESENT, RecordSet, Rows, record_page, source_in
from eck_sets.store.amendments import in_force
from eck_shared.db import Json
from eck_shared.http import RUNTIME, Params, documented, read_json, reading

routes = web.RouteTableDef()

_TRIED = 100


class TrialSchema(Schema):
    options = fields.Dict(keys=fields.String(), values=fields.String(), load_default=dict)
    shown = fields.Integer(load_default=1, validate=validate.Range(min=1))


@routes.get(SET + "/columns")
async def get_columns(request: web.Request) -> web.Response:
    """The columns of the set's stored rows with sample values, and suggested rules."""
    record_set, pool = await existing_set(request), request.app[RUNTIME].quick_pool
    sources = list(map(source_in, await _page(request, record_set, ROWS_SAMPLED)))
    return web.json_response(await pool.run(_overview, sources, record_set.record_options))


@routes.get(SET + "/fields")
@documented("limit")
async def get_fields(request: web.Request) -> web.Response:
    """Where each field of the set's sources went. It converts all records, or the first `limit`."""
    record_set, report, after = await existing_set(request), FieldReport(), 0
    limit = Params(request.query.items()).integer("limit", 0) or sys.maxsize
    conversion = Conversion(record_set.record_options, with_fields=True)
    while rows := await _page(request, record_set, min(limit - report.records, _TRIED), after):
        amended = await reading(request, in_force, [row.id for row in rows])
        stored = [(source_in(row), amended[row.id]) for row in rows]
        for verdict, _, uses in await request.app[RUNTIME].pool.run(_traced, conversion, stored):
            report.add(verdict, uses)
        after = rows[-1].id
    found = [field.to_json() for field in report.fields]
    answer = {"records": report.records, "fields": found, "remarks": report.remarks}
    return web.json_response(answer)


def _traced(
    conversion: Conversion, stored: list[tuple[SourceRecord, list[Change]]]
) -> list[Judged]:
    return [conversion.one(source, amendments=changes) for source, changes in stored]


@routes.post(SET + "/trial")
@documented(body=TrialSchema)
async def post_trial(request: web.Request) -> web.Response:
    """The verdict on the set's first records under other options. Nothing is stored."""
    asked, record_set = await read_json(request, TrialSchema()), await existing_set(request)
    options = await asyncio.to_thread(record_set.options_with, asked["options"].items())
    sources = list(map(source_in, await _page(request, record_set, _TRIED)))
    pool = request.app[RUNTIME].quick_pool
    return web.json_response(await pool.run(_trial, sources, options, asked["shown"]))


async def _page(request: web.Request, record_set: RecordSet, limit: int, after: int = 0) -> Rows:
    return await reading(
        request, record_page, record_set.id, PRESENT, after=after, limit=limit, blobs=["source"]
    )


def _trial(sources: list[SourceRecord], options: RecordOptions, shown: int) -> Json:
    """Also gives one record's fields, even if it is rejected."""
    summary, record = Summary(), None
    for number, source in enumerate(sources, 1):
        outcome = process(source, options)
        summary.add(outcome.verdict)
        if number == min(shown, len(sources)):
            shown_fields = fields_of(outcome.edm) if outcome.edm else {}
            record = outcome.verdict.to_json() | {"fields": shown_fields}
    return {"summary": summary.to_json(), "record": record}


def _overview(sources: list[SourceRecord], options: RecordOptions) -> Json:
    return Overview.of(sources, options, verdict_on).to_json()
