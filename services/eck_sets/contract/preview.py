"""The contract's `preview`: a stored record, shown by the Preview service."""

import json

from aiohttp import web

from eck_client import ApiError, File
from eck_profiles.model.amendments import Amendment
from eck_sets.store.amendments import in_force
from eck_sets.store.lookup import get_record
from eck_sets.store.sets import RecordSet
from eck_sets.store.versions import packed_source_in
from eck_shared.errors import UpstreamError
from eck_shared.http.handlers import RUNTIME, reading


async def preview(request: web.Request, record_set: RecordSet, key: str) -> web.Response:
    row = await reading(request, get_record, record_set, key, ["source"])
    amendments = (await reading(request, in_force, [row.id]))[row.id]
    changes = [each.to_json() for each in amendments if isinstance(each, Amendment)]
    fields = [*record_set.record_options.as_typed(), ("amendments", json.dumps(changes))]
    try:
        async with request.app[RUNTIME].async_gateway() as gateway:
            page = await gateway.request(
                "POST",
                f"/Preview/{record_set.provider}/single/preview/default",
                files=[File("record", packed_source_in(row), "source")],
                fields=fields,
                headers={"Accept": "text/html"},
            )
    except ApiError as error:
        raise UpstreamError("no-preview", f"There is no preview. {error}") from error
    passed = ("Content-Type", "Content-Security-Policy", "Referrer-Policy")
    headers = {name: page.headers[name] for name in passed if name in page.headers}
    return web.Response(body=page.body, headers=headers)
