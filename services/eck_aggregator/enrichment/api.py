"""The routes of re-ingestion: a set's link to Europeana, its records there, and decisions."""

from typing import Any

import sqlalchemy as sa
from aiohttp import web
from marshmallow import Schema, ValidationError, fields, validate, validates_schema

from eck_aggregator.enrichment import export, store
from eck_aggregator.enrichment.additions import ENRICHED_FIELDS
from eck_aggregator.enrichment.hidden_values import hidden_values_lookup, screened
from eck_aggregator.enrichment.store import DECISIONS, IS_PUBLISHED, State
from eck_aggregator.europeana import address_and_key
from eck_aggregator.named_configs import Key, key_of, make_set, shown
from eck_aggregator.steps import MODULE, Json
from eck_aggregator.tables import enrichments, links, publications
from eck_shared.db import save_rows
from eck_shared.http import RUNTIME, Params, accepted, documented, read_json, reading, writing
from eck_shared.jobs import Job, add_job

routes = web.RouteTableDef()

REINGEST = "Reingest"
DATASET = r"[A-Za-z0-9]{1,40}\Z"
_SET = "/api/v1/europeana/{provider}/{set}"
_LARGEST_PAGE = 1000
_FIELD_ERROR = "Give a field such as dc.subject."
_IS_LIVE = publications.c.live_in.is_not(None)
_PUBLICATION_STATES = {
    "all": IS_PUBLISHED | _IS_LIVE,
    "published": IS_PUBLISHED,
    "missing": _IS_LIVE & ~IS_PUBLISHED,
    "lingering": IS_PUBLISHED & ~_IS_LIVE,
}


class LinkSchema(Schema):
    dataset = fields.String(load_default=None, validate=validate.Regexp(DATASET))
    data_provider = fields.String(load_default=None, validate=validate.Length(1, 500))
    key = fields.String(allow_none=True, validate=validate.Regexp(r"[!-~]{1,200}\Z"))
    rules = fields.Dict(
        keys=fields.String(validate=validate.OneOf(["*", *ENRICHED_FIELDS], error=_FIELD_ERROR)),
        values=fields.String(validate=validate.OneOf(["accept", "decline", "ask"])),
        load_default=dict,
    )

    @validates_schema
    def names_its_records(self, link: Json, **_: Any) -> None:
        if bool(link["dataset"]) == bool(link["data_provider"]):
            raise ValidationError("Give either dataset or data_provider.")


class DecisionSchema(Schema):
    decision = fields.String(required=True, validate=validate.OneOf(DECISIONS))
    record = fields.String()
    field = fields.String(validate=validate.OneOf(ENRICHED_FIELDS, error=_FIELD_ERROR))
    state = fields.String(validate=validate.OneOf(list(map(str, State))))
    ids = fields.List(
        fields.Integer(validate=validate.Range(1, 2**62)),
        validate=validate.Length(max=_LARGEST_PAGE),
    )

    @validates_schema
    def says_which(self, asked: Json, **_: Any) -> None:
        if len(asked) == 1:
            raise ValidationError("Say which: give record, field, state or ids.")


def _overview(connection: sa.Connection, own: Key) -> Json:
    link = store.get_link(connection, own)
    return shown(link, "key") | {"has_key": bool(link["key"])} | store.counts(connection, own)


@routes.get("/api/v1/europeana/{provider}")
async def list_links(request: web.Request) -> web.Response:
    """The provider's sets that are linked to Europeana."""
    query = sa.select(links).filter_by(**key_of(request)).order_by(links.c.set_code)
    rows = await reading(request, lambda db: db.execute(query).all())
    return web.json_response({"items": [shown(row._asdict(), "key") for row in rows]})


@routes.get(_SET)
async def get_link(request: web.Request) -> web.Response:
    """Where the set is at Europeana, its rules, and counts of records, tiers and enrichments."""
    return web.json_response(await reading(request, _overview, key_of(request)))


@routes.put(_SET)
@documented(body=LinkSchema)
async def put_link(request: web.Request) -> web.Response:
    """Link the set to Europeana, and set its rules. The stored `key` stays unless one is given."""
    link, own = await read_json(request, LinkSchema()), key_of(request)
    await make_set(request)

    def put(connection: sa.Connection) -> Json:
        save_rows(connection, links, own | link)
        store.apply_rules(connection, own, link["rules"])
        return _overview(connection, own)

    return web.json_response(await writing(request, put))


@routes.delete(_SET)
async def delete_link(request: web.Request) -> web.Response:
    """Forget the link, its key and its rules. Enrichments and decisions stay."""
    own = key_of(request)

    def delete(connection: sa.Connection) -> Json:
        link = store.get_link(connection, own)
        connection.execute(links.delete().filter_by(**own))
        return shown(link, "key")

    return web.json_response(await writing(request, delete))


@routes.post(_SET + "/run")
async def run_now(request: web.Request) -> web.Response:
    """Read the set's records back from Europeana."""
    own = key_of(request)

    def add(connection: sa.Connection) -> Job:
        address_and_key(request.app[RUNTIME].settings, store.get_link(connection, own)["key"])
        job = add_job(connection, MODULE, own["provider"], own["set_code"], REINGEST, {})
        connection.execute(links.update().filter_by(**own).values(last_job=job.id))
        return job

    return await accepted(request, [await writing(request, add)])


def _page(items: list[Json], limit: int) -> web.Response:
    """`items` holds one more than the limit if more follow."""
    more = {"next": items[limit - 1]["id"]} if len(items) > limit else {}
    return web.json_response({"items": items[:limit], **more})


@routes.get(_SET + "/records")
@documented("standing", "record", "after", "limit")
async def list_records(request: web.Request) -> web.Response:
    """Each record's id and tiers at Europeana. `standing` is published, missing or lingering."""
    params = Params(request.query.items())
    after, limit = params.paging()
    names = ("id", "record", "europeana_id", "content_tier", "metadata_tier")
    query = sa.select(*publications.c[names], _IS_LIVE.label("live")).where(
        store.in_set(key_of(request)),
        _PUBLICATION_STATES[params.choice("standing", *_PUBLICATION_STATES)],
        publications.c.id > after,
        *(publications.c.record == key for key in params.all("record")[:1]),
    )
    query = query.order_by(publications.c.id).limit(limit + 1)
    rows = await reading(request, lambda db: db.execute(query).all())
    return _page([row._asdict() for row in rows], limit)


def _chosen(own: Key, asked: Json) -> list[sa.ColumnElement[bool]]:
    record = [publications.c.record == asked["record"]] if "record" in asked else []
    conditions = [store.of_set(own, *record)]
    conditions += [
        enrichments.c[name] == asked[name] for name in ("field", "state") if name in asked
    ]
    return conditions + ([enrichments.c.id.in_(asked["ids"])] if "ids" in asked else [])


def _chosen_by_query(request: web.Request, usual_state: str) -> list[sa.ColumnElement[bool]]:
    params = Params(request.query.items())
    asked = {name: value for name in ("record", "field") if (value := params.get(name))}
    state = params.choice("state", *dict.fromkeys((usual_state, "all", *State)))
    return _chosen(key_of(request), asked | ({} if state == "all" else {"state": state}))


@routes.get(_SET + "/enrichments")
@documented("record", "field", "state", "after", "limit")
async def list_enrichments(request: web.Request) -> web.Response:
    """What Europeana has added, a value at a time. One that is `withheld` has no value."""
    after, limit = Params(request.query.items()).paging()
    chosen = _chosen_by_query(request, "all")
    found = await reading(request, export.page, chosen, after, limit + 1)
    async with hidden_values_lookup(request, key_of(request)) as ask:
        return _page(await screened(ask, found), limit)


@routes.post(_SET + "/decisions")
@documented(body=DecisionSchema)
async def post_decision(request: web.Request) -> web.Response:
    """Accept, decline or undo the enrichments that match all that is given."""
    asked = await read_json(request, DecisionSchema())
    chosen = _chosen(key_of(request), asked)
    changed = await writing(request, store.decide, asked["decision"], "provider", chosen)
    return web.json_response({"changed": changed})


@routes.get(_SET + "/export")
@documented("format", "record", "field", "state")
async def get_export(request: web.Request) -> web.StreamResponse:
    """The accepted enrichments as `json`, `csv`, or `lido` records that hold them."""
    format_name = Params(request.query.items()).choice("format", *export.FORMATS)
    return await export.send(request, format_name, _chosen_by_query(request, State.ACCEPTED))
