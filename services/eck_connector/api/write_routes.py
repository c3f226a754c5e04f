"""The endpoints that ingest and update. Each success makes a new version."""

import asyncio
import json
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

import sqlalchemy as sa
from aiohttp import web

from eck_connector import model
from eck_connector.addresses import ROOT
from eck_connector.api import context
from eck_connector.api.context import ENTITY, REPRESENTATION
from eck_connector.api.submissions import PARAMS, Submission, submitted
from eck_connector.ingest.description import source_for_set
from eck_connector.ingest.jobs import ENTITY_FILE
from eck_connector.ingest.versions import INGEST, IngestOptions, save
from eck_connector.markup import as_text
from eck_connector.mets import bodies
from eck_connector.store import entities
from eck_connector.store.entities import MODULE, Head, Version, find_heads, version_of
from eck_profiles.intake import mets
from eck_shared.errors import NotFoundError
from eck_shared.http import UploadedFile, documented, path_of
from eck_shared.http.handlers import RUNTIME, job_after_waiting, public_url, reading, writing
from eck_shared.jobs import Job, add_job

routes = web.RouteTableDef()
takes_xml = documented(*PARAMS, upload=True, record_options=True)

_WAIT_FOR_SET_SECONDS = 20


def _check(entity: model.Entity, order: IngestOptions) -> None:
    """Raises if the entity cannot be stored."""
    model.check_ids(entity)
    if order.set_code:
        source_for_set(entity)


async def _new_entity(submission: Submission) -> model.Entity:
    """With every check that can be made before its files are read."""
    entity, order = await asyncio.to_thread(submission.entity), submission.order
    request, name = submission.request, {"provider": order.provider, "id": entity.id}
    await reading(request, lambda db: entities.refuse_if_taken(db, find_heads(db, False, **name)))
    if order.set_code:
        await asyncio.to_thread(source_for_set, entity)
    return entity


async def _pass_to_set_and_wait(request: web.Request, job: Job | None) -> None:
    """Wait briefly for the set, so that the caller then finds the record there."""
    if job is None:
        return
    await asyncio.to_thread(request.app[RUNTIME].enqueue, job)
    await job_after_waiting(request, job, _WAIT_FOR_SET_SECONDS)


def _id_response(request: web.Request, entity_id: str, status: int, at: str) -> web.Response:
    location = public_url(request, ROOT + path_of(at, entity_id))
    return web.Response(status=status, text=entity_id, headers={"Location": location})


@routes.post(f"{ROOT}/entity")
@takes_xml
async def post_entity(request: web.Request) -> web.Response:
    """Ingest an entity from METS, or from a zip of mets.xml and its files. Answers with its id."""
    async with submitted(request, may_be_zip=True) as submission:
        entity = await submission.transfer(await _new_entity(submission))
        order = submission.order
        await asyncio.to_thread(_check, entity, order)

        def store(connection: sa.Connection) -> Job | None:
            head = entities.reserve(connection, order.provider, entity.id, order.is_managed)
            return save(connection, head, entity, order)

        job = await writing(request, store)
    await _pass_to_set_and_wait(request, job)
    return _id_response(request, entity.id, 201, "entity")


@routes.post(f"{ROOT}/entity-async")
@takes_xml
async def post_entity_async(request: web.Request) -> web.Response:
    """Queue an ingest, which survives a crash. Answers with the id to ask /lifecycle about."""
    async with submitted(request, may_be_zip=True) as submission:
        entity, upload = await _new_entity(submission), submission.upload
        order, package = submission.order, submission.package and upload.files[0].path.name
        params = {"entity": entity.id, "order": vars(order), "package": package}

        def keep() -> None:
            (upload.folder / ENTITY_FILE).write_text(json.dumps(asdict(entity)))
            upload.files.append(UploadedFile(upload.folder / ENTITY_FILE, ENTITY_FILE, "", ""))
            upload.keep()

        def queue(connection: sa.Connection) -> Job:
            head = entities.reserve(connection, order.provider, entity.id, order.is_managed)
            entities.update_head(connection, head, job_id=upload.id)
            handle = order.provider, order.set_code or ""
            return add_job(connection, MODULE, *handle, INGEST, params, upload.id)

        await asyncio.to_thread(keep)
        job = await writing(request, queue)
        upload.kept = True
    await asyncio.to_thread(request.app[RUNTIME].enqueue, job)
    return _id_response(request, entity.id, 200, "lifecycle")


async def _update(
    submission: Submission, seen: Version, change: Callable[[model.Entity], model.Entity]
) -> web.Response:
    """If another request made a version since `seen`, the change is applied to that one."""
    request, order, entity = submission.request, submission.order, change(seen.entity)
    await asyncio.to_thread(_check, entity, order)

    def store(connection: sa.Connection) -> tuple[Head, Job | None]:
        (head,) = find_heads(connection, True, number=seen.head.number)
        if head.version == seen.number:
            return head, save(connection, head, entity, order)
        newer = change(version_of(connection, head).entity)
        settled = replace(order, set_code=head.set_code or order.set_code)
        _check(newer, settled)
        return head, save(connection, head, newer, settled)

    head, job = await writing(request, store)
    await _pass_to_set_and_wait(request, job)
    location = public_url(request, ROOT + path_of("entity", head.id, head.version + 1))
    return web.Response(text=head.id, headers={"Content-Location": location})


@routes.put(f"{ROOT}/entity{ENTITY}")
@takes_xml
async def put_entity(request: web.Request) -> web.Response:
    """Replace an entity with the whole of its METS."""
    seen = await context.named_version(request)
    async with submitted(request, seen.head, may_be_zip=True) as submission:
        entity = await asyncio.to_thread(submission.entity, seen.head.id)
        entity = await submission.transfer(entity, [file for _, file in seen.entity.files])
        return await _update(submission, seen, lambda _: entity)


@routes.put(f"{ROOT}/representation{ENTITY}{REPRESENTATION}")
@takes_xml
async def put_representation(request: web.Request) -> web.Response:
    """Replace one representation."""
    seen = await context.named_version(request)
    entity = seen.entity
    before = model.child(entity, entity.representations, request.match_info["representation"])
    async with submitted(request, seen.head) as submission:
        body = await asyncio.to_thread(submission.xml)
        given = await asyncio.to_thread(bodies.read_representation, body, before)
        alone = model.Entity(entity.id, representations=[given])
        model.check_ids(alone)
        (new,) = (await submission.transfer(alone, before.files)).representations
        return await _update(
            submission, seen, lambda old: model.changed_at(old, [new.id], lambda _: new)
        )


@takes_xml
async def put_record(request: web.Request) -> web.Response:
    """Replace or add one record of an entity or a part. No file is read again."""
    seen = await context.named_version(request)
    _, *path, kind = request.match_info.values()
    part, kind = model.part_at(seen.entity, path), kind.upper()
    if kind not in (kinds := model.kinds_of_record(part)):
        raise NotFoundError("no-such-record", f"{part.id!r} can have only {', '.join(kinds)}.")
    async with submitted(request, seen.head) as submission:
        root = await asyncio.to_thread(lambda: mets.parse(submission.xml(), "The record"))
        if root.tag == f"{{{mets.NAMESPACE}}}mets":
            raise model.InvalidError("bad-body", "Send one record here, and whole METS to /entity.")

        def with_record(old: Any) -> Any:
            return replace(old, records=old.records | {kind: as_text(root)})

        def change(old: model.Entity) -> model.Entity:
            new = model.changed_at(old, path, with_record)
            if len(path) < 2:
                return new
            file: Any = model.part_at(new, path[:2])  # which other representations may hold too
            return new.with_files(lambda each: file if each.id == file.id else each)

        return await _update(submission, seen, change)


for _path in context.metadata_paths()[:-1]:
    routes.put(ROOT + _path)(put_record)
