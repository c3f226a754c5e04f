"""The provider's latest dataset at Europeana, for the contract's `statistics`."""

import asyncio
from contextlib import suppress
from typing import Any
from urllib.parse import quote

from aiohttp import web

from eck_client import ApiError
from eck_sets.store.sets import details_of
from eck_shared.errors import UpstreamError
from eck_shared.http.handlers import RUNTIME, reading

_SECONDS = 5


async def most_recent_dataset(request: web.Request, provider: str) -> Any:
    """None if Europeana is switched off or does not say: the set's own counts matter more."""
    if europeana_id := (await reading(request, details_of, provider))["europeana_id"]:
        path = f"/Europeana/provider/{quote(europeana_id, safe='')}/datasets"
        with suppress(ApiError, UpstreamError, TimeoutError, LookupError, TypeError):
            async with request.app[RUNTIME].async_gateway() as gateway, asyncio.timeout(_SECONDS):
                return (await gateway.request("GET", path)).json()["items"][-1]
    return None
