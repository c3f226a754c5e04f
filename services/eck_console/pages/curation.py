"""Curation tasks by group, to perform or to queue, and what they found."""

from aiohttp import web

from eck_console.pages import ROOT, Json, Pages, Visit, _, api, go, render
from eck_shared.errors import BadInputError

pages = Pages()

CURATION = ROOT + "/curation"


@pages.get(CURATION)
async def show(visit: Visit) -> web.Response:
    get = visit.gateway.get
    catalogue = await get(api("curation", "tasks"))
    return render(
        visit,
        "curation",
        catalogue=catalogue,
        labels=_labels(catalogue),
        queues=await get(api("curation", "queues")),
        runs=await get(api("curation", "runs")),
        sets=await get(api("sets")),
    )


def _labels(catalogue: Json) -> dict[str, str]:
    return {task["name"]: task["label"] for group in catalogue["groups"] for task in group["tasks"]}


@pages.post(CURATION + "/{how:perform|queue}")
async def start(visit: Visit) -> web.Response:
    handle = "/".join(filter(None, (visit.typed("id"), visit.typed("record"))))
    body = {"id": handle, "tasks": list(dict.fromkeys(visit.form.getall("tasks", [])))}
    if not body["tasks"]:
        raise BadInputError("no-value", _("Choose at least one task."))
    if visit.request.match_info["how"] == "queue":
        await visit.gateway.call("POST", api("curation", "queues", visit.typed("queue")), body)
        return go(visit.url("curation", said="queued"))
    body["invoked"] = "batch" if visit.typed("batch") else "interactive"
    answer = await visit.gateway.call("POST", api("curation", "runs"), body)
    return go(visit.url("curation", answer["jobs"][0]["id"]))


@pages.post(CURATION + "/work-off")
async def work_off(visit: Visit) -> web.Response:
    path = api("curation", "queues", visit.typed("queue"), "run")
    return go(visit.url("curation", (await visit.gateway.call("POST", path))["jobs"][0]["id"]))


@pages.get(CURATION + "/{id}")
async def show_run(visit: Visit) -> web.Response:
    run = ("curation", "runs", visit.request.match_info["id"])
    filters = {name: visit.asked(name) for name in ("task", "status")}
    job = await visit.gateway.get(api(*run))
    page = await visit.gateway.get(api(*run, "results", after=visit.asked("after"), **filters))
    catalogue = await visit.gateway.get(api("curation", "tasks"))
    names = {"labels": _labels(catalogue), "statuses": catalogue["statuses"]}
    return render(visit, "curation_run", job=job, page=page, filters=filters, **names)
