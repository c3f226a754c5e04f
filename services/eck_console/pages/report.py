"""A set's report, and the settings that mend its records."""

import re
from collections.abc import Iterator

from aiohttp import web

from eck_client import ApiError
from eck_console import labels
from eck_console.options import GROUPS, OPTIONS, option_of
from eck_console.pages import SET, Json, Pages, Visit, _, render_in_set
from eck_profiles.formats import registry
from eck_profiles.formats.table.row import FORMATS as SHEET_FORMATS
from eck_shared.errors import BadInputError

pages = Pages()

_REFUSED_RIGHTS = re.compile(r"--rights-map '(.+)=(?:URI|http[^'\s]+)'")
# These act when a file is read, or are themselves at fault, so no form in the report mends them.
_ONLY_IN_SETTINGS = ("sheet", "hide")
_IN_OWN_SECTIONS = (
    "field-withheld",
    "value-looks-private",
    "setting-matches-nothing",
    "rights-old-version-published",
)
_OF_WORDINGS = ("rights-wording-undecided", "option-rights-contradicted")


@pages.get(SET)
async def report(visit: Visit) -> web.Response:
    overview = await visit.gateway.get(visit.set_api())
    known, causes = await labels.explanations(visit), overview["summary"]["causes"]
    for cause in causes:
        entry, option = known.get(cause["code"], {}), option_of(cause["option"])
        is_spent = option == "lenient" and cause["level"] != "error"
        is_wording = cause["code"] in _OF_WORDINGS
        cause |= {
            "is_wording": is_wording,
            "title": entry.get("explanation", cause["explanation"]),
            "fix": entry.get("fix", ""),
            "option": option,
            "has_form": option in OPTIONS
            and not (option in _ONLY_IN_SETTINGS or is_spent or is_wording),
            "refused": list(dict.fromkeys(_refused_rights(cause))),
        }
    first = await visit.gateway.get(visit.set_api("records", limit=3, include="source"))
    formats = {record["source"]["format"] for record in first["items"] if "source" in record}
    is_sheet = not formats.isdisjoint(SHEET_FORMATS)
    kinds = [kind for name, kind in registry.formats().items() if name in formats]
    ids = tuple(name for kind in kinds for name in kind.id_fields)
    if is_sheet and any(cause["option"] == "id_from" for cause in causes):
        sheet = await columns_of(visit)
        ids = tuple(column["name"] for column in sheet["columns"]) if sheet else ()
    apart = {cause["code"]: cause for cause in causes if cause["code"] in _IN_OWN_SECTIONS}
    return await render_in_set(visit, "report", overview, ids=ids, is_sheet=is_sheet, apart=apart)


def _refused_rights(cause: Json) -> Iterator[str]:
    for example in cause["examples"]:
        if found := _REFUSED_RIGHTS.search(example["fix"]):
            yield found[1]


async def columns_of(visit: Visit) -> Json | None:
    try:
        sheet: Json = await visit.gateway.get(visit.set_api("columns"))
    except ApiError as error:
        if error.code == "no-spreadsheet":
            return None
        raise
    return sheet


@pages.post(SET + "/remedy")
async def remedy(visit: Visit) -> web.Response:
    """Sets one option. A replaced licence is added to those that the set has."""
    option, value = visit.typed("option"), visit.typed("value")
    if option not in OPTIONS or not value:
        raise BadInputError("no-value", _("Fill in the field first."))
    if option == "rights_map":
        value = f"{visit.typed('old')}={value}"
    return await change_set(visit, {"options": {option: value}}, visit.set_url(said="applied"))


async def change_set(visit: Visit, changes: Json, then: str) -> web.Response:
    body = changes | {"confirm": bool(visit.typed("confirm"))}
    return visit.watch(await visit.gateway.call("PATCH", visit.set_api(), body), then)


@pages.get(SET + "/settings")
async def settings(visit: Visit) -> web.Response:
    overview = await visit.gateway.get(visit.set_api())
    values = _as_typed(overview["options"])
    return await render_in_set(visit, "settings", overview, groups=GROUPS, values=values)


@pages.post(SET + "/settings")
async def save_settings(visit: Visit) -> web.Response:
    """Only options that differ are sent, as each change has every record converted again."""
    before = _as_typed((await visit.gateway.get(visit.set_api()))["options"])
    options: Json = {}
    for name, field in OPTIONS.items():
        lines = [line.strip() for line in visit.typed(name).splitlines() if line.strip()]
        if "\n".join(lines) != before[name]:
            options[name] = lines if field.kind == "lines" else visit.typed(name)
    changes = {
        "description": visit.typed("description"),
        "formats": visit.form.getall("formats", []),
        "options": options,
    }
    return await change_set(visit, changes, visit.set_url("settings", said="saved"))


def _as_typed(options: Json) -> dict[str, str]:
    def text(value: object) -> str:
        if isinstance(value, list):
            return "\n".join(each if isinstance(each, str) else "=".join(each) for each in value)
        return "yes" if value is True else str(value or "")

    return {name: text(options.get(name)) for name in OPTIONS}
