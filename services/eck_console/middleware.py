"""The middleware: session and language on the way in, headers and errors on the way out."""

import logging
import re

from aiohttp import web
from aiohttp.typedefs import Handler

from eck_client import ApiError
from eck_console import sessions
from eck_console.gateway import Gateway
from eck_console.renderer import render
from eck_console.texts import _, language
from eck_console.visit import LANGUAGE_COOKIE, ROOT, SESSION_COOKIE, VISIT, Visit, go
from eck_shared import logs
from eck_shared.errors import EckError
from eck_shared.http import reading
from eck_shared.translations import best_language

log = logging.getLogger("eck.console")

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
# The console's script sends this with a form, and shows a refusal inside that form.
_IN_PLACE = "X-In-Place"


@web.middleware
async def visits(request: web.Request, handler: Handler) -> web.StreamResponse:
    if not request.path.startswith(ROOT) or request.path.startswith(f"{ROOT}/static/"):
        return await handler(request)
    wanted = request.headers.get("Accept-Language", "").split(",")
    language.set(best_language(request.cookies.get(LANGUAGE_COOKIE, ""), *wanted))
    given = request.cookies.get(SESSION_COOKIE, "")
    token = given if re.fullmatch(r"[A-Za-z0-9_-]{43}", given) else sessions.new_token()
    key = await reading(request, sessions.key_of, token)
    visit = request[VISIT] = Visit(request, token, Gateway(request.app, key))
    response = await _answer(visit, handler)
    if response.prepared:
        return response
    if response.status == 303 and _IN_PLACE in request.headers:
        response.set_status(204)  # or the script would fetch the next page, and not show it
    if visit.token != given:
        visit.set_cookie(response, SESSION_COOKIE, visit.token)
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    return response


async def _answer(visit: Visit, handler: Handler) -> web.StreamResponse:
    request = visit.request
    try:
        return await handler(request)
    except (ApiError, EckError) as error:
        if error.status == web.HTTPUnauthorized.status_code:
            return go(visit.url("login", then=visit.here if request.method == "GET" else None))
        return _refusal(visit, error.status, error.code, error.message)
    except web.HTTPError as error:
        is_missing = error.status in (404, 405)
        text = _("There is no such page.") if is_missing else f"{error.reason}."
        return _refusal(visit, error.status, "refused", text)
    except ConnectionError:
        raise
    except Exception:
        log.exception("%s %s failed", request.method, request.rel_url.raw_path)
        if request.writer.output_size:
            raise
        text = _("ECK failed. Its log has the cause, under {id}.", id=logs.request_id.get())
        return _refusal(visit, 500, "internal-error", text)


def _refusal(visit: Visit, status: int, code: str, message: str) -> web.Response:
    if code == "identifiers-would-change":
        message = _(
            "This changes the ids of published records. Europeana will take them for new "
            "records, and links to the old ones will break."
        )
    is_question = code in ("needs-confirmation", "identifiers-would-change")
    template = "_refusal" if _IN_PLACE in visit.request.headers else "refusal"
    return render(visit, template, status, message=message, is_question=is_question)
