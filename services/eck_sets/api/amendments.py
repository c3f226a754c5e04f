"""Amending records, and undoing that. Each answer of 202 names a job that converts them again."""

from collections.abc import Sequence

import sqlalchemy as sa
from aiohttp import web
from marshmallow import Schema, fields, validate

from eck_profiles.model.amendments import ACTIONS, HIDE, OBJECTIONS, Amendment, Change, Objection
from eck_profiles.model.defaults import MEDIA_PROPERTIES
from eck_profiles.model.flat_fields import written_edm
from eck_sets.api.job_queue import add_set_job
from eck_sets.api.records import RECORD, named_record
from eck_sets.api.sets import SET, existing_set
from eck_sets.ingest import pinning
from eck_sets.store import (
    PRESENT,
    RecordSet,
    amendments,
    output_in,
    record_page,
    records,
    source_in,
)
from eck_shared.db import Json, Row
from eck_shared.errors import BadInputError, NotFoundError
from eck_shared.http import RUNTIME, accepted, documented, read_json, reading, writing
from eck_shared.jobs.store import Job, new_job_id

routes = web.RouteTableDef()

_AT_ONCE = 10_000
_PINNED_AT_ONCE = 100


class AmendmentSchema(Schema):
    record = fields.String(required=True)
    action = fields.String(required=True, validate=validate.OneOf((*ACTIONS, *OBJECTIONS)))
    field = fields.String(load_default="")
    value = fields.String()
    lang = fields.String()
    is_reference = fields.Boolean()
    old = fields.String()
    about = fields.String()
    kind = fields.String()
    origin = fields.String(load_default="person", validate=validate.Length(1, 200))


class UndoSchema(Schema):
    record = fields.String(required=True)
    origin = fields.String(required=True)


class AmendmentsSchema(Schema):
    amendments = fields.List(
        fields.Nested(AmendmentSchema), load_default=list, validate=validate.Length(max=_AT_ONCE)
    )
    undo = fields.List(
        fields.Nested(UndoSchema), load_default=list, validate=validate.Length(max=_AT_ONCE)
    )


class ThumbnailSchema(Schema):
    url = fields.String(required=True)


def _amend(
    connection: sa.Connection,
    record_set: RecordSet,
    given: Sequence[Json],
    undo: Sequence[dict[str, str]] = (),
) -> Job:
    """All are stored, or none."""
    keys = {each["record"] for each in (*given, *undo)}
    present = (records.c.key.in_(keys), PRESENT)
    rows = {r.key: r for r in record_page(connection, record_set.id, *present, limit=len(keys))}
    if unknown := sorted(keys - set(rows)):
        raise NotFoundError("no-such-record", f"{record_set.handle} has no record {unknown[0]!r}.")
    new = [
        (rows[each["record"]].id, _change(each, rows[each["record"]]), each["origin"])
        for each in given
    ]
    job_id = new_job_id()
    undone = [(rows[each["record"]].id, each["origin"]) for each in undo]
    amendments.undo_by_origin(connection, job_id, undone)
    amendments.add_amendments(connection, job_id, new)
    return add_set_job(connection, record_set, "Amend", {}, job_id)


def _change(given: Json, record: Row) -> Change:
    if given["action"] in OBJECTIONS:
        return Objection(given["action"], given.get("value", ""), record.source_digest)
    return _amendment(given)


def _amendment(given: Json) -> Amendment:
    return Amendment(**{k: v for k, v in given.items() if k not in ("record", "origin")})


async def _with_pins(request: web.Request, record_set: RecordSet, given: list[Json]) -> list[Json]:
    """This cannot wait for the job: an upload that is queued before it may change the value."""
    hiding: dict[str, list[Json]] = {}
    for each in given:
        if each["action"] == HIDE and each.get("old"):
            hiding.setdefault(each["record"], []).append(each)

    def cases_of(connection: sa.Connection, keys: list[str]) -> dict[str, pinning.Case]:
        named = (records.c.key.in_(keys), PRESENT)
        rows = record_page(connection, record_set.id, *named, limit=len(keys), blobs=["source"])
        had = amendments.in_force(connection, [row.id for row in rows])
        return {
            row.key: (source_in(row), had[row.id], list(map(_amendment, hiding[row.key])))
            for row in rows
        }

    keys, pool = list(hiding), request.app[RUNTIME].quick_pool
    for start in range(0, len(keys), _PINNED_AT_ONCE):
        cases = await reading(request, cases_of, keys[start : start + _PINNED_AT_ONCE])
        pinned = await pool.run(pinning.pin_all, record_set.record_options, list(cases.values()))
        for key, own in zip(cases, pinned, strict=True):
            for each, amendment in zip(hiding[key], own, strict=True):
                each |= {"paths": amendment.paths, "others": amendment.others}
    return given


@routes.post(SET + "/amendments")
@documented(body=AmendmentsSchema)
async def post_amendments(request: web.Request) -> web.Response:
    """Amend any number of records, after undoing all that the origins in `undo` did to theirs."""
    body, record_set = await read_json(request, AmendmentsSchema()), await existing_set(request)
    given = await _with_pins(request, record_set, body["amendments"])
    job = await writing(request, _amend, record_set, given, body["undo"])
    return await accepted(request, [job])


@routes.get(RECORD + "/amendments")
async def list_amendments(request: web.Request) -> web.Response:
    """A record's amendments with their origins, undone ones too."""
    record = await named_record(request)
    return web.json_response(await reading(request, amendments.list_amendments, record.id))


@routes.delete(RECORD + "/amendments/{amendment:[0-9]{1,15}}")
async def undo_amendment(request: web.Request) -> web.Response:
    """Undo an amendment."""
    record_set, record = await existing_set(request), await named_record(request)
    number, job_id = int(request.match_info["amendment"]), new_job_id()

    def undo(connection: sa.Connection) -> Job:
        if not amendments.undo_amendment(connection, job_id, record.id, number):
            raise NotFoundError("no-such-amendment", f"No amendment {number} is in force here.")
        return add_set_job(connection, record_set, "Amend", {}, job_id)

    return await accepted(request, [await writing(request, undo)])


@routes.put(RECORD + "/thumbnail")
@documented(body=ThumbnailSchema)
async def put_thumbnail(request: web.Request) -> web.Response:
    """Choose which of a record's media files is its thumbnail."""
    url = (await read_json(request, ThumbnailSchema()))["url"]
    record = await named_record(request, "edm")
    edm = output_in(record, "edm")
    links = written_edm(edm).aggregation.properties if edm else {}
    media = [value.text for name in MEDIA_PROPERTIES for value in links.get(name, ())]
    if url not in media:
        message = f"Choose one of the record's media files: {', '.join(media) or 'it has none'}."
        raise BadInputError("not-its-media", message)
    change = {"action": "replace", "field": "edm.object", "value": url}
    given = [change | {"record": record.key, "origin": "person"}]
    job = await writing(request, _amend, await existing_set(request), given)
    return await accepted(request, [job])
