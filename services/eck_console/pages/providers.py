"""Providers, their keys and their addresses. The gateway allows these only to the operator."""

from collections.abc import Sequence

from aiohttp import web

from eck_console.pages import ROOT, Json, Pages, Visit, _, api, go, render
from eck_console.pages.login import begin_session
from eck_shared.http import OPERATOR

pages = Pages()

PROVIDERS = ROOT + "/providers"


@pages.get(PROVIDERS)
async def show(visit: Visit, issued: Sequence[Json] = ()) -> web.Response:
    providers = await visit.gateway.get(api("providers"))
    return render(visit, "providers", providers=providers, issued=issued)


@pages.post(PROVIDERS)
async def add(visit: Visit) -> web.Response:
    body = {"code": visit.typed("code"), "name": visit.typed("name") or None}
    await visit.gateway.call("POST", api("providers"), body)
    return go(visit.url("providers", said="saved"))


@pages.post(PROVIDERS + "/key")
async def issue_key(visit: Visit) -> web.Response:
    """The first key ends the keyless mode, so its maker is logged in with the operator's."""
    if not visit.caller["keys"]:
        visit.confirm(_("From the first key on, everyone needs a key. This cannot be undone."))
    issued = await visit.gateway.call("POST", api("providers", visit.typed("code"), "keys"))
    for key in issued:
        if key["owner"] == OPERATOR and not visit.caller["keys"]:
            await begin_session(visit, key["key"])
            visit.caller["keys"] = True
    return await show(visit, issued)


@pages.post(PROVIDERS + "/revoke")
async def revoke_key(visit: Visit) -> web.Response:
    visit.confirm(_("Whoever uses this key is locked out at once."))
    await visit.gateway.call("DELETE", api("keys", visit.typed("id")))
    return go(visit.url("providers", said="removed"))


@pages.post(PROVIDERS + "/{change:allow|disallow}")
async def change_address(visit: Visit) -> web.Response:
    allows = visit.request.match_info["change"] == "allow"
    path = api("providers", visit.typed("code"), "addresses", visit.typed("network"))
    await visit.gateway.call("PUT" if allows else "DELETE", path)
    return go(visit.url("providers", said="saved" if allows else "removed"))
