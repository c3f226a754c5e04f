"""The Collections service's routes."""

import asyncio
from collections.abc import AsyncIterator
from dataclasses import asdict

from aiohttp import web

from eck_collections import locations, mapper
from eck_collections.mapper import MODULE
from eck_collections.mapping_file import MappingFile
from eck_collections.messages import Messages, kept_page
from eck_collections.plan import BY_RULES, OPERATIONS, Plan, Planner
from eck_shared.errors import BadInputError, ConflictError, EckError
from eck_shared.http import Batches, Params, Service, Upload, documented, receive
from eck_shared.http.handlers import OPERATOR, RUNTIME, caller, writing
from eck_shared.http.job_routes import accepted, named_job
from eck_shared.jobs import ANY, UNFINISHED, add_job, set_triggers

routes = web.RouteTableDef()

_PARAMS = ("operation", "source", "destination", "recordId", "link", "automatic", "test", "confirm")


@routes.post("/api/v1/collections/runs")
@documented(*_PARAMS, upload=True)
async def post_run(request: web.Request) -> web.Response:
    """Map or unmap records. A mapping file is the body or a file part, or is named by `link`."""
    runtime, who = request.app[RUNTIME], str(caller(request))
    async with receive(request) as upload:
        messages = Messages(upload.params.flag("test"))
        try:
            plan = await _plan(request, upload, messages)
            if key := upload.params.get("recordId"):
                plan.keep_to_record(key)
        except EckError as error:
            messages.error(error.message)
            raise
        finally:
            await asyncio.to_thread(messages.log, runtime.settings, upload.id)
        await asyncio.to_thread(messages.keep, upload.folder, 0)
        params = {"plan": asdict(plan)}
        job = await writing(request, add_job, MODULE, who, ANY, "MapItems", params, upload.id)
        upload.kept = True
    return await accepted(request, [job], "/api/v1/collections/runs")


async def _plan(request: web.Request, upload: Upload, messages: Messages) -> Plan:
    params, who = upload.params, caller(request)
    if not params.get("operation"):
        raise BadInputError("bad-parameter", f"Name the operation: {', '.join(OPERATIONS)}.")
    operation, dry_run = params.choice("operation", *OPERATIONS), params.flag("test")
    sources = " ".join(params.all("source")).split()
    destinations = " ".join(params.all("destination")).split()
    async with request.app[RUNTIME].async_gateway(retries=2) as gateway:
        sets = (await gateway.request("GET", "/api/v1/sets")).json()
    planner = Planner([each for each in sets if who in (OPERATOR, each["provider"])], messages)
    if operation in BY_RULES:
        if destinations:
            message = f"{operation} takes its targets from the mapping file."
            raise BadInputError("bad-parameter", message)
        file = await _mapping_file(request, upload)
        if params.flag("automatic"):
            return planner.automatic(operation, dry_run, sources, file)
        return planner.by_rules(operation, dry_run, sources, file)
    plan = planner.by_hand(operation, dry_run, sources, destinations)
    if not (destinations or dry_run or params.flag("confirm")):
        message = "With no destination this removes every mapping. Give confirm=yes, or --yes."
        raise ConflictError("unmaps-everything", message)
    return plan


async def _mapping_file(request: web.Request, upload: Upload) -> MappingFile:
    settings = request.app[RUNTIME].settings
    if link := upload.params.get("link"):
        return await locations.from_link(settings, link)
    if upload.files:
        return await locations.from_file(upload.files[0].path, upload.files[0].name)
    return await locations.from_configuration(settings, upload.params.flag("automatic"))


@routes.get("/api/v1/collections/runs/{id}")
@documented("page")
async def get_run(request: web.Request) -> web.Response:
    """A run's state and a page of its messages. Ask for `next` until there is none."""
    job = await named_job(request, module=MODULE)
    page = Params(request.query.items()).integer("page", 0)
    lines = await asyncio.to_thread(kept_page, request.app[RUNTIME].job_folder(job.id), page)
    answer = job.to_json() | {"report": job.report, "messages": lines or []}
    if lines is not None or job.state in UNFINISHED:
        answer["next"] = page if lines is None else page + 1
    return web.json_response(answer)


async def _follow_commits(app: web.Application) -> AsyncIterator[None]:
    runtime = app[RUNTIME]
    events = ["SetManager.Commit"] if locations.follows_commits(runtime.settings) else []
    runtime.database.writing(set_triggers, MODULE, "MapCommitted", ANY, ANY, *events)
    yield


SERVICE = Service(
    routes=[routes],
    actions={MODULE: {"MapItems": mapper.map_items, "MapCommitted": mapper.map_committed}},
    contexts=[_follow_commits, Batches(MODULE).expiry],
)
