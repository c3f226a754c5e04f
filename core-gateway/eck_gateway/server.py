"""Starts the gateway and any of the services in this process, and stops them again."""

import asyncio
import socket
from collections.abc import AsyncIterator, Collection
from contextlib import AsyncExitStack, asynccontextmanager, closing
from dataclasses import dataclass

from aiohttp import web

from eck_gateway import app as gateway
from eck_gateway.credentials import has_keys
from eck_gateway.modules import SERVICES, load_service
from eck_gateway.origin import is_loopback
from eck_profiles.formats import registry
from eck_shared.db import Database
from eck_shared.db.heartbeat import Heartbeat
from eck_shared.db.upgrades import migrate
from eck_shared.errors import BadInputError
from eck_shared.http.service import Service, create_app
from eck_shared.jobs import Runtime
from eck_shared.jobs.runner import Runner
from eck_shared.pool import collect_garbage_rarely
from eck_shared.settings import Settings

GATEWAY = "gateway"
_EVERY_ADDRESS = ("0.0.0.0", "::")


@dataclass(frozen=True)
class Server:
    runtime: Runtime
    addresses: dict[str, str]  # of the parts that listen where the settings say


@asynccontextmanager
async def running(settings: Settings, only: Collection[str] = ()) -> AsyncIterator[Server]:
    """With no `only`, everything. Services beside a gateway listen on loopback ports."""
    parts = [name for name in (GATEWAY, *SERVICES) if not only or name in only]
    services = {name: load_service(name) for name in parts if name != GATEWAY}
    async with AsyncExitStack() as stack:
        runtime = _open(stack, settings, services)
        _refuse_keyless_exposure(settings, runtime.database)
        sockets = {name: stack.enter_context(_listen(settings, name, parts)) for name in parts}
        runtime.directory.own = {name: _url(each) for name, each in sockets.items()}
        announced = {name: _url(each, for_peers=True) for name, each in sockets.items()}
        await _join(stack, runtime, services, announced)
        for name, service in services.items():
            await _answer(stack, create_app(service, runtime), sockets[name])
        if GATEWAY in parts:
            await _answer(stack, gateway.create_app(runtime), sockets[GATEWAY], decompress=False)
        shown = [GATEWAY] if GATEWAY in parts else parts
        yield Server(runtime, {name: _url(sockets[name]) for name in shown})


@asynccontextmanager
async def working(settings: Settings) -> AsyncIterator[None]:
    """Every service's jobs, and none of its routes."""
    services = {name: load_service(name) for name in SERVICES}
    async with AsyncExitStack() as stack:
        await _join(stack, _open(stack, settings, services), services, {})
        yield


def _open(stack: AsyncExitStack, settings: Settings, services: Collection[str]) -> Runtime:
    collect_garbage_rarely()
    registry.formats()  # a format's package that is broken must stop the start, not an upload
    database = stack.enter_context(closing(Database(settings)))
    migrate(database, "eck_gateway", *(f"eck_{name}" for name in services))
    return Runtime(settings, database)


async def _join(
    stack: AsyncExitStack, runtime: Runtime, services: dict[str, Service], addresses: dict[str, str]
) -> None:
    """Make this process known to the others, and take jobs."""
    actions = {k: v for service in services.values() for k, v in service.actions.items()}
    heartbeat = Heartbeat(runtime.settings, runtime.database, addresses, works=bool(actions))
    stack.enter_context(heartbeat)
    if actions:
        runner = Runner(runtime, actions)
        await asyncio.to_thread(runner.start, heartbeat)
        stack.push_async_callback(asyncio.to_thread, runner.stop)
    stack.callback(runtime.close)


def _refuse_keyless_exposure(settings: Settings, database: Database) -> None:
    if not is_loopback(settings.host) and not database.reading(has_keys):
        raise BadInputError(
            "key-needed",
            f"ECK listens on {settings.host} only once it has a key, or anyone could act as "
            "its operator. Make one with `eck provider key --operator`.",
        )


def _listen(settings: Settings, name: str, parts: list[str]) -> socket.socket:
    host, port = settings.host, settings.port
    if name != parts[0]:
        host, port = "127.0.0.1" if GATEWAY in parts else host, 0
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=512)
    except OSError as error:
        message = f"Cannot listen on {host}, port {port}: {error.strerror}. Try another --port."
        raise BadInputError("cannot-listen", message) from error


def _url(listening: socket.socket, for_peers: bool = False) -> str:
    host, port = listening.getsockname()[:2]
    if host in _EVERY_ADDRESS:
        host = socket.gethostname() if for_peers else "localhost"
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


async def _answer(
    stack: AsyncExitStack, app: web.Application, listening: socket.socket, decompress: bool = True
) -> None:
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=5, auto_decompress=decompress)
    await runner.setup()
    stack.push_async_callback(runner.cleanup)
    await web.SockSite(runner, listening).start()
