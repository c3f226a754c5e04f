"""The Connector's jobs: an asynchronous ingest, and passing an entity to its set."""

import asyncio
import json
import re
import shutil
from contextlib import ExitStack, closing
from dataclasses import replace
from urllib.parse import quote

from eck_client import AsyncClient
from eck_client import File as Upload
from eck_connector.ingest.description import attachment_of, source_for_set
from eck_connector.ingest.file_transfer import FileTransfer
from eck_connector.ingest.sources import Package
from eck_connector.ingest.versions import IngestOptions, save
from eck_connector.model import Entity
from eck_connector.store.content import ContentStore
from eck_connector.store.entities import Head, find_heads, get_version
from eck_shared.db import Json
from eck_shared.errors import ConflictError
from eck_shared.http import path_of
from eck_shared.jobs import JobRun, async_step, gateway_step

ENTITY_FILE = "entity.json"


def ingest(run: JobRun) -> None:
    uncancellable = replace(run, can_be_cancelled=False)
    try:
        following = async_step(run, "ingest", lambda: _store_entity(run))
    except Exception:
        uncancellable.step("tidy", _tidy, run)
        raise
    uncancellable.start_jobs(following)
    uncancellable.step("tidy", _tidy, run)
    uncancellable.note("count", total=1, succeeded=1)


def _tidy(run: JobRun) -> None:
    shutil.rmtree(run.folder, ignore_errors=True)
    ContentStore(run.runtime).release(run.job.id)


async def _store_entity(run: JobRun) -> list[str]:
    """Returns the ids of the jobs that follow."""
    job, order = run.job, IngestOptions(**run.job.params["order"])
    name = {"provider": job.provider, "id": job.params["entity"]}

    def is_ours(head: Head) -> bool:
        return head.job_id == job.id and not head.version

    (head,) = run.runtime.database.reading(find_heads, False, **name)
    if not (run.folder / ENTITY_FILE).exists() or not (head.version or is_ours(head)):
        raise ConflictError("ingest-gone", "A failed ingest keeps nothing. Send the METS again.")
    if head.version and job.attempt == 1:  # stored just before a crash
        return [head.job_id] if head.job_id else []
    entity = Entity.from_json(json.loads((run.folder / ENTITY_FILE).read_bytes()))
    with ExitStack() as stack:
        zipped = job.params["package"]
        package = stack.enter_context(closing(Package(run.folder / zipped))) if zipped else None
        facts = (job.id, job.provider, order.origin, order.is_managed, package)
        entity = await FileTransfer(run.runtime, *facts).transfer(entity)
    with run.writing() as connection:
        (head,) = find_heads(connection, True, **name)
        if not is_ours(head):
            raise ConflictError("entity-exists", f"There is an entity {head.id!r} already.")
        following = save(connection, head, entity, order)
    return [following.id] if following else []


def supply(run: JobRun) -> None:
    """It always sends the newest version, so jobs that are repeated or late do no harm."""
    job, order = run.job, IngestOptions(**run.job.params["order"])
    entity_id = job.params["entity"]
    name = f"{quote(entity_id, safe='')}.xml"

    def as_upload() -> tuple[Upload, str]:
        entity = run.runtime.database.reading(get_version, job.provider, entity_id).entity
        attachment = attachment_of(job.provider, entity, order.origin)
        return Upload(name, source_for_set(entity).data), json.dumps(attachment)

    async def records(gateway: AsyncClient) -> list[Json]:
        path = "/api/v1/sets" + path_of(job.provider, job.set_code, "records")
        found = await gateway.request(
            "POST", path, params={"include": "findings"}, json={"ids": [entity_id]}, accept=[404]
        )
        return list(found.json().get("items", ()))

    async def is_still_there(gateway: AsyncClient) -> bool:
        found = await records(gateway)
        return any(each["state"] != "deleted" and each.get("file") == name for each in found)

    async def send(gateway: AsyncClient) -> list[Json]:
        only_this = 'id == "{}"'.format(re.sub(r'["\\*?]', r"\\\g<0>", entity_id))
        file, attachment = await asyncio.to_thread(as_upload)
        options = [*order.record_options, ("query", only_this), ("attachment", attachment)]
        return await gateway.supply(
            job.provider, job.set_code, [file], options=options, commit=order.commit
        )

    async def outcome(gateway: AsyncClient) -> Json:
        updated = await gateway.wait(queued[0])
        await gateway.wait(queued[1:])
        findings = (each for item in await records(gateway) for each in item.get("findings", ()))
        errors = list(dict.fromkeys(f["message"] for f in findings if f["level"] == "error"))
        if updated["failed"] and not errors:
            errors = ["A different record of the set has this id, and stands."]
        return {"entity": entity_id, "errors": errors}

    # The end of an embargo must not bring back a record that was withdrawn or replaced.
    if job.params.get("unattended") and not gateway_step(run, "look", is_still_there):
        run.note("gone", report={"entity": entity_id, "gone": True})
        return
    queued = gateway_step(run, "send", send)
    report = gateway_step(run, "outcome", outcome)
    failed = int(bool(report["errors"]))
    run.note("report", report=report, total=1, succeeded=1 - failed, failed=failed)
