"""A set's records: searching, filtering, and saved selections."""

import re

from aiohttp import web

from eck_client import ApiError
from eck_console import labels
from eck_console.pages import SET, Json, Pages, Visit, _, go, render_in_set
from eck_shared.errors import BadInputError

pages = Pages()

_PAGE = 50
_INDEXES = ("state", "finding", "contentTier", "metadataTier", "change")
_FILTERS = ("q", *_INDEXES, "cql", "selection")


def _quoted(text: str) -> str:
    return '"' + re.sub(r'(["\\*?^])', r"\\\1", text) + '"'


def _query(filters: dict[str, str]) -> str:
    """The filters as CQL. What is typed in the search box is words or an id, never syntax."""
    clauses = [f"{name} = {_quoted(filters[name])}" for name in _INDEXES if name in filters]
    if words := filters.get("q"):
        by_words = f"cql.serverChoice all {_quoted(words)} or " if re.search(r"\w", words) else ""
        clauses.append(f"({by_words}id == {_quoted(words)})")
    if "cql" in filters:
        clauses.append(f"({filters['cql']})")
    return " and ".join(clauses)


@pages.get(SET + "/records")
async def list_records(visit: Visit) -> web.Response:
    filters = {name: text for name in _FILTERS if (text := visit.asked(name).strip())}
    query, problem = _query(filters), None
    path = visit.set_api(
        "records",
        query=query,
        selection=filters.get("selection"),
        limit=_PAGE,
        total="yes" if filters else None,  # counting all would make a page's cost grow with the set
        after=visit.asked("after"),
        before=visit.asked("before"),
    )
    try:
        page: Json = await visit.gateway.get(path)
    except ApiError as error:
        if error.status != BadInputError.status:
            raise
        page, problem = {"items": []}, error.message
    overview, known = await visit.gateway.get(visit.set_api()), await labels.explanations(visit)
    findings = {
        cause["code"]: labels.plain(known.get(cause["code"], cause)["explanation"])
        for cause in overview["summary"]["causes"]
    }
    return await render_in_set(
        visit,
        "records",
        overview,
        page=page,
        problem=problem,
        filters=filters,
        query=query,
        findings=findings,
        selections=await visit.gateway.get(visit.set_api("selections")),
    )


@pages.post(SET + "/selections")
async def save_selection(visit: Visit) -> web.Response:
    if not (name := visit.typed("name")):
        raise BadInputError("no-value", _("Fill in the field first."))
    saved = await visit.gateway.get(visit.set_api("selections"))
    parts = (saved.get(visit.typed("selection")), visit.typed("query"))
    query = " and ".join(f"({part})" for part in parts if part)
    await visit.gateway.call("PUT", visit.set_api("selections", name), {"query": query})
    return go(visit.set_url("records", selection=name, said="saved"))


@pages.post(SET + "/selections/remove")
async def remove_selection(visit: Visit) -> web.Response:
    await visit.gateway.call("DELETE", visit.set_api("selections", visit.typed("name")))
    return go(visit.set_url("records", said="removed"))
