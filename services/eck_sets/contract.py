"""The Set Manager's routes of the ECK contract. As there, any method will do."""

import asyncio
import re
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass
from functools import partial

import sqlalchemy as sa
from aiohttp import web

from eck_profiles.file_names import FileNames
from eck_sets import contract_answers as answers
from eck_sets import streaming
from eck_sets.ledger import RecordState
from eck_sets.lookup import Rows, get_record
from eck_sets.queueing import accepted, add_commit, add_set_job, open_set, option_changes
from eck_sets.sets import RecordSet
from eck_sets.tables import records
from eck_sets.versions import source_in
from eck_shared.errors import BadInputError, NotFoundError
from eck_shared.jobs import Job
from eck_shared.params import Params
from eck_shared.safexml import XML_DECLARATION
from eck_shared.uploads import Upload, receive
from eck_shared.web import reading, writing

routes = web.RouteTableDef()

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


@routes.route("*", "/SetManager/Set/{provider}/{set}/{action}")
@routes.route("*", "/SetManager/Set/{provider}/{set}/{action}/{record:.*}")
async def act_on_set(request: web.Request) -> web.StreamResponse:
    """Run an action of the contract on a set, which is made if it is missing."""
    name = request.match_info["action"]
    action = ACTIONS.get(name.lower())
    if action is None:
        message = f"The Set Manager has no action {name!r}. It has {', '.join(ACTIONS)}."
        raise NotFoundError("no-such-action", message)
    async with receive(request) as upload:
        params = upload.params
        record_set = await open_set(request, params.get("setDescription"))
        record_id = request.match_info.get("record") or params.get("recordId")
        return await action(Call(request, record_set, upload, params, record_id))


async def _update(call: Call) -> web.StreamResponse:
    return await _change(call, commit=False)


async def _commit(call: Call) -> web.StreamResponse:
    return await _change(call, commit=True)


async def _delete(call: Call) -> web.StreamResponse:
    return await _change(call, commit=False, delete=[call.record_id] if call.record_id else [])


async def _delete_all(call: Call) -> web.StreamResponse:
    return await _change(call, commit=False, delete_all=True)


async def _change(
    call: Call, commit: bool, delete: list[str] | None = None, delete_all: bool = False
) -> web.StreamResponse:
    upload = call.upload
    changes = {
        "delete": [*(delete or ()), *_ids_to_delete(call.params)],
        "delete_all": delete_all or call.params.flag("deleteAll"),
    }
    if upload.files:
        content_type = upload.require_files()[0].content_type
        changes |= {"files": await asyncio.to_thread(upload.keep), "content_type": content_type}

    def plan(connection: sa.Connection) -> list[Job]:
        job = changes | option_changes(connection, call.record_set, call.params)
        queued = []
        if any(changes.values()) or job["options"]:
            queued.append(add_set_job(connection, call.record_set, "Update", job, upload.id))
        elif not commit:
            message = "The request is empty. Send records, ids to delete, or record options."
            raise BadInputError("empty-upload", message)
        return add_commit(connection, call.record_set, queued) if commit else queued

    queued = await writing(call.request, plan)
    upload.kept = True
    return await accepted(call.request, queued)


def _ids_to_delete(params: Params) -> Iterator[str]:
    """`delete` is a list. An id that holds a comma goes in `deleteId`."""
    for listed in params.all("delete"):
        yield from filter(None, re.split(r"\s*,\s*", listed.strip()))
    yield from filter(None, params.all("deleteId"))


async def _status(call: Call) -> web.StreamResponse:
    items = call.params.integer("historyItems", 0)
    handle = call.record_set.provider, call.record_set.code
    items = items if items > 0 else _HISTORY_ITEMS
    return web.json_response(await reading(call.request, answers.status, *handle, items))


async def _statistics(call: Call) -> web.StreamResponse:
    return web.json_response(await reading(call.request, answers.statistics, call.record_set))


async def _list(call: Call) -> web.StreamResponse:
    wanted = call.params.choice("status", *_LIST_FILTERS)
    conditions, shape = [_LIST_FILTERS[wanted]], answers.working_item
    if call.params.flag("live"):
        conditions = [_LIVE_FILTERS[wanted], records.c.live_version.is_not(None)]
        shape = answers.live_item
    rows = streaming.pages(call.request, call.record_set.id, *conditions)
    return await streaming.json_array(call.request, rows, shape)


async def _validate(call: Call) -> web.StreamResponse:
    option = call.params.choice("option", "list", "revalidate", "revalidateall")
    if option != "list":
        params = {"all": option == "revalidateall"}
        job = await writing(call.request, add_set_job, call.record_set, "ReValidate", params)
        return await accepted(call.request, [job])
    conditions = [_LIST_FILTERS["error"]]
    if call.record_id:
        conditions.append(records.c.key == call.record_id)
    rows = streaming.pages(call.request, call.record_set.id, *conditions, blobs=["verdict"])
    return await streaming.json_array(call.request, rows, answers.errors_item)


async def _record(call: Call) -> web.StreamResponse:
    record_set = call.record_set
    if call.record_id:
        row = await reading(call.request, get_record, record_set, call.record_id, ["source"])
        return web.Response(body=source_in(row).data, content_type="text/xml", charset="utf-8")
    present = ~_LIST_FILTERS["deleted"]
    rows = streaming.pages(call.request, record_set.id, present, blobs=["source"], limit=100)
    members = partial(_source_files, FileNames())
    return await streaming.zip_of(call.request, f"{record_set.code}.zip", rows, members)


def _source_files(names: FileNames, rows: Rows) -> Iterator[tuple[str, bytes]]:
    for row in rows:
        if data := source_in(row).data:
            yield names.new(row.key), XML_DECLARATION + data


ACTIONS: dict[str, Callable[[Call], Awaitable[web.StreamResponse]]] = {
    "update": _update,
    "commit": _commit,
    "delete": _delete,
    "deleteall": _delete_all,
    "status": _status,
    "statistics": _statistics,
    "list": _list,
    "validate": _validate,
    "record": _record,
}
