"""The contract's actions on a set. The contract allows any HTTP method for each."""

import asyncio
import json
import re
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass
from functools import partial, wraps

import sqlalchemy as sa
from aiohttp import web

from eck_profiles.formats.table.row import FORMATS as ROW_FORMATS
from eck_profiles.model.attachment import Attachment
from eck_profiles.writers.file_names import FileNames
from eck_sets.api.job_queue import add_commit, add_set_job, open_set, option_changes
from eck_sets.contract import answers, streams
from eck_sets.contract.edit import EDIT_PARAMS, edit
from eck_sets.contract.other_services import most_recent_dataset, preview
from eck_sets.push.contract import PUSH_PARAMS, push_and_wait
from eck_sets.store import PRESENT, RecordSet, RecordState, Rows, get_record, records, source_in
from eck_sets.store.selections import asked_for
from eck_shared.errors import BadInputError, NotFoundError, NotSupportedError
from eck_shared.http import Params, Upload, accepted, documented, reading, receive, writing
from eck_shared.jobs import Job
from eck_shared.xml.safexml import XML_DECLARATION

routes = web.RouteTableDef()

_SET = "/SetManager/Set/{provider}/{set}"
_CHANGES = ("delete", "deleteId", "deleteAll", "confirm", "dryRun", "attachment")
_HISTORY_ITEMS = 20
_LIST_FILTERS = {
    "all": sa.true(),
    "pending": sa.false(),  # no stored record waits for its verdict
    "error": records.c.state == RecordState.ERROR,
    "valid": records.c.state == RecordState.VALID,
    "deleted": records.c.state == RecordState.DELETED,
}
_LIVE_FILTERS = _LIST_FILTERS | {
    "error": sa.false(),
    "valid": records.c.live_digest.is_not(None),
    "deleted": records.c.live_digest.is_(None),
}


@dataclass(frozen=True)
class Call:
    request: web.Request
    record_set: RecordSet
    upload: Upload
    params: Params
    record_id: str | None


Action = Callable[[Call], Awaitable[web.StreamResponse]]
_ACTION_NAMES: list[str] = []


def action(
    name: str, *params: str, by_id: bool = False, upload: bool = False
) -> Callable[[Action], Action]:
    """Route an action of the contract. Any action makes its set, if that is missing."""

    def register(act: Action) -> Action:
        @documented(
            *params, *["recordId"] * by_id, "setDescription", upload=upload, record_options=upload
        )
        @wraps(act)
        async def handler(request: web.Request) -> web.StreamResponse:
            async with receive(request) as received:
                given = received.params
                record_set = await open_set(request, given.get("setDescription"))
                record_id = request.match_info.get("record") or given.get("recordId")
                return await act(Call(request, record_set, received, given, record_id))

        path = f"{_SET}/{{action:(?i:{name})}}"
        routes.route("*", path)(handler)
        routes.route("*", path + ("/{record:.*}" if by_id else "/"))(handler)
        _ACTION_NAMES.append(name)
        return act

    return register


@action("update", *_CHANGES, upload=True)
async def _update(call: Call) -> web.StreamResponse:
    """Queue records, deletions and record options for the working side."""
    return await _change(call, commit=False)


@action("commit", *_CHANGES, "selection", "query", upload=True)
async def _commit(call: Call) -> web.StreamResponse:
    """As `update`, and then publish the accepted records and the deletions."""
    return await _change(call, commit=True)


@action("delete", "delete", "deleteId", by_id=True)
async def _delete(call: Call) -> web.StreamResponse:
    """Queue the deletion of records."""
    return await _change(call, commit=False, delete=[call.record_id] if call.record_id else [])


@action("deleteAll")
async def _delete_all(call: Call) -> web.StreamResponse:
    """Queue the deletion of every record."""
    return await _change(call, commit=False, delete_all=True)


async def _change(
    call: Call, commit: bool, delete: list[str] | None = None, delete_all: bool = False
) -> web.StreamResponse:
    upload = call.upload
    changes = {
        "delete": [*(delete or ()), *_ids_to_delete(call.params)],
        "delete_all": delete_all or call.params.flag("deleteAll"),
    }
    if call.params.flag("dryRun"):  # only says whether the options would be refused
        await reading(call.request, option_changes, call.record_set, call.params)
        return await accepted(call.request, [])
    if upload.files:
        content_type = upload.require_files()[0].content_type
        changes |= {"files": await asyncio.to_thread(upload.keep), "content_type": content_type}
        changes["attachment"] = _attachment(call.params)

    def plan(connection: sa.Connection) -> list[Job]:
        job = changes | option_changes(connection, call.record_set, call.params)
        queued = []
        if any(changes.values()) or job["options"]:
            queued.append(add_set_job(connection, call.record_set, "Update", job, upload.id))
        elif not commit:
            message = "The request is empty. Send records, ids to delete, or record options."
            raise BadInputError("empty-upload", message)
        query = asked_for(connection, call.record_set.id, call.params)
        return add_commit(connection, call.record_set, queued, query) if commit else queued

    queued = await writing(call.request, plan)
    upload.kept = True
    return await accepted(call.request, queued)


def _attachment(params: Params) -> Attachment | None:
    text = params.get("attachment")
    try:
        return Attachment.from_json(json.loads(text)) if text else None
    except (ValueError, TypeError, RecursionError):
        message = "attachment must be JSON: [key, [[url, MIME type, rights URI, is thumbnail], …]]."
        raise BadInputError("bad-parameter", message) from None


def _ids_to_delete(params: Params) -> Iterator[str]:
    """`delete` is a list. An id that holds a comma goes in `deleteId`."""
    for listed in params.all("delete"):
        yield from filter(None, re.split(r"\s*,\s*", listed.strip()))
    yield from filter(None, params.all("deleteId"))


@action("status", "historyItems")
async def _status(call: Call) -> web.StreamResponse:
    """Both sides of the set, its queue and its history."""
    items = call.params.integer("historyItems", 0)
    handle = call.record_set.provider, call.record_set.code
    items = items if items > 0 else _HISTORY_ITEMS
    return web.json_response(await reading(call.request, answers.status, *handle, items))


@action("statistics")
async def _statistics(call: Call) -> web.StreamResponse:
    """How many records are live, pending and rejected."""
    counts = await reading(call.request, answers.statistics, call.record_set)
    recent = await most_recent_dataset(call.request, call.record_set.provider)
    return web.json_response(counts | {"europeanaMostRecent": recent})


@action("list", "live", "status")
async def _list(call: Call) -> web.StreamResponse:
    """Every record's id and state."""
    wanted = call.params.choice("status", *_LIST_FILTERS)
    conditions, shape = [_LIST_FILTERS[wanted]], answers.working_item
    if call.params.flag("live"):
        conditions = [_LIVE_FILTERS[wanted], records.c.live_version.is_not(None)]
        shape = answers.live_item
    rows = streams.pages(call.request, call.record_set.id, *conditions)
    return await streams.json_array(call.request, rows, shape)


@action("validate", "option", by_id=True)
async def _validate(call: Call) -> web.StreamResponse:
    """The rejected records with their findings, or queue a revalidation."""
    option = call.params.choice("option", "list", "revalidate", "revalidateall")
    if option != "list":
        params = {"all": option == "revalidateall"}
        job = await writing(call.request, add_set_job, call.record_set, "ReValidate", params)
        return await accepted(call.request, [job])
    conditions = [_LIST_FILTERS["error"]]
    if call.record_id:
        conditions.append(records.c.key == call.record_id)
    rows = streams.pages(call.request, call.record_set.id, *conditions, blobs=["verdict"])
    return await streams.json_array(call.request, rows, answers.errors_item)


@action("record", by_id=True)
async def _record(call: Call) -> web.StreamResponse:
    """A record as it was supplied; without an id, a zip of the working side."""
    record_set = call.record_set
    if call.record_id:
        row = await reading(call.request, get_record, record_set, call.record_id, ["source"])
        source = source_in(row)
        content_type = "application/json" if source.format in ROW_FORMATS else "text/xml"
        return web.Response(body=source.data, content_type=content_type, charset="utf-8")
    rows = streams.pages(call.request, record_set.id, PRESENT, blobs=["source"], limit=100)
    members = partial(_source_files, FileNames())
    return await streams.zip_of(call.request, f"{record_set.code}.zip", rows, members)


def _source_files(names: FileNames, rows: Rows) -> Iterator[tuple[str, bytes]]:
    for row in rows:
        source = source_in(row)
        if source.format in ROW_FORMATS:
            yield names.new(row.key).removesuffix(".xml") + ".json", source.data
        elif source.data:
            yield names.new(row.key), XML_DECLARATION + source.data


@action("preview", by_id=True)
async def _preview(call: Call) -> web.StreamResponse:
    """A record as Europeana would show it."""
    if not call.record_id:
        message = "Name the record to preview, in the path or as recordId."
        raise NotFoundError("no-such-record", message)
    return await preview(call.request, call.record_set, call.record_id)


@action("edit", *EDIT_PARAMS)
async def _edit(call: Call) -> web.StreamResponse:
    """Describe the set, and say where its provider's records are pushed."""
    try:
        return web.json_response(await writing(call.request, edit, call.record_set, call.params))
    except BadInputError as error:
        return web.json_response({"errors": [error.message]})


@action("push", *PUSH_PARAMS)
async def _push(call: Call) -> web.StreamResponse:
    """Send what has changed to the set's SWORD targets, and answer when that is done."""
    return await push_and_wait(call.request, call.record_set, call.params)


@routes.route("*", _SET + "/{unknown}")
async def refuse(request: web.Request) -> web.Response:
    """Always an error: 501 for the batch protocol, and 404 with the list of actions otherwise."""
    name = request.match_info["unknown"]
    error = NotSupportedError if name.lower() in ("fetch", "result") else NotFoundError
    message = f"The Set Manager has no action {name!r}. It has {', '.join(_ACTION_NAMES)}."
    raise error("no-such-action", message)
