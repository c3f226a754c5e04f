"""The Transformation service's routes."""

import asyncio
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from eck_profiles.batch.driver import Batch
from eck_profiles.formats.registry import formats
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import TARGETS
from eck_shared import clock
from eck_shared.errors import EckError, NotFoundError, UnprocessableError
from eck_shared.http import Batches, Params, Service, Upload, is_batch, receive
from eck_shared.http.handlers import BASE_HEADER, RUNTIME, job_after_waiting
from eck_transformation import conversion, mappings

MODULE = "DataTransformation"
BATCH = f"/{MODULE}/{{provider}}/{{set}}"
_JAVA_CLIENT_BASE = "/ECKCore2"
_PATIENCE_SECONDS = 20  # the Java client asks again only every ten seconds

routes = web.RouteTableDef()
batches = Batches(MODULE, by_request_id=True)


@routes.post(BATCH + "/{action:(?i:transform)}")
async def transform(request: web.Request) -> web.StreamResponse:
    """Convert records: XML at once, a zip as a batch. Takes the record options."""
    async with receive(request) as upload:
        _check_parts(upload)
        options, target = RecordOptions().updated(upload.params), _target(upload.params)
        # That client takes any answer but 200 with a request id for a failure.
        wants_id = request.headers[BASE_HEADER] == _JAVA_CLIENT_BASE
        if not wants_id and not is_batch(upload):
            batch = Batch.uploaded(upload.folder, upload.names, options)
            return await _at_once(request, upload.folder, batch, target)
        params = {"options": options.to_json(), "target": target, "zip": upload.has_zip()}
        job = await batches.submit(request, upload, "Transform", params)
    if wants_id:
        job = await job_after_waiting(request, job, _PATIENCE_SECONDS)
    return batches.accepted(request, job, 200 if wants_id else 202)


def _check_parts(upload: Upload) -> None:
    if {"record", "records"} <= {file.part.lower() for file in upload.files}:
        raise NotFoundError("two-inputs", "Send the part `record` or `records`, not both.")
    if not upload.size:
        raise UnprocessableError("empty-upload", "The upload is empty. Send `record` or `records`.")


def _target(params: Params) -> str:
    """The source's format is told by its content, but one that cannot be read is refused."""
    for name, known in (("sourceFormat", formats()), ("targetFormat", TARGETS)):
        if (given := params.get(name)) and given.strip().lower() not in known:
            message = f"{name} must be one of {', '.join(known).upper()}, not {given!r}."
            raise UnprocessableError("format-not-supported", message)
    return params.choice("targetFormat", *TARGETS)


async def _at_once(request: web.Request, folder: Path, batch: Batch, target: str) -> web.Response:
    runtime, started, counts = request.app[RUNTIME], clock.now(), (0, 1)
    try:
        result = await runtime.quick_pool.run(conversion.convert_now, folder, batch, target)
        counts = result.succeeded, result.failed
    finally:
        provider = request.match_info["provider"]
        runtime.work_log.report(MODULE, "Transform", provider, started, *counts)
    body = await asyncio.to_thread((folder / result.files[conversion.XML]).read_bytes)
    headers = {"X-Records-Rejected": str(result.failed)}
    return web.Response(body=body, content_type=conversion.XML, headers=headers)


@routes.get(BATCH + "/{action:(?i:list)}")
async def list_formats(_request: web.Request) -> web.Response:
    """The pairs of formats that can be converted."""
    pairs = [{"Source": s.upper(), "target": t.upper()} for s in formats() for t in TARGETS]
    return web.json_response({"Supported Formats": pairs})


@web.middleware
async def errors_as_strings(request: web.Request, handler: Handler) -> web.StreamResponse:
    """This module's clients expect an error to be a bare JSON string."""
    if not request.path.startswith(f"/{MODULE}"):
        return await handler(request)
    try:
        return await handler(request)
    except EckError as error:
        return web.json_response(error.message, status=error.status)
    except web.HTTPNotFound:
        if request.rel_url.raw_path.count("/") == BATCH.count("/") + 1:
            return web.json_response("There is no such action.", status=404)
        return web.json_response(f"The path must be {BATCH}/{{action}}.", status=422)


SERVICE = Service(
    routes=[routes, mappings.routes, mappings.saved_routes, batches.routes()],
    actions={MODULE: {"Transform": conversion.transform}},
    middlewares=[errors_as_strings],
    contexts=[batches.expiry],
)
