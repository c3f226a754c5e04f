"""What the contract asks of other services: a record's preview, and a dataset at Europeana."""

import asyncio
import json
from contextlib import suppress
from typing import Any
from urllib.parse import quote

from aiohttp import web

from eck_client import ApiError, File
from eck_profiles.model.amendments import Amendment
from eck_sets.store import RecordSet, details_of, get_record
from eck_sets.store.amendments import in_force
from eck_sets.store.versions import packed_source_in
from eck_shared.errors import UpstreamError
from eck_shared.http import RUNTIME, asking, reading

_SECONDS = 5


async def preview(request: web.Request, record_set: RecordSet, key: str) -> web.Response:
    row = await reading(request, get_record, record_set, key, ["source"])
    amendments = (await reading(request, in_force, [row.id]))[row.id]
    changes = [each.to_json() for each in amendments if isinstance(each, Amendment)]
    fields = [*record_set.record_options.as_typed(), ("amendments", json.dumps(changes))]
    async with asking(request, "no-preview", "There is no preview.") as gateway:
        page = await gateway.request(
            "POST",
            f"/Preview/{record_set.provider}/single/preview/default",
            files=[File("record", packed_source_in(row), "source")],
            fields=fields,
            headers={"Accept": "text/html"},
        )
    passed = ("Content-Type", "Content-Security-Policy", "Referrer-Policy")
    headers = {name: page.headers[name] for name in passed if name in page.headers}
    return web.Response(body=page.body, headers=headers)


async def most_recent_dataset(request: web.Request, provider: str) -> Any:
    """None if Europeana is switched off or does not say: the set's own counts matter more."""
    if europeana_id := (await reading(request, details_of, provider))["europeana_id"]:
        path = f"/Europeana/provider/{quote(europeana_id, safe='')}/datasets"
        with suppress(ApiError, UpstreamError, TimeoutError, LookupError, TypeError):
            async with request.app[RUNTIME].async_gateway() as gateway, asyncio.timeout(_SECONDS):
                return (await gateway.request("GET", path)).json()["items"][-1]
    return None
