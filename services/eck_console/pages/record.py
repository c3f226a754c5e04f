"""One record: what it is, where it came from, how it changed, and how to correct it.

Its id travels as a parameter, since an id can be anything, `..` included.
"""

import re

import lxml.html
from aiohttp import web

from eck_client import ApiError
from eck_console import labels, sources
from eck_console.pages import SET, Json, Pages, Visit, _, address, render, render_in_set
from eck_shared.errors import BadInputError, NotFoundError

pages = Pages()

RECORD = SET + "/record"
_INCLUDED = {
    "preview": "findings",
    "fields": "findings,fields,amendments",
    "source": "findings,source",
    "edm": "findings,edm",
    "versions": "findings",
}
_FRAMED = "frame-ancestors 'self'"


@pages.get(RECORD)
async def show_record(visit: Visit) -> web.Response:
    key = visit.asked("id")
    view = visit.asked("view") if visit.asked("view") in _INCLUDED else "preview"
    path = visit.set_api("records", include=_INCLUDED[view])
    found = (await visit.gateway.call("POST", path, {"ids": [key]}))["items"]
    if not found:
        raise NotFoundError("no-such-record", _("This set has no such record."))
    (record,) = found
    record.get("findings", []).sort(key=lambda finding: finding["level"] != "error")
    more: Json = {"known": await labels.explanations(visit)}
    if view in ("fields", "versions"):
        more["fields"] = await labels.edm_fields(visit)
    if view == "versions":
        more["versions"] = await visit.gateway.get(visit.set_api("records", key, "versions"))
        pair = {name: visit.asked(name) for name in ("from", "to")}
        path = visit.set_api("records", key, "difference", **pair)
        more["difference"] = await visit.gateway.get(path)
    if source := record.get("source"):
        more["lines"] = sources.marked_lines(source, record["findings"])
        more["is_row"] = sources.is_row(source)
    return await render_in_set(visit, "record", record=record, view=view, **more)


@pages.get(RECORD + "/preview")
async def preview(visit: Visit) -> web.Response:
    """The Preview service's page, for a frame. Its policy keeps it in a sandbox."""
    path = address("/SetManager/Set", *visit.handle, "preview", recordId=visit.asked("id"))
    try:
        async with visit.gateway.open("GET", path) as answer:
            page = web.Response(text=_without_flags(await answer.text()), content_type="text/html")
            policy = answer.headers["Content-Security-Policy"]
    except ApiError as error:
        page = render(visit, "no_preview", error.status, message=error.message)
        policy = "default-src 'none'; style-src 'self'"
    page.headers["Content-Security-Policy"] = f"{policy}; {_FRAMED}"
    page.headers["Referrer-Policy"] = "no-referrer"
    return page


def _without_flags(page: str) -> str:
    """The built-in template puts each finding's fix in a paragraph of a `details`."""
    root = lxml.html.document_fromstring(page)
    for fix in root.iterfind(".//details/p"):
        fix.text = labels.advice(fix.text or "")
    return lxml.html.tostring(root, encoding="unicode", doctype="<!DOCTYPE html>")


@pages.post(RECORD + "/{action:add|replace|hide}")
async def amend(visit: Visit) -> web.Response:
    action, value = visit.request.match_info["action"], visit.typed("value").replace("\r\n", "\n")
    amendment: Json = {"record": visit.form.get("id"), "action": action}
    amendment["field"] = visit.typed("field").replace(":", ".")
    if old := visit.form.get("old"):
        amendment["old"] = old.replace("\r\n", "\n")
    if action != "hide":
        if not value:
            raise BadInputError("no-value", _("Fill in the field first."))
        amendment |= {"value": value, "is_reference": bool(re.fullmatch(r"https?://\S+", value))}
        amendment |= {"lang": visit.typed("lang")} if visit.typed("lang") else {}
    body = {"amendments": [amendment]}
    return _then(visit, await visit.gateway.call("POST", visit.set_api("amendments"), body))


@pages.post(RECORD + "/undo")
async def undo(visit: Visit) -> web.Response:
    path = visit.set_api("records", visit.form.get("id"), "amendments", visit.typed("amendment"))
    return _then(visit, await visit.gateway.call("DELETE", path))


@pages.post(RECORD + "/withdraw")
async def withdraw(visit: Visit) -> web.Response:
    visit.confirm(
        _("The record leaves the feed when you next publish. A new upload brings it back.")
    )
    path = address("/SetManager/Set", *visit.handle, "delete", deleteId=visit.form.get("id"))
    return visit.watch(await visit.gateway.call("POST", path), visit.set_url("publish"))


def _then(visit: Visit, answer: Json) -> web.Response:
    page = visit.set_url("record", id=visit.form.get("id"), view="fields", said="saved")
    return visit.watch(answer, page)
