"""What a museum decides on its report: what a wording means, and which fields go out."""

from aiohttp import web
from yarl import URL

from eck_console.pages import SET, Json, Pages, Visit, _, address
from eck_console.texts import ngettext
from eck_profiles.model.decisions import decided
from eck_profiles.model.edm import Value
from eck_profiles.options import RecordOptions
from eck_shared.errors import BadInputError

pages = Pages()

_WORDINGS_NAMED = 5


@pages.post(SET + "/rights/{way:wording|pattern}")
async def decide(visit: Visit) -> web.Response:
    """In a record's own wording too, `*` stands for any text. So it may take in others."""
    wording, statement = _on_one_line(visit.typed("wording")), visit.typed("statement")
    if not (wording and statement):
        raise BadInputError("no-value", _("Fill in the field first."))
    is_pattern, pair = visit.request.match_info["way"] == "pattern", f"{wording}={statement}"
    if is_pattern or "*" in wording:
        rights = (await visit.gateway.get(visit.set_api()))["summary"]["rights"]
        alone = RecordOptions().updated([("rights_map", pair)])
        covered = [w["wording"] for w in rights["wordings"] if decided(Value(w["wording"]), alone)]
        if is_pattern and not (covered or rights["unlisted"]):
            raise BadInputError("no-match", _("No wording in the list fits this pattern."))
        if set(covered) - {wording}:
            visit.confirm(_question(covered))
    return await _change(visit, {"rights_map": pair}, _rights(visit))


def _question(wordings: list[str]) -> str:
    named = [f"“{each}”" for each in wordings[:_WORDINGS_NAMED]]
    if more := len(wordings) - len(named):
        named.append(_("and {n} more", n=more))
    count = ngettext("This decides {n} wording:", "This decides {n} wordings:", len(wordings))
    return f"{count} {', '.join(named)}"


@pages.post(SET + "/rights/undo")
async def undo(visit: Visit) -> web.Response:
    pairs = (await visit.gateway.get(visit.set_api()))["options"].get("rights_map", [])
    kept = [pair for pair in pairs if pair[0] != visit.typed("wording")]
    if len(kept) == len(pairs):
        raise BadInputError("no-decision", _("This decision has been undone already."))
    return await _change(visit, {"rights_map": kept}, _rights(visit))


@pages.post(SET + "/fields/{option:hide|publish}")
async def hide_or_release(visit: Visit) -> web.Response:
    """The path is added to those that the set has. An empty one would clear them all."""
    if not (path := _on_one_line(visit.typed("path"))):
        raise BadInputError("no-value", _("Fill in the field first."))
    page = URL(visit.own(visit.typed("then")), encoded=True).update_query(said="applied")
    return await _change(visit, {visit.request.match_info["option"]: path}, str(page))


@pages.post(SET + "/convert")
async def convert_again(visit: Visit) -> web.Response:
    path = address("/SetManager/Set", *visit.handle, "validate", option="revalidateall")
    return visit.watch(await visit.gateway.call("POST", path), visit.set_url(said="applied"))


def _rights(visit: Visit) -> str:
    return visit.set_url(said="applied") + "#rights"


def _on_one_line(text: str) -> str:
    return " ".join(text.split())


async def _change(visit: Visit, options: Json, then: str) -> web.Response:
    """It confirms nothing: a yes to a pattern must not be a yes to new identifiers."""
    answer = await visit.gateway.call("PATCH", visit.set_api(), {"options": options})
    return visit.watch(answer, then)
