"""What a commit would change, committing, and restoring an earlier commit."""

from urllib.parse import urlsplit

from aiohttp import web

from eck_console.pages import SET, Pages, Visit, _, address, render_in_set

pages = Pages()

_CHANGES_LISTED = 10


@pages.get(SET + "/publish")
async def review(visit: Visit) -> web.Response:
    get, (provider, code) = visit.gateway.get, visit.handle
    overview, selection = await get(visit.set_api()), visit.asked("selection")
    prefix = "edm" if "edm" in overview["formats"] else overview["formats"][0]
    feed = visit.origin + address("/oai", provider)
    return await render_in_set(
        visit,
        "publish",
        overview,
        changes=await get(visit.set_api("changes", limit=_CHANGES_LISTED, selection=selection)),
        selections=await get(visit.set_api("selections")),
        commits=await get(visit.set_api("commits", before=visit.asked("before"))),
        is_local=urlsplit(feed).hostname in ("localhost", "127.0.0.1", "::1"),
        feed=address(feed, verb="ListRecords", metadataPrefix=prefix, set=code),
    )


@pages.post(SET + "/publish")
async def publish(visit: Visit) -> web.Response:
    path = address("/SetManager/Set", *visit.handle, "commit", selection=visit.typed("selection"))
    answer = await visit.gateway.call("POST", path)
    return visit.watch(answer, visit.set_url("publish", said="published"))


@pages.post(SET + "/restore")
async def restore(visit: Visit) -> web.Response:
    visit.confirm(_("This publishes the set as it was then, and drops unpublished changes."))
    path = visit.set_api("commits", visit.typed("commit"), "restore")
    answer = await visit.gateway.call("POST", path)
    return visit.watch(answer, visit.set_url("publish", said="published"))
