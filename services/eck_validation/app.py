"""The Validation service's routes."""

import asyncio

from aiohttp import web

from eck_profiles.options import RecordOptions
from eck_shared import clock
from eck_shared.batches import Batches, is_batch
from eck_shared.errors import NotFoundError
from eck_shared.service import Service
from eck_shared.uploads import receive
from eck_shared.web import RUNTIME, preferred_type
from eck_validation.validating import JSON, XML, Validation, validate

MODULE = "Validation"
BUILT_IN_PROFILES = ("lido", "edm")

routes = web.RouteTableDef()
batches = Batches(MODULE)


@routes.post("/Validation/{provider}/{set}/{action:(?i:validate)}")
@routes.post("/Validation/{provider}/{set}/{action:(?i:validate)}/{profile}")
async def post_records(request: web.Request) -> web.Response:
    """Judge records: XML at once (200 if all are valid, else 412), a zip as a batch."""
    profile = request.match_info.get("profile", BUILT_IN_PROFILES[0])
    if profile.lower() not in BUILT_IN_PROFILES:
        raise NotFoundError("no-such-profile", f"There is no validation profile {profile!r}.")
    runtime, started = request.app[RUNTIME], clock.now()
    provider, name = request.match_info["provider"], request.match_info["set"]
    async with receive(request) as upload:
        upload.require_files()
        options = RecordOptions().updated(upload.params)
        if is_batch(upload):
            job = await batches.submit(request, upload, "Validate", {"options": options.to_json()})
            return batches.accepted(request, job)
        content_type = preferred_type(request, XML, JSON)
        validation = Validation(provider, name, upload.folder, upload.names, options)
        result = await runtime.quick_pool.run(validation.at_once, content_type)
        body = await asyncio.to_thread((upload.folder / result.files[content_type]).read_bytes)
    runtime.work_log.report(MODULE, "Validate", provider, started, result.succeeded, result.failed)
    return web.Response(status=412 if result.failed else 200, body=body, content_type=content_type)


SERVICE = Service(
    routes=[routes, batches.routes()],
    actions={MODULE: {"Validate": validate}},
    contexts=[batches.expiry],
)
