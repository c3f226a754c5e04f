"""The Connector as a service."""

import asyncio
from collections.abc import AsyncIterator

from aiohttp import web

from eck_connector.api import files, read_routes, write_routes
from eck_connector.ingest import embargoes, indexing, jobs
from eck_connector.ingest.file_transfer import remove_abandoned
from eck_connector.ingest.versions import INGEST, SUPPLY
from eck_connector.options import Options
from eck_connector.sru import routes
from eck_connector.store.entities import MODULE
from eck_shared.http import RUNTIME, Service


async def _prepare(app: web.Application) -> AsyncIterator[None]:
    Options.of(app[RUNTIME].settings)  # a bad setting stops the start
    await asyncio.to_thread(remove_abandoned, app[RUNTIME])
    yield


SERVICE = Service(
    routes=[part.routes for part in (read_routes, write_routes, files, routes)],
    actions={MODULE: {INGEST: jobs.ingest, SUPPLY: jobs.supply}},
    contexts=[_prepare, embargoes.watching, indexing.ahead],
)
