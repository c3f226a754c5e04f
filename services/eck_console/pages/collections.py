"""Showing records in further sets, by hand or by a mapping file, with a dry run first."""

from aiohttp import FormData, web

from eck_console.pages import ROOT, Pages, Visit, _, api, go, render

pages = Pages()

COLLECTIONS = ROOT + "/collections"


@pages.get(COLLECTIONS)
async def show(visit: Visit) -> web.Response:
    return render(visit, "collections", sets=await visit.gateway.get(api("sets")))


@pages.post(COLLECTIONS + "/{how:test|run}")
async def start(visit: Visit) -> web.Response:
    is_test = visit.request.match_info["how"] == "test"
    if not is_test:
        visit.confirm(_("Harvesters see this change at once."))
    form = FormData({"test": str(is_test), "confirm": "yes"}, default_to_multipart=True)
    for name in ("operation", "source", "destination"):
        form.add_field(name, visit.typed(name))
    if file := visit.file("file"):
        form.add_field("file", file, filename="mapping")
    answer = await visit.gateway.call("POST", api("collections", "runs"), data=form)
    return go(visit.url("collections", answer["jobs"][0]["id"]))


@pages.get(COLLECTIONS + "/{id}")
async def show_run(visit: Visit) -> web.Response:
    """The messages come in pages, of which a few are shown together."""
    run_id, page = visit.request.match_info["id"], visit.asked("page") or 0
    messages: list[str] = []
    while True:
        run = await visit.gateway.get(api("collections", "runs", run_id, page=page))
        messages += run["messages"]
        if run.get("next", page) == page or len(messages) > 500:
            return render(visit, "collection_run", job=run, messages=messages)
        page = run["next"]
