"""Templates, and what every one of them can use."""

import hashlib
import operator
from datetime import datetime
from typing import Any

import jinja2
from aiohttp import web
from babel import Locale
from babel.dates import format_date

from eck_console import labels, options
from eck_console.gateway import Json
from eck_console.texts import HERE, _, language, ngettext, number
from eck_console.visit import Visit
from eck_profiles.model.options import RIGHTS
from eck_shared.translations import LANGUAGES

STATIC = HERE / "static"


def _moment(stamp: str) -> str:
    """In UTC. The script puts the visitor's own time in its place."""
    moment = datetime.fromisoformat(stamp)
    return f"{format_date(moment, 'medium', language.get())}, {moment:%H:%M} UTC"


def _set_choices(sets: list[Json]) -> dict[str, str]:
    handles = ((f"{each['provider']}/{each['code']}", each["description"]) for each in sets)
    return {handle: f"{name} ({handle})" if name else handle for handle, name in handles}


_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(HERE / "templates"),
    autoescape=True,
    auto_reload=False,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {
    "number": number,
    "moment": _moment,
    "plain": labels.plain,
    "advice": labels.advice,
    "reason": labels.reason,
    "setting": labels.setting,
}
_TEMPLATES.tests["contains"] = operator.contains
_TEMPLATES.globals |= {
    "_": _,
    "ngettext": ngettext,
    "word": labels.word,
    "words": labels.words,
    "choices": lambda values: {value: value for value in values},
    "translated": lambda choices: {value: _(label) for value, label in choices.items()},
    "field_choices": lambda fields: {name: each["definition"] for name, each in fields.items()},
    "set_choices": _set_choices,
    "OPTIONS": options.OPTIONS,
    "RIGHTS": RIGHTS,
    "LANGUAGES": {code: str(Locale(code).get_language_name()).capitalize() for code in LANGUAGES},
    # In the files' addresses, so that a browser never keeps those of an older release.
    "RELEASE": hashlib.sha256(
        b"".join(path.read_bytes() for path in sorted(STATIC.iterdir()))
    ).hexdigest()[:8],
}


def render(visit: Visit, template: str, status: int = 200, /, **values: Any) -> web.Response:
    text = _TEMPLATES.get_template(f"{template}.html").render(
        values, visit=visit, url=visit.url, set_url=visit.set_url, language=language.get()
    )
    body = text.encode(errors="replace")
    return web.Response(body=body, status=status, content_type="text/html", charset="utf-8")


async def render_in_set(
    visit: Visit, template: str, overview: Json | None = None, /, **values: Any
) -> web.Response:
    """A page under the heading and tabs of the set that the path names."""
    overview = overview or await visit.gateway.get(visit.set_api())
    return render(visit, template, set=overview, **values)
