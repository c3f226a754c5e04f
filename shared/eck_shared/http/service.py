"""What a service is, the aiohttp application that is made of it, and its periodic work."""

import asyncio
import hmac
import logging
from collections.abc import AsyncIterator, Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from eck_shared import logs
from eck_shared.errors import ForbiddenError
from eck_shared.http import handlers
from eck_shared.http.handlers import RUNTIME
from eck_shared.http.params import checked_text
from eck_shared.jobs import Runtime
from eck_shared.jobs.job_run import Action
from eck_shared.jobs.outages import is_outage

_MAX_JSON_BODY = 32 << 20

Context = Callable[[web.Application], AsyncIterator[None]]
log = logging.getLogger("eck.housekeeping")


@dataclass(frozen=True)
class Service:
    """The package `eck_NAME` offers one of these as `app.SERVICE`.

    Routes have the whole public path. A `{provider}` in one is checked against the caller, so a
    public route calls that segment something else.
    """

    routes: Sequence[Iterable[web.AbstractRouteDef]]
    actions: Mapping[str, Mapping[str, Action]] = field(default_factory=dict)  # by module
    middlewares: Sequence[Middleware] = ()
    contexts: Sequence[Context] = ()
    stores_paths: bool = True  # so a path is refused if no database could hold it


def create_app(service: Service, runtime: Runtime) -> web.Application:
    secret = runtime.directory.secret("gateway").encode()

    @web.middleware
    async def only_from_gateway(request: web.Request, handler: Handler) -> web.StreamResponse:
        shown = request.headers.get(handlers.SECRET_HEADER, "").encode(errors="replace")
        if not hmac.compare_digest(shown, secret):
            raise ForbiddenError("not-the-gateway", "This service answers only the ECK gateway.")
        logs.request_id.set(request.headers.get(handlers.REQUEST_ID_HEADER, "-"))
        if provider := request.match_info.get("provider"):
            handlers.require_provider(handlers.caller(request), provider)
        if service.stores_paths:
            for name, segment in request.match_info.items():
                checked_text(name, segment)
        return await handler(request)

    app = web.Application(
        middlewares=[handlers.errors_as_problems, only_from_gateway, *service.middlewares],
        client_max_size=_MAX_JSON_BODY,
    )
    app[handlers.RUNTIME] = runtime
    app.cleanup_ctx.extend(service.contexts)
    app.router.add_get("/health", _health)
    for routes in service.routes:
        app.add_routes(routes)
    return app


async def _health(_request: web.Request) -> web.Response:
    return web.json_response({"status": "up"})


def every(seconds: float, on_failure: str, work: Callable[[Runtime], None]) -> Context:
    """A cleanup context that runs `work` at once and then repeatedly. A stop waits for it."""

    async def repeat(runtime: Runtime, ending: asyncio.Event) -> None:
        while not ending.is_set():
            try:
                await asyncio.to_thread(work, runtime)
            except Exception as error:  # the next round takes up what is left
                log.warning("%s: %s", on_failure, error, exc_info=not is_outage(error))
            with suppress(TimeoutError):
                await asyncio.wait_for(ending.wait(), seconds)

    async def context(app: web.Application) -> AsyncIterator[None]:
        ending = asyncio.Event()
        task = asyncio.create_task(repeat(app[RUNTIME], ending))
        yield
        ending.set()
        await task

    return context


def hourly(what: str, remove: Callable[[Runtime], None]) -> Context:
    """For removing what has expired."""
    return every(3600, f"{what} are kept for now", remove)
