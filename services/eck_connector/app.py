"""The Connector as a service."""

import asyncio
from collections.abc import AsyncIterator

from aiohttp import web

from eck_connector import api_files, api_reading, api_writing, jobs, sru, terms
from eck_connector.entities import MODULE
from eck_connector.gathering import remove_abandoned
from eck_connector.options import Options
from eck_connector.saving import INGEST, SUPPLY
from eck_shared.service import Service
from eck_shared.web import RUNTIME


async def _prepare(app: web.Application) -> AsyncIterator[None]:
    Options.of(app[RUNTIME].settings)  # a bad setting stops the start
    await asyncio.to_thread(remove_abandoned, app[RUNTIME])
    yield


SERVICE = Service(
    routes=[part.routes for part in (api_reading, api_writing, api_files, sru)],
    actions={MODULE: {INGEST: jobs.ingest, SUPPLY: jobs.supply}},
    contexts=[_prepare, terms.watching],
)
