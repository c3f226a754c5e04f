"""Logging in and out, and choosing a language."""

from datetime import timedelta

from aiohttp import web

from eck_client import ApiError
from eck_console import sessions
from eck_console.gateway import Gateway, api
from eck_console.pages import _, render
from eck_console.visit import LANGUAGE_COOKIE, ROOT, Pages, Visit, go
from eck_shared.errors import ForbiddenError
from eck_shared.http import writing
from eck_shared.translations import best_language

pages = Pages()


@pages.get(ROOT + "/login", public=True)
async def login_form(visit: Visit) -> web.Response:
    return render(visit, "login")


@pages.post(ROOT + "/login", public=True)
async def log_in(visit: Visit) -> web.Response:
    key = visit.typed("key")
    if not await _is_good(visit, key):
        raise ForbiddenError("bad-key", _("That key is wrong, or has been revoked."))
    await begin_session(visit, key)
    return go(visit.own(visit.typed("then")))


async def _is_good(visit: Visit, key: str) -> bool:
    if not (key.isascii() and key.isprintable() and 0 < len(key) < 1000):
        return False
    try:
        await Gateway(visit.request.app, key).get(api("caller"))
    except ApiError as error:
        if error.status == web.HTTPUnauthorized.status_code:
            return False
        raise
    return True


async def begin_session(visit: Visit, key: str) -> None:
    """With a new token, since someone else may have planted the old one."""
    await writing(visit.request, sessions.end, visit.token)
    visit.token = await writing(visit.request, sessions.begin, key)
    visit.gateway = Gateway(visit.request.app, key)


@pages.post(ROOT + "/logout", public=True)
async def log_out(visit: Visit) -> web.Response:
    await writing(visit.request, sessions.end, visit.token)
    visit.token = sessions.new_token()
    return go(visit.url("login"))


@pages.post(ROOT + "/language", public=True)
async def choose_language(visit: Visit) -> web.Response:
    response, chosen = go(visit.own(visit.typed("then"))), best_language(visit.typed("language"))
    visit.set_cookie(response, LANGUAGE_COOKIE, chosen, timedelta(days=365))
    return response
