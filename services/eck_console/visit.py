"""One request of one visitor: who they are, what they sent, and where they go next."""

import hmac
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from datetime import timedelta
from functools import wraps
from typing import TypeVar
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler
from multidict import MultiDict

from eck_console.gateway import Gateway, Json, address, api
from eck_console.texts import _
from eck_shared.errors import ConflictError, ForbiddenError
from eck_shared.http.handlers import ORIGIN_HEADER, RUNTIME

ROOT = "/console"
SET = ROOT + "/sets/{owner}/{set}"  # not `{provider}`, which a public route cannot have
SESSION_COOKIE, LANGUAGE_COOKIE = "eck_session", "eck_language"


@dataclass
class Visit:
    request: web.Request
    token: str  # from the cookie. Every visitor has one, since forms are signed with it
    gateway: Gateway
    caller: Json = field(default_factory=dict)  # empty until the gateway has admitted them
    form: MultiDict[str] = field(default_factory=MultiDict)

    @property
    def origin(self) -> str:
        return self.request.headers[ORIGIN_HEADER]

    @property
    def root(self) -> str:
        return urlsplit(self.origin).path + ROOT

    @property
    def here(self) -> str:
        return self.root + self.request.raw_path.removeprefix(ROOT)

    @property
    def handle(self) -> tuple[str, str]:
        """The provider and set that the path names."""
        return self.request.match_info["owner"], self.request.match_info["set"]

    @property
    def csrf(self) -> str:
        secret = self.request.app[RUNTIME].directory.secret("console-forms")
        return hmac.new(secret.encode(), self.token.encode(), "sha256").hexdigest()

    def check_form(self) -> None:
        """Refuses a form that was not made for this visitor by this console."""
        is_ours = self.request.headers.get("Sec-Fetch-Site", "none") in ("same-origin", "none")
        shown = self.typed("csrf").encode(errors="replace")
        if not (is_ours and hmac.compare_digest(shown, self.csrf.encode())):
            raise ForbiddenError("stale-form", _("This form has expired. Reload the page."))

    def asked(self, name: str) -> str:
        return self.request.query.get(name, "")

    def typed(self, name: str) -> str:
        return self.form.get(name, "").strip()

    def file(self, name: str) -> bytes:
        return self.form.get(name, "").encode("latin-1", errors="replace")

    def confirm(self, question: str) -> None:
        """Raises unless the visitor has confirmed, so that the question is shown."""
        if not self.typed("confirm"):
            raise ConflictError("needs-confirmation", question)

    def url(self, *segments: object, **params: object) -> str:
        return address(self.root, *segments, **params)

    def set_url(self, *segments: object, **params: object) -> str:
        return self.url("sets", *self.handle, *segments, **params)

    def set_api(self, *segments: object, **params: object) -> str:
        return api("sets", *self.handle, *segments, **params)

    def own(self, target: str) -> str:
        """The target if it is a page of the console, so that no link can lead a visitor away."""
        is_own = target.startswith(f"{self.root}/") and target.isascii() and target.isprintable()
        return target if is_own else self.root

    def watch(self, answer: Json, then: str) -> web.Response:
        """Show the progress of an answer's jobs, and then another page."""
        jobs = answer["jobs"]
        return go(self.url("jobs", jobs[-1]["id"], then=then) if jobs else then)

    def set_cookie(
        self, response: web.StreamResponse, name: str, value: str, lasts: timedelta | None = None
    ) -> None:
        response.set_cookie(
            name,
            value,
            path=self.root,
            httponly=True,
            samesite="Lax",
            secure=self.origin.startswith("https:"),
            max_age=int(lasts.total_seconds()) if lasts else None,
        )


VISIT = web.RequestKey("visit", Visit)
View = Callable[[Visit], Awaitable[web.StreamResponse]]
V = TypeVar("V", bound=View)


def go(url: str) -> web.Response:
    return web.Response(status=303, headers={"Location": url})


class Pages(list[web.RouteDef]):
    """Routes whose handlers take a `Visit`. Unless it is `public`, a page needs a log-in."""

    def get(self, path: str, public: bool = False) -> Callable[[V], V]:
        return self._route("GET", path, public, False)

    def post(self, path: str, public: bool = False, streams: bool = False) -> Callable[[V], V]:
        """A view that `streams` reads its own form, and must check it."""
        return self._route("POST", path, public, not streams)

    def _route(self, method: str, path: str, public: bool, form: bool) -> Callable[[V], V]:
        def register(view: V) -> V:
            self.append(web.route(method, path, _handler(view, public, form)))
            return view

        return register


def _handler(view: View, public: bool, has_form: bool) -> Handler:
    @wraps(view)
    async def handler(request: web.Request) -> web.StreamResponse:
        visit = request[VISIT]
        if not public:
            visit.caller = await visit.gateway.get(api("caller"))
        if has_form:
            visit.form.extend(await _fields(request))
            visit.check_form()
        return await view(visit)

    return handler


async def _fields(request: web.Request) -> list[tuple[str, str]]:
    """Files, which are small here, are kept as Latin-1 so that no byte is lost."""
    try:
        posted = await request.post()
    except (ValueError, LookupError, AssertionError):
        raise web.HTTPBadRequest from None
    fields = []
    for name, value in posted.items():
        if isinstance(value, web.FileField):
            with value.file:
                fields.append((name, value.file.read().decode("latin-1")))
        elif isinstance(value, str):
            fields.append((name, value))
    return fields
