"""Enrichments as a list for a console, and as a file for the collection system."""

import asyncio
import codecs
import csv
import io
import json
from collections.abc import AsyncIterator, Sequence
from itertools import groupby

import sqlalchemy as sa
from aiohttp import web

from eck_aggregator.enrichment.additions import tagged
from eck_aggregator.enrichment.hidden_values import Lookup, hidden_values_lookup, screened
from eck_aggregator.enrichment.lido import enriched
from eck_aggregator.named_configs import key_of, shown
from eck_aggregator.steps import Json, set_path
from eck_aggregator.tables import enrichments, publications
from eck_profiles.formats.lido.schema.table import NAMESPACE
from eck_profiles.reports.work_list import inert
from eck_shared.http import RUNTIME, reading
from eck_shared.xml.safexml import XML_DECLARATION

Conditions = Sequence[sa.ColumnElement[bool]]
Batches = AsyncIterator[list[Json]]

_RECORDS_AT_ONCE = 200
_COLUMNS = ("record", "field", "value", "lang", "label", "state", "decided_by", "origin", "rights")
# Europeana publishes all metadata, its own additions included, under this dedication.
_RIGHTS = "http://creativecommons.org/publicdomain/zero/1.0/"
_LISTED = sa.select(enrichments, publications.c.record).join(publications)


def _as_json(row: sa.RowMapping) -> Json:
    labels = dict(reversed(list(tagged((row["entity"] or {}).get("prefLabel")))))
    label = labels.get("en") or labels.get(None) or next(reversed(labels.values()), None)
    origin = f"https://www.europeana.eu/item{row['origin']}"
    added = {"label": label, "origin": origin, "rights": _RIGHTS}
    return shown(dict(row), "publication_id") | added


def page(connection: sa.Connection, conditions: Conditions, after: int, limit: int) -> list[Json]:
    query = _LISTED.where(*conditions, enrichments.c.id > after).order_by(enrichments.c.id)
    return list(map(_as_json, connection.execute(query.limit(limit)).mappings()))


def _of_next_records(
    connection: sa.Connection, conditions: Conditions, after: int
) -> tuple[list[Json], int]:
    owner = enrichments.c.publication_id
    owners = sa.select(owner).join(publications).where(*conditions, owner > after).distinct()
    ids = connection.scalars(owners.order_by(owner).limit(_RECORDS_AT_ONCE)).all()
    query = _LISTED.where(*conditions, owner.in_(ids)).order_by(owner, enrichments.c.id)
    return list(map(_as_json, connection.execute(query).mappings())), max(ids, default=after)


async def _batches(request: web.Request, conditions: Conditions, ask: Lookup) -> Batches:
    """The enrichments in batches. Those of one record are always in the same batch."""
    batch, after = await reading(request, _of_next_records, conditions, 0)
    while batch:
        if served := [each for each in await screened(ask, batch) if "withheld" not in each]:
            yield served
        batch, after = await reading(request, _of_next_records, conditions, after)


async def _json(_request: web.Request, batches: Batches) -> AsyncIterator[bytes]:
    separator = b""
    yield b"["
    async for batch in batches:
        yield separator + json.dumps(batch)[1:-1].encode()
        separator = b","
    yield b"]"


async def _csv(_request: web.Request, batches: Batches) -> AsyncIterator[bytes]:
    yield codecs.BOM_UTF8 + ",".join(_COLUMNS).encode() + b"\r\n"
    async for batch in batches:
        text = io.StringIO()
        csv.writer(text).writerows([inert(each[name]) for name in _COLUMNS] for each in batch)
        yield text.getvalue().encode()


async def _lido(request: web.Request, batches: Batches) -> AsyncIterator[bytes]:
    """From the live records, so that a hidden field stays hidden."""
    path = set_path("/api/v1/sets", **key_of(request)) + "/records"
    yield XML_DECLARATION + f'<lido:lidoWrap xmlns:lido="{NAMESPACE}">\n'.encode()
    async with request.app[RUNTIME].async_gateway() as gateway:
        async for batch in batches:
            added = {key: list(own) for key, own in groupby(batch, lambda each: each["record"])}
            params = {"side": "live", "include": "lido"}
            live = await gateway.request("POST", path, params=params, json={"ids": list(added)})
            yield await asyncio.to_thread(_enrich_all, live.json()["items"], added)
    yield b"</lido:lidoWrap>\n"


def _enrich_all(records: list[Json], added: dict[str, list[Json]]) -> bytes:
    written = (enriched(r["lido"].encode(), added[r["id"]]) for r in records if "lido" in r)
    return b"".join(record + b"\n" for record in written)


FORMATS = {
    "json": ("application/json", "json", _json),
    "csv": ("text/csv", "csv", _csv),
    "lido": ("application/xml", "xml", _lido),
}


async def send(
    request: web.Request, format_name: str, conditions: Conditions
) -> web.StreamResponse:
    content_type, ending, write = FORMATS[format_name]
    response = web.StreamResponse(headers={"Content-Type": f"{content_type}; charset=utf-8"})
    response.headers["Content-Disposition"] = f'attachment; filename="enrichments.{ending}"'
    async with hidden_values_lookup(request, key_of(request)) as ask:
        await response.prepare(request)
        async for block in write(request, _batches(request, conditions, ask)):
            await response.write(block)
    return response
