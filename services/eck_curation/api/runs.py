"""Routes that list tasks, perform or queue them, and show what they found."""

import asyncio
import re
from functools import partial

import sqlalchemy as sa
from aiohttp import web
from marshmallow import Schema, fields, validate

from eck_curation.catalogue import Catalogue
from eck_curation.record import Json
from eck_curation.runs import results
from eck_curation.runs.jobs import PAGE
from eck_curation.runs.targets import Target, set_path, target_of
from eck_curation.store import queues
from eck_curation.store.set_settings import MODULE, QUEUE_NAME
from eck_shared.db import provider_name
from eck_shared.errors import BadInputError, ForbiddenError, NotFoundError
from eck_shared.http import OPERATOR, RUNTIME, Params, caller, read_json, reading, writing
from eck_shared.http.handlers import require_provider
from eck_shared.http.job_routes import accepted, cancel_named_job, job_page, named_job, visible_jobs
from eck_shared.http.openapi import documented
from eck_shared.jobs import ANY
from eck_shared.jobs.store import UNFINISHED, Job, add_job, get_job, new_job_id

routes = web.RouteTableDef()

_ROOT = "/api/v1/curation"
_RUNS_LISTED = 50


class EntrySchema(Schema):
    id = fields.String(required=True, validate=validate.Length(1, 2000))
    tasks = fields.List(
        fields.String(validate=validate.Length(1, 150)),
        required=True,
        validate=validate.Length(1, 100),
    )
    user = fields.String(load_default=None)


class WorkOffSchema(Schema):
    user = fields.String(load_default=None)
    scope = fields.String(
        load_default="open", validate=validate.OneOf(("open", "curation", "object"))
    )
    limit = fields.Integer(load_default=PAGE, validate=validate.Range(min=1))


class RunSchema(EntrySchema, WorkOffSchema):
    invoked = fields.String(
        load_default="interactive", validate=validate.OneOf(("interactive", "batch"))
    )


def _catalogue(request: web.Request) -> Catalogue:
    return Catalogue(request.app[RUNTIME].settings)


def _acting(request: web.Request, user: str | None) -> tuple[str, str]:
    """Returns whose rights count, and the user to record. A named user adds no rights."""
    who, admin = str(caller(request)), request.app[RUNTIME].settings.admin_email
    if not user:
        return who, admin if who == OPERATOR else who
    rights = OPERATOR if user.lower() == admin.lower() else _catalogue(request).provider_of(user)
    if rights is None or who not in (OPERATOR, rights):
        raise ForbiddenError("unknown-user", f"{user} is no user whom you may act as.")
    return rights, user


async def _target(request: web.Request, who: str, handle: str) -> Target:
    async with request.app[RUNTIME].async_gateway(retries=2) as gateway:
        target = target_of(handle, (await gateway.request("GET", "/api/v1/sets")).json())
    if target.provider == ANY and who != OPERATOR:
        raise ForbiddenError("operator-only", f"The whole site needs the operator. Name {who}.")
    require_provider(who, target.provider)
    return target


async def _exists(request: web.Request, target: Target) -> bool:
    if target.set_code == ANY:
        is_site = target.provider == ANY
        return is_site or bool(await reading(request, provider_name, target.provider))
    if not (target.sets and target.record):
        return bool(target.sets)
    async with request.app[RUNTIME].async_gateway(retries=2) as gateway:
        path = f"{set_path(target.sets[0])}/records"
        found = (await gateway.request("POST", path, json={"ids": [target.record]})).json()
    return any(item["state"] != "deleted" for item in found["items"])


def _run_json(catalogue: Catalogue, job: Job) -> Json:
    named = (name for each in job.params.get("curations", ()) for name in each["tasks"])
    found = {name: {"counts": {}} for name in named} | job.report.get("tasks", {})
    tasks = [
        {"name": name, "status": (status := results.overall_status(summary["counts"]))}
        | {"label": catalogue.status_label(status), **summary}
        for name, summary in found.items()
    ]
    about = {k: job.params[k] for k in ("handle", "queue", "event", "user") if k in job.params}
    return job.to_json() | {"changes": 0} | job.report | about | {"tasks": tasks}


async def _accepted(request: web.Request, job: Job) -> web.Response:
    return await accepted(request, [job], f"{_ROOT}/runs", partial(_run_json, _catalogue(request)))


@routes.get(_ROOT + "/tasks")
async def list_tasks(request: web.Request) -> web.Response:
    """The tasks on offer, by group and with labels, and the labels of the status codes."""
    return web.json_response(await asyncio.to_thread(_catalogue(request).to_json))


@routes.post(_ROOT + "/runs")
@documented(body=RunSchema)
async def perform(request: web.Request) -> web.Response:
    """Perform tasks on a record, a set, a provider or the site."""
    asked = await read_json(request, RunSchema())
    who, user = _acting(request, asked["user"])
    target = await _target(request, who, asked["id"])
    if not await _exists(request, target):
        raise NotFoundError("no-such-object", f"No provider, set or record is {asked['id']!r}.")
    curation = {"handle": target.handle, "tasks": asked["tasks"], "provider": target.provider}
    params = {name: asked[name] for name in ("scope", "limit", "invoked")}
    params |= {"user": user, "handle": target.handle, "curations": [curation]}
    owner = target.provider, target.set_code
    job = await writing(request, add_job, MODULE, *owner, "Curate", params)
    return await _accepted(request, job)


@routes.get(_ROOT + "/runs")
@documented("provider", "set", "before")
async def list_runs(request: web.Request) -> web.Response:
    """The newest runs, those of hooks too. `before` takes the answer's `next`."""
    show = partial(_run_json, _catalogue(request))
    return await job_page(request, _RUNS_LISTED, show, module=MODULE)


@routes.get(_ROOT + "/runs/{id}")
async def get_run(request: web.Request) -> web.Response:
    """A run's progress, and each task's worst status, counts and last result."""
    job = await named_job(request, module=MODULE)
    return web.json_response(_run_json(_catalogue(request), job))


@routes.get(_ROOT + "/runs/{id}/results")
@documented("after", "limit", "task", "status")
async def list_results(request: web.Request) -> web.Response:
    """Each object's outcome, in order. `after` takes `next`, which comes while more can follow."""
    params, catalogue = Params(request.query.items()), _catalogue(request)
    after, limit = params.paging()
    only: dict[str, object] = {"task": params.get("task")} if params.get("task") else {}
    if params.get("status"):
        only["status"] = min(max(params.integer("status", 0), -1000), 1000)

    def read(connection: sa.Connection) -> Json:
        job = get_job(connection, request.match_info["id"], module=MODULE, **visible_jobs(request))
        rows = results.page(connection, job.id, after, limit + 1, **only)
        items = [
            {name: getattr(row, name) for name in ("task", "handle", "status", "result", "report")}
            | {"label": catalogue.status_label(row.status)}
            for row in rows[:limit]
        ]
        if len(rows) > limit or job.state in UNFINISHED:
            return {"items": items, "next": rows[len(items) - 1].number if rows else after}
        return {"items": items}

    return web.json_response(await reading(request, read))


@routes.post(_ROOT + "/runs/{id}/stop")
async def stop(request: web.Request) -> web.Response:
    """Stop a run. It keeps its results, and the changes whose scope has ended."""
    return await cancel_named_job(request, module=MODULE)


@routes.get(_ROOT + "/queues")
async def list_queues(request: web.Request) -> web.Response:
    """The queues that have entries."""
    return web.json_response(await reading(request, queues.overview, str(caller(request))))


@routes.get(_ROOT + "/queues/{queue}")
@documented("after")
async def list_entries(request: web.Request) -> web.Response:
    """A queue's entries, oldest first."""
    who, after = str(caller(request)), Params(request.query.items()).integer("after", 0)
    items = await reading(request, queues.listed, who, request.match_info["queue"], after, PAGE)
    more = {"next": items[-1]["number"]} if len(items) == PAGE else {}
    return web.json_response({"items": items, **more})


@routes.post(_ROOT + "/queues/{queue}")
@documented(body=EntrySchema)
async def add_entry(request: web.Request) -> web.Response:
    """Queue tasks for an object, which need not exist yet."""
    asked, queue = await read_json(request, EntrySchema()), request.match_info["queue"]
    if not re.match(QUEUE_NAME, queue):
        raise BadInputError("bad-name", "A queue's name has up to 100 characters, and no slash.")
    who, user = _acting(request, asked["user"])
    target = await _target(request, who, asked["id"])
    await asyncio.to_thread(_catalogue(request).require, asked["tasks"])
    what = {"handle": target.handle, "tasks": asked["tasks"]}
    entry = await writing(request, queues.add, queue, target.provider, user, **what)
    return web.json_response(entry, status=201)


@routes.post(_ROOT + "/queues/{queue}/run")
@documented(body=WorkOffSchema)
async def work_off(request: web.Request) -> web.Response:
    """Perform the entries of a queue that the caller may, in one run."""
    asked, queue = await read_json(request, WorkOffSchema()), request.match_info["queue"]
    who, user = _acting(request, asked["user"])

    def start(connection: sa.Connection) -> Job:
        curations = queues.take(connection, who, queue, job_id := new_job_id())
        params = asked | {"user": user, "queue": queue, "invoked": "batch", "curations": curations}
        return add_job(connection, MODULE, who, ANY, "Curate", params, job_id)

    return await _accepted(request, await writing(request, start))
