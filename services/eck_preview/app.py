"""The Preview service's routes."""

import asyncio
import json
import zipfile
from base64 import b64decode, b64encode
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path

from aiohttp import web

from eck_preview import external_services, hosted_bundles, pages, templates
from eck_preview.bundles import BUNDLE, FIRST_PAGE, Preview
from eck_profiles.batch.driver import Batch, judge_chunk
from eck_profiles.model.amendments import Amendment
from eck_profiles.options import RecordOptions
from eck_shared import clock
from eck_shared.errors import BadInputError, NotFoundError
from eck_shared.http import ZIP, Batches, Service, Upload, is_batch, receive
from eck_shared.http.handlers import RUNTIME, preferred_type, public_url, reading
from eck_shared.jobs import JobRun, Result, run_batch

MODULE = "Preview"
JSON, HTML, XHTML = "application/json", "text/html", "application/xhtml+xml"
_ANY_BYTES = "application/octet-stream"  # how the Java client asks for the zip
# The sandbox gives a page an origin of its own, so it cannot act with the viewer's log-in.
_PAGE_HEADERS = {
    "Content-Security-Policy": f"sandbox; {pages.POLICY}",
    "Referrer-Policy": "no-referrer",
    "X-Robots-Tag": "noindex",
}

routes = web.RouteTableDef()
batches = Batches(MODULE)


@routes.post("/Preview/{provider}/{set}/{action:(?i:preview)}")
@routes.post("/Preview/{provider}/{set}/{action:(?i:preview)}/{template}")
async def post_records(request: web.Request) -> web.Response:
    """Show records: by `Accept` as a link, a page or a zip. A zip of records is a batch."""
    async with receive(request) as upload:
        packed = upload.require_files()[0].part == "source"
        preview = await _asked_for(request, upload)
        if is_batch(upload) and not packed:
            return await _as_batch(request, upload, preview)
        return await _at_once(request, preview, packed)


@routes.get(f"{hosted_bundles.ROOT}/{{token:{hosted_bundles.TOKEN}}}/{{page}}")
async def hosted_page(request: web.Request) -> web.Response:
    """A page of a hosted preview. Whoever has the link may see it."""
    token, name = request.match_info["token"], request.match_info["page"]
    body = await asyncio.to_thread(hosted_bundles.page, request.app[RUNTIME], token, name)
    return _page(body, HTML)


async def _asked_for(request: web.Request, upload: Upload) -> Preview:
    provider, name = request.match_info["provider"], request.match_info.get("template", "default")
    service = external_services.configured(request.app[RUNTIME].settings).get(name)
    return Preview(
        upload.folder,
        Batch.uploaded(upload.folder, upload.names, RecordOptions().updated(upload.params)),
        name,
        service or await reading(request, templates.template, provider, name),
        await reading(request, templates.css, provider, upload.params.get("stylesheet"), name),
        _amendments(upload.params.get("amendments") or "[]"),
    )


def _amendments(text: str) -> tuple[Amendment, ...]:
    try:
        return tuple(Amendment(**each) for each in json.loads(text))
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        message = f"`amendments` must be a JSON list of amendments: {error}"
        raise BadInputError("bad-amendment", message) from None


async def _at_once(request: web.Request, preview: Preview, packed: bool) -> web.Response:
    runtime, started, counts = request.app[RUNTIME], clock.now(), (0, 1)
    wanted = preferred_type(request, JSON, HTML, XHTML, ZIP, _ANY_BYTES)
    preview = replace(preview, xhtml=wanted == XHTML)
    try:
        result = await runtime.quick_pool.run(preview.at_once, packed)
        counts = result.succeeded, result.failed
    finally:
        runtime.work_log.report(MODULE, MODULE, request.match_info["provider"], started, *counts)
    bundle = preview.folder / BUNDLE
    if wanted in (ZIP, _ANY_BYTES):
        headers = {"Content-Disposition": f'attachment; filename="{BUNDLE}"'}
        body = await asyncio.to_thread(bundle.read_bytes)
        return web.Response(body=body, content_type=ZIP, headers=headers)
    if wanted != JSON and sum(counts) == 1:
        return _page(await asyncio.to_thread(_first_page, bundle), wanted)
    token = hosted_bundles.new_token()
    await asyncio.to_thread(hosted_bundles.host, runtime, token, bundle)
    link, expires = _link(request, token), started + timedelta(runtime.settings.keep_results_days)
    answer = {"link": link, "expires": clock.stamp(expires)}
    return web.json_response(
        answer | {"accepted": result.succeeded, "rejected": result.failed},
        status=200 if wanted == JSON else 303,  # a hit list needs its pages beside it
        headers={"Location": link},
    )


def _first_page(bundle: Path) -> bytes:
    with zipfile.ZipFile(bundle) as archive:
        return archive.read(FIRST_PAGE)


def _page(body: bytes, content_type: str) -> web.Response:
    return web.Response(
        body=body, content_type=content_type, charset="utf-8", headers=_PAGE_HEADERS
    )


def _link(request: web.Request, token: str) -> str:
    return public_url(request, f"{hosted_bundles.ROOT}/{token}/{FIRST_PAGE}")


async def _as_batch(request: web.Request, upload: Upload, preview: Preview) -> web.Response:
    token, template = hosted_bundles.new_token(), preview.template
    params = {
        "options": preview.batch.options.to_json(),
        "template": preview.name,
        "xsl": b64encode(template).decode() if isinstance(template, bytes) else None,
        "outside": isinstance(template, external_services.OutsideService),
        "css": preview.css,
        "amendments": [amendment.to_json() for amendment in preview.amendments],
        "token": token,
        "link": _link(request, token),
    }
    return batches.accepted(request, await batches.submit(request, upload, MODULE, params))


def preview_batch(run: JobRun) -> None:
    params, folder = run.job.params, run.folder
    template = params["xsl"] and b64decode(params["xsl"])
    if params["outside"]:
        template = external_services.configured(run.runtime.settings).get(params["template"])
        if template is None:
            raise NotFoundError("no-such-document", "The outside service is no longer configured.")
    batch = Batch.uploaded(folder, params["files"], RecordOptions.from_json(params["options"]))
    amendments = tuple(Amendment(**each) for each in params["amendments"])
    preview = Preview(folder, batch, params["template"], template, params["css"], amendments)
    run_batch(
        run,
        partial(batch.spool, folder),
        partial(judge_chunk, folder, preview.judge),
        partial(_assemble, preview, params["link"]),
    )
    run.step("host", hosted_bundles.host_batch, run.runtime, params["token"], run.job.id)


def _assemble(preview: Preview, link: str, chunks: int) -> Result:
    return replace(preview.assemble(chunks), report={"link": link})


SERVICE = Service(
    routes=[templates.routes, routes, batches.routes()],
    actions={MODULE: {MODULE: preview_batch}},
    contexts=[batches.expiry, hosted_bundles.expiry],
)
