"""The aggregator `SetManager`: this ECK, with what it has read back from Europeana."""

import re
from collections import defaultdict

import sqlalchemy as sa

from eck_aggregator.contract.call import ANY, Call
from eck_aggregator.enrichment.additions import narrowed
from eck_aggregator.enrichment.hidden_values import HiddenValues, hidden_values_lookup
from eck_aggregator.enrichment.store import IS_PUBLISHED
from eck_aggregator.steps import Json, set_path
from eck_aggregator.tables import enrichments, publications
from eck_shared.db import Row
from eck_shared.errors import NotFoundError
from eck_shared.http import asking, reading


async def statistics(call: Call) -> Json:
    provider, set_code = call.first, call.second
    async with asking(call.request, "module-down", "There are no figures now.") as gateway:
        sets = (await gateway.request("GET", "/api/v1/sets")).json()
        codes = [each["code"] for each in sets if each["provider"] == provider]
        paths = [
            set_path("/SetManager/Set", provider, code) + "/statistics"
            for code in codes
            if set_code in (code, ANY)
        ]
        answers = [(await gateway.request("GET", path)).json() for path in paths]
    if not answers:
        raise NotFoundError("no-such-set", f"There is no set {provider}/{set_code}.")
    counted = ("accepted", "pending", "rejected", "total")
    recent = answers[0]["europeanaMostRecent"]
    return {
        "providerCode": provider,
        "collectionCode": set_code,
        "description": None if set_code == ANY else answers[0]["description"],
        "status": None,
        **{name: sum(answer[name] for answer in answers) for name in counted},
        "europeanaDataSets": [recent] if recent else [],
    }


async def _published(
    call: Call, *conditions: sa.ColumnElement[bool], window: tuple[int, int] = (0, 1)
) -> list[Row]:
    query = sa.select(publications).filter_by(provider=call.first)
    query = query.where(IS_PUBLISHED, *conditions).order_by(publications.c.id)
    query = query.offset(window[0]).limit(window[1])
    return list(await reading(call.request, lambda db: db.execute(query).all()))


async def _page(call: Call) -> list[Row]:
    of_set = sa.true() if call.second == ANY else publications.c.set_code == call.second
    return await _published(call, of_set, window=call.window)


async def search(call: Call) -> Json:
    identifiers = [row.id for row in await _page(call)]
    codes = {"providerCode": call.first, "collectionCode": call.second}
    return codes | {"identifiers": identifiers}


async def _enrichments(call: Call, rows: list[Row]) -> list[Json]:
    query = sa.select(enrichments).where(enrichments.c.publication_id.in_(row.id for row in rows))
    added, hidden_in = defaultdict(list), {}
    for each in await reading(call.request, lambda db: db.execute(query.order_by("id")).all()):
        added[each.publication_id].append(each._asdict())
    for code in {row.set_code for row in rows}:
        own = {"provider": call.first, "set_code": code}
        async with hidden_values_lookup(call.request, own) as ask:
            hidden_in[code] = await ask(row.record for row in rows if row.set_code == code)
    return [_enrichment(row, added[row.id], hidden_in[row.set_code][row.record]) for row in rows]


def _enrichment(row: Row, added: list[Json], hidden: HiddenValues) -> Json:
    sent = row.enrichment_record.get("identifiers", ())
    identifiers = [text for text in sent if hidden.allows(("dc.identifier",), [text])]
    values = [each["value"] for each in added if hidden.serves(each)]
    return narrowed(row.enrichment_record, identifiers, values) | {"lidoRecID": row.record}


async def enrichment_record(call: Call) -> Json | list[Json]:
    if call.wants_a_list:
        return await _enrichments(call, await _page(call))
    wanted = call.lido_rec_id or call.second
    is_number = not call.lido_rec_id and re.fullmatch("[0-9]{1,18}", wanted)
    named = publications.c.id == int(wanted) if is_number else publications.c.record == wanted
    if found := await _published(call, named):
        return (await _enrichments(call, found))[0]
    raise NotFoundError("no-such-record", f"No record {wanted!r} has been read from Europeana.")
