"""The aggregator `SetManager`: this ECK, with what it has read back from Europeana."""

import re
from collections import defaultdict

import sqlalchemy as sa

from eck_aggregator.contract.call import ANY, Question
from eck_aggregator.enrichment.additions import narrowed
from eck_aggregator.enrichment.hidden_values import Discretion, discretion_of
from eck_aggregator.enrichment.store import IS_PUBLISHED
from eck_aggregator.steps import Json, set_path
from eck_aggregator.tables import enrichments, publications
from eck_client import ApiError
from eck_shared.db.database import Row
from eck_shared.errors import NotFoundError, UpstreamError
from eck_shared.http.handlers import RUNTIME, reading


async def statistics(question: Question) -> Json:
    provider, set_code = question.first, question.second
    try:
        async with question.request.app[RUNTIME].async_gateway() as gateway:
            sets = (await gateway.request("GET", "/api/v1/sets")).json()
            codes = [each["code"] for each in sets if each["provider"] == provider]
            paths = [
                set_path("/SetManager/Set", provider, code) + "/statistics"
                for code in codes
                if set_code in (code, ANY)
            ]
            answers = [(await gateway.request("GET", path)).json() for path in paths]
    except ApiError as error:
        raise UpstreamError("module-down", f"There are no figures now. {error}") from error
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
    question: Question, *conditions: sa.ColumnElement[bool], window: tuple[int, int] = (0, 1)
) -> list[Row]:
    query = sa.select(publications).filter_by(provider=question.first)
    query = query.where(IS_PUBLISHED, *conditions).order_by(publications.c.id)
    query = query.offset(window[0]).limit(window[1])
    return list(await reading(question.request, lambda db: db.execute(query).all()))


async def _page(question: Question) -> list[Row]:
    of_set = sa.true() if question.second == ANY else publications.c.set_code == question.second
    return await _published(question, of_set, window=question.window)


async def search(question: Question) -> Json:
    identifiers = [row.id for row in await _page(question)]
    codes = {"providerCode": question.first, "collectionCode": question.second}
    return codes | {"identifiers": identifiers}


async def _enrichments(question: Question, rows: list[Row]) -> list[Json]:
    query = sa.select(enrichments).where(enrichments.c.publication_id.in_(row.id for row in rows))
    added, discretions = defaultdict(list), {}
    for each in await reading(question.request, lambda db: db.execute(query.order_by("id")).all()):
        added[each.publication_id].append(each._asdict())
    for code in {row.set_code for row in rows}:
        own = {"provider": question.first, "set_code": code}
        async with discretion_of(question.request, own) as ask:
            discretions[code] = await ask(row.record for row in rows if row.set_code == code)
    return [_enrichment(row, added[row.id], discretions[row.set_code][row.record]) for row in rows]


def _enrichment(row: Row, added: list[Json], discretion: Discretion) -> Json:
    sent = row.enrichment_record.get("identifiers", ())
    identifiers = [text for text in sent if discretion.allows(("dc.identifier",), [text])]
    values = [each["value"] for each in added if discretion.serves(each)]
    return narrowed(row.enrichment_record, identifiers, values) | {"lidoRecID": row.record}


async def enrichment_record(question: Question) -> Json | list[Json]:
    if question.wants_a_list:
        return await _enrichments(question, await _page(question))
    wanted = question.lido_rec_id or question.second
    is_number = not question.lido_rec_id and re.fullmatch("[0-9]{1,18}", wanted)
    named = publications.c.id == int(wanted) if is_number else publications.c.record == wanted
    if found := await _published(question, named):
        return (await _enrichments(question, found))[0]
    raise NotFoundError("no-such-record", f"No record {wanted!r} has been read from Europeana.")
