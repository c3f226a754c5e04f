"""The aggregator `Europeana`, asked as the caller waits."""

import asyncio
import re
from contextlib import AbstractAsyncContextManager
from dataclasses import replace

from aiohttp import web

from eck_aggregator.contract.call import ANY, AT_ONCE, Call
from eck_aggregator.enrichment import additions
from eck_aggregator.enrichment.api import DATASET
from eck_aggregator.europeana import MOST_ROWS, Europeana, dataset_query, europeana, provider_query
from eck_aggregator.steps import Json
from eck_shared.errors import BadInputError, NotFoundError
from eck_shared.http import RUNTIME, Params

_REACH_OF_START = 1000


def api_for(request: web.Request) -> AbstractAsyncContextManager[Europeana]:
    key = Params(request.query.items()).get("wskey")
    return europeana(request.app[RUNTIME].settings, key, AT_ONCE)


def _query(call: Call) -> str:
    """The collection is a dataset's id or name. Without one, the provider is a data provider."""
    dataset = call.first if call.second == ANY else call.second
    number = dataset.partition("_")[0]
    if re.match(DATASET, number) and (call.second != ANY or number[0].isdigit()):
        return dataset_query(number)
    if call.second == ANY and call.first != ANY:
        return provider_query(call.first)
    raise BadInputError("bad-parameter", "Name a dataset's id, such as 123, or a data provider.")


async def _window(api: Europeana, query: str, skip: int, rows: int) -> Json:
    """Europeana's `start` reaches only the first 1,000 results. Later ones need a cursor."""
    if skip + rows <= _REACH_OF_START:
        return await api.search(query, rows, start=str(skip + 1))
    page = await api.search(query, 0)
    cursor = "*" if skip < page["totalResults"] else None
    while cursor and skip:
        passed = await api.search(query, min(skip, MOST_ROWS), cursor=cursor, profile="minimal")
        skip -= min(skip, len(passed["items"]))
        cursor = passed["items"] and passed.get("nextCursor")
    return await api.search(query, rows, cursor=cursor) if cursor else page


async def search(call: Call) -> Json:
    async with api_for(call.request) as api:
        page = await _window(api, _query(call), *call.window)
    if call.params.flag("rawRequired"):
        return page
    items = [{k: v for k, v in item.items() if v is not None} for item in page["items"]]
    counts = {"itemsCount": len(items), "totalResults": page["totalResults"]}
    return {"success": True, **counts, "items": items}


async def statistics(call: Call) -> Json:
    """Europeana's API shows only what is published, so nothing is pending or rejected."""
    async with api_for(call.request) as api:
        page = await api.search(_query(call), 1)
    if call.params.flag("rawRequired"):
        return page
    total, datasets = page["totalResults"], []
    if page["items"] and _query(call).startswith("edm_datasetName"):
        item = page["items"][0]
        dataset = {"identifier": item["id"].strip("/").partition("/")[0], "publishedRecords": total}
        names = [text for _, text in additions.tagged(item.get("edmDatasetName"))]
        datasets.append(dataset | ({"name": names[0]} if names else {}))
    return {
        "providerCode": call.first,
        "collectionCode": call.second,
        "description": None,
        "status": None,
        **{"accepted": total, "pending": 0, "rejected": 0, "total": total},
        "europeanaDataSets": datasets,
    }


async def enrichment_record(call: Call) -> Json | list[Json]:
    if call.lido_rec_id:
        raise BadInputError("bad-parameter", "Europeana cannot be asked by lidoRecID.")
    shape = dict if call.params.flag("rawRequired") else additions.enrichment_record
    async with api_for(call.request) as api:
        if not call.wants_a_list:
            europeana_id = f"/{call.first}/{call.second}"
            if record := (await api.record(europeana_id)).content:
                return shape(record)
            raise NotFoundError("no-such-record", f"Europeana has no record {europeana_id}.")
        page = await _window(api, _query(replace(call, second=ANY)), *call.window)
        answers = await asyncio.gather(*(api.record(item["id"]) for item in page["items"]))
    return [shape(answer.content) for answer in answers if answer.content]
