"""The Validation service's routes."""

import asyncio
from collections.abc import AsyncIterator

from aiohttp import web

from eck_profiles.batch.driver import Batch
from eck_profiles.options import RecordOptions
from eck_shared import clock
from eck_shared.http import Batches, Service, is_batch, receive
from eck_shared.http.handlers import RUNTIME, preferred_type, reading
from eck_shared.net.addresses import OutboundPolicy
from eck_shared.pool import Pool
from eck_validation import profile_store
from eck_validation.batch import JSON, XML, Validation, validate
from eck_validation.profiles import read_profile

MODULE = "Validation"

# A caller whose profile waits for other hosts, or for its time limit, must hold up nobody else.
_SLOW_POOL = web.AppKey("slow_pool", Pool)

routes = web.RouteTableDef()
batches = Batches(MODULE)


@routes.post("/Validation/{provider}/{set}/{action:(?i:validate)}")
@routes.post("/Validation/{provider}/{set}/{action:(?i:validate)}/{profile}")
async def post_records(request: web.Request) -> web.Response:
    """Judge records: XML at once (200 if all are valid, else 412), a zip as a batch."""
    runtime, started = request.app[RUNTIME], clock.now()
    provider, name = request.match_info["provider"], request.match_info["set"]
    wanted = request.match_info.get("profile", "lido")
    saved = await reading(request, profile_store.newest, provider, wanted)
    async with receive(request) as upload:
        upload.require_files()
        options = RecordOptions().updated(upload.params)
        if is_batch(upload):
            params = {"options": options.to_json(), "profile": saved.name, "version": saved.version}
            job = await batches.submit(request, upload, "Validate", params)
            return batches.accepted(request, job)
        content_type = preferred_type(request, XML, JSON)
        profile = await asyncio.to_thread(read_profile, saved.name, saved.content)
        batch = Batch.uploaded(upload.folder, upload.names, options)
        policy = OutboundPolicy.of(runtime.settings)
        validation = Validation(provider, name, upload.folder, batch, profile, policy)
        pool = request.app[_SLOW_POOL] if profile.is_slow else runtime.quick_pool
        result = await pool.run(validation.at_once, content_type)
        body = await asyncio.to_thread((upload.folder / result.files[content_type]).read_bytes)
    runtime.work_log.report(MODULE, "Validate", provider, started, result.succeeded, result.failed)
    return web.Response(status=412 if result.failed else 200, body=body, content_type=content_type)


async def _slow_pool(app: web.Application) -> AsyncIterator[None]:
    app[_SLOW_POOL] = Pool(max(2, app[RUNTIME].settings.workers))
    yield
    app[_SLOW_POOL].close()


SERVICE = Service(
    routes=[profile_store.routes, routes, batches.routes()],
    actions={MODULE: {"Validate": validate}},
    contexts=[batches.expiry, _slow_pool],
)
