import asyncio
import hashlib

import pytest
from aiohttp import web

from eck_gateway import credentials
from eck_gateway.app import create_app
from eck_shared.db.database import Database
from eck_shared.db.upgrades import migrate
from eck_shared.jobs.runtime import Runtime
from eck_shared.settings import Settings
from support.server import new_database


async def _echo(request):
    """Stands in for a service, and tells what reached it."""
    if "slow" in request.query:
        await asyncio.sleep(3)
    if "cut" in request.query:
        response = web.StreamResponse()
        await response.prepare(request)
        await response.write(b"the first half")
        request.transport.abort()
        return response
    digest = hashlib.sha256()
    async for block in request.content.iter_any():
        digest.update(block)
    seen = {"method": request.method, "path": request.raw_path, "headers": dict(request.headers)}
    return web.json_response(seen | {"body": digest.hexdigest()})


@pytest.fixture
async def gateway(aiohttp_client, aiohttp_server, tmp_path):
    """Makes a gateway whose Set Manager is an echo. `.change(work, ...)` acts at its database."""
    app = web.Application()
    app.router.add_route("*", "/{path:.*}", _echo)
    echo, opened = await aiohttp_server(app), []

    async def start(**settings):
        settings = Settings(data=tmp_path, database=new_database(), **settings)
        database = Database(settings)
        opened.append(database)
        migrate(database, "eck_gateway")
        runtime = Runtime(settings, database)
        runtime.directory.own["sets"] = str(echo.make_url(""))

        def change(work, *arguments):
            with database.write() as connection:
                return work(connection, *arguments)

        def key_for(provider):
            change(credentials.add_provider, provider, provider)
            return change(credentials.issue_key, provider)

        client = await aiohttp_client(create_app(runtime))
        client.change, client.key_for, client.echo = change, key_for, echo
        return client

    yield start
    for database in opened:
        database.close()
