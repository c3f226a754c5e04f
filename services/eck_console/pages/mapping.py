"""The mapping editor. It edits the set's rules: the very file that `--rules` takes."""

from aiohttp import web

from eck_console import labels, rule_lines
from eck_console.pages import SET, Json, Pages, Visit, _, api, later, render, render_in_set
from eck_console.pages.report import change_set, columns_of
from eck_console.rule_lines import Pair
from eck_shared.errors import BadInputError, NotFoundError
from eck_shared.rules_files import rules_text

pages = Pages()

MAPPING = SET + "/mapping"
_NO_RULES = Json(stylesheet=False, id=None, extends=False, pairs=[], other_lines=[])
_TITLE = later("Required: a title or a description")
_ABOUT = later("Required: a kind of object, subject, place or period")
_LINK = later("Required: a web page or a media file")
# Europeana's rules, which ask for more than the `required` of EDM's schema.
_NEEDS = (
    dict.fromkeys(("dc:title", "dc:description"), _TITLE)
    | dict.fromkeys(("dc:type", "dc:subject", "dcterms:spatial", "dcterms:temporal"), _ABOUT)
    | dict.fromkeys(("edm:isShownAt", "edm:isShownBy"), _LINK)
    | dict.fromkeys(("edm:type", "edm:rights", "edm:dataProvider"), later("Required"))
    | {"dc:language": later("Required for texts")}
)


@pages.get(MAPPING)
async def editor(visit: Visit) -> web.Response:
    overview, sheet, rules = await _current(visit)
    parsed, values = await _parsed(visit, rules), Json()
    if sheet and not parsed["stylesheet"]:
        fixed = [Pair.from_json(each) for each in parsed["pairs"] if "text" in each]
        values = await _trial(visit, rules, {})
        values |= {
            "targets": _targets(values["fields"]),
            "columns": rule_lines.columns_with_pairs(sheet, rules, parsed),
            "fixed": [*fixed, *[Pair(0, "PUT", "", "")] * 2],
            "key": overview["options"].get("id_from") or parsed["id"],
            "withheld": _withheld(overview),
        }
    return await render_in_set(visit, "mapping", overview, rules=rules, **values)


def _withheld(overview: Json) -> set[str]:
    """A rule that reads such a column gets nothing."""
    causes = (each for each in overview["summary"]["causes"] if each["code"] == "field-withheld")
    return {example["path"] for cause in causes for example in cause["examples"]}


def _targets(fields: dict[str, Json]) -> dict[str, str]:
    """Those that Europeana asks for come first."""
    return {name: fields[name]["definition"] for name in (*_NEEDS, *fields)}


@pages.post(MAPPING + "/trial")
async def try_out(visit: Visit) -> web.Response:
    """The part of the editor that follows each change."""
    return render(visit, "_trial", **await _trial(visit, await _edited(visit), _own_id(visit)))


@pages.post(MAPPING)
async def save_pairs(visit: Visit) -> web.Response:
    return await _save(visit, {"rules": await _edited(visit)} | _own_id(visit))


@pages.post(MAPPING + "/file")
async def save_file(visit: Visit) -> web.Response:
    file, text = visit.file("file"), visit.form.get("rules", "").replace("\r\n", "\n")
    return await _save(visit, {"rules": rules_text(file) if file else text})


@pages.get(MAPPING + "/file")
async def download(visit: Visit) -> web.Response:
    if not (rules := (await _current(visit))[2]):
        raise NotFoundError("no-rules", _("There is no such page."))
    disposition = f'attachment; filename="{visit.handle[1]}.rules"'
    return web.Response(text=rules, headers={"Content-Disposition": disposition})


async def _current(visit: Visit) -> tuple[Json, Json | None, str]:
    """The set, its columns, and its rules or else the suggested ones."""
    overview, sheet = await visit.gateway.get(visit.set_api()), await columns_of(visit)
    return overview, sheet, overview["options"].get("rules") or (sheet["rules"] if sheet else "")


async def _parsed(visit: Visit, rules: str) -> Json:
    if not rules.strip():
        return _NO_RULES
    path = api("rules", visit.handle[0], "pairs")
    parsed: Json = await visit.gateway.call("POST", path, data=rules.encode())
    return parsed


async def _edited(visit: Visit) -> str:
    rules, pairs = visit.form.get("rules", ""), []
    for row in visit.form.getall("row", []):
        line, command, source, field, language = (
            visit.typed(f"{name}-{row}") for name in Pair._fields
        )
        if command not in ("", "LIST", "PUT") or not (line.isdecimal() and len(line) < 9):
            raise BadInputError("bad-form", _("This form has expired. Reload the page."))
        pairs.append(Pair(int(line), command or "COPY", source, field, language))
    return rule_lines.rewritten(rules, await _parsed(visit, rules), pairs, visit.typed("key"))


def _own_id(visit: Visit) -> dict[str, str]:
    """The option would override the id that the editor writes into the rules."""
    return {"id_from": ""} if visit.typed("key") else {}


async def _trial(visit: Visit, rules: str, options: dict[str, str]) -> Json:
    shown = visit.typed("shown")
    body = {"options": {"rules": rules} | options, "shown": shown or 1}
    trial = await visit.gateway.call("POST", visit.set_api("trial"), body)
    fields, known = await labels.edm_fields(visit), await labels.explanations(visit)
    return {"trial": trial, "fields": fields, "known": known, "needs": _NEEDS}


async def _save(visit: Visit, options: dict[str, str]) -> web.Response:
    return await change_set(visit, {"options": options}, visit.set_url(said="applied"))
