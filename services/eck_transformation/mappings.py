"""The Data Mapping service's own routes: saved mappings, and help for an editor of rules."""

import asyncio
from typing import Any
from urllib.parse import quote

from aiohttp import web

from eck_client import ApiError, AsyncClient
from eck_profiles.batch.driver import Batch
from eck_profiles.mapping.pairs import as_pairs
from eck_profiles.mapping.suggestions import Overview
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import verdict_on
from eck_shared.errors import ConflictError
from eck_shared.http import RUNTIME, Upload, documented, read_rules, receive, writing
from eck_shared.http.document_routes import document_routes
from eck_shared.http.saved_mappings import MAPPINGS

SAVED = "/api/v1/mappings/{provider}"

routes = web.RouteTableDef()


@routes.put(SAVED + "/{name}")
@routes.post(SAVED + "/{name}")
@documented("confirm", upload=True)
async def save(request: web.Request) -> web.Response:
    """Save a new version of a mapping, and convert the sets that use it again."""
    provider, name = request.match_info["provider"], request.match_info["name"]
    async with receive(request) as upload:
        text, confirm = await _rules_in(upload), str(upload.params.flag("confirm"))
    await asyncio.to_thread(RecordOptions().updated, [("rules", text)])
    change = [("rules", text), ("mapping", name), ("confirm", confirm)]
    async with request.app[RUNTIME].async_gateway() as gateway:
        codes = await _sets_that_use(gateway, provider, name)
        for code in codes:  # if one of them would change its identifiers, nothing is saved
            await _update(gateway, provider, code, [*change, ("dryRun", "yes")])
        version = await writing(request, MAPPINGS.put, provider, name, text.encode())
        jobs = {code: (await _update(gateway, provider, code, change))[0] for code in codes}
    body = {"name": name, "version": version, "sets": jobs}
    return web.json_response(body, headers={"X-Version": str(version)})


async def _sets_that_use(gateway: AsyncClient, provider: str, name: str) -> list[str]:
    listed = await gateway.request("GET", f"/api/v1/sets/{quote(provider, safe='')}")
    sets = [await gateway.status(provider, each["code"]) for each in listed.json()]
    return [each["code"] for each in sets if each["options"].get("mapping") == name]


async def _update(
    gateway: AsyncClient, provider: str, code: str, fields: list[tuple[str, str]]
) -> list[dict[str, Any]]:
    try:
        return await gateway.supply(provider, code, options=fields)
    except ApiError as error:
        if error.status == ConflictError.status:
            raise ConflictError(error.code, error.message) from None
        raise


async def _rules_in(upload: Upload) -> str:
    return upload.params.get("rules") or await read_rules(upload.require_files()[0].path)


@routes.post("/api/v1/rules/{provider}/suggest")
@documented(upload=True, record_options=True)
async def suggest(request: web.Request) -> web.Response:
    """A spreadsheet's columns with sample values, and suggested rules. Nothing is stored."""
    async with receive(request) as upload:
        upload.require_files()
        batch = Batch.uploaded(upload.folder, upload.names, RecordOptions().updated(upload.params))
        return web.json_response(await request.app[RUNTIME].quick_pool.run(_overview, batch))


def _overview(batch: Batch) -> dict[str, Any]:
    return Overview.of(batch.sources(), batch.options, verdict_on).to_json()


@routes.post("/api/v1/rules/{provider}/pairs")
@documented("rules", "mapping", upload=True)
async def pairs(request: web.Request) -> web.Response:
    """Check rules, and give the simple ones as pairs of column and field."""
    async with receive(request) as upload:
        text = await _rules_in(upload)
    await asyncio.to_thread(RecordOptions().updated, [("rules", text)])
    return web.json_response(await asyncio.to_thread(as_pairs, text))


saved_routes = [
    each for each in document_routes(MAPPINGS, SAVED) if each.method not in ("PUT", "POST")
]
