"""A set at Europeana: what has arrived there, and enrichments to accept or decline."""

from aiohttp import web

from eck_console.labels import edm_fields
from eck_console.pages import SET, Json, Pages, Visit, api, go, render_in_set
from eck_console.texts import _, language

pages = Pages()

EUROPEANA = SET + "/europeana"


def _path(visit: Visit, *more: str, **params: object) -> str:
    return api("europeana", *visit.handle, *more, **params)


@pages.get(EUROPEANA)
async def show(visit: Visit) -> web.Response:
    link, state = await visit.gateway.find(_path(visit)), visit.asked("state") or "waiting"
    path = _path(visit, "enrichments", state=state, after=visit.asked("after"), limit=50)
    page = link and await visit.gateway.get(path)
    if page and not page["items"] and visit.asked("after"):  # the last page has been decided
        return go(visit.set_url("europeana", state=state, said=visit.asked("said")))
    for each in page["items"] if page else ():
        each["label"] = _label(each)
    fields = await edm_fields(visit)
    fields["edm:year"] = {"field": "edm:year", "definition": _("Year")}  # only Europeana sets it
    return await render_in_set(visit, "europeana", link=link, state=state, page=page, fields=fields)


def _label(enrichment: Json) -> str | None:
    """In the visitor's language, if Europeana has that."""
    labels = (enrichment.get("entity") or {}).get("prefLabel")
    own = labels.get(language.get()) if isinstance(labels, dict) else None
    return str(own[0]) if own and isinstance(own, list) else enrichment.get("label")


@pages.get(EUROPEANA + "/records")
async def list_records(visit: Visit) -> web.Response:
    link, standing = await visit.gateway.get(_path(visit)), visit.asked("standing") or "published"
    path = _path(visit, "records", standing=standing, after=visit.asked("after"), limit=50)
    page = await visit.gateway.get(path)
    return await render_in_set(visit, "at_europeana", link=link, standing=standing, page=page)


@pages.post(EUROPEANA)
async def save_link(visit: Visit) -> web.Response:
    before = await visit.gateway.find(_path(visit)) or {}
    given = {
        name: text for name in ("dataset", "data_provider", "key") if (text := visit.typed(name))
    }
    await visit.gateway.call("PUT", _path(visit), given | {"rules": before.get("rules", {})})
    return go(visit.set_url("europeana", said="saved"))


@pages.post(EUROPEANA + "/run")
async def read_back(visit: Visit) -> web.Response:
    answer = await visit.gateway.call("POST", _path(visit, "run"))
    return visit.watch(answer, visit.set_url("europeana"))


@pages.post(EUROPEANA + "/{decision:accept|decline|undo}")
async def decide(visit: Visit) -> web.Response:
    """On one enrichment, or on all that wait in a field."""
    body: Json = {"decision": visit.request.match_info["decision"]}
    if field := visit.typed("field"):
        body |= {"field": field, "state": "waiting"}
    else:
        body["ids"] = [visit.typed("id")]
    await visit.gateway.call("POST", _path(visit, "decisions"), body)
    place = {name: visit.typed(name) for name in ("state", "after")}
    return go(visit.set_url("europeana", **place, said="saved"))


@pages.get(EUROPEANA + "/export")
async def export(visit: Visit) -> web.StreamResponse:
    path = _path(visit, "export", format=visit.asked("format"))
    async with visit.gateway.open("GET", path) as answer:
        headers = {"Content-Type": answer.headers["Content-Type"], "Cache-Control": "no-store"}
        headers["Content-Disposition"] = answer.headers.get("Content-Disposition", "attachment")
        response = web.StreamResponse(headers=headers)
        await response.prepare(visit.request)
        async for block in answer.content.iter_any():
            await response.write(block)
    return response
