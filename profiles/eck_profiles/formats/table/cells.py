"""What a cell says, however it was typed or saved."""

import json
import re
from datetime import date
from functools import cache, lru_cache
from unicodedata import normalize

from eck_profiles.values.text import without_markup

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\ufeff\ufffe\uffff]")
_BREAK = re.compile(r"\r\n?|[\x0b\x0c\x85]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how exports keep Excel from dropping leading zeros
_ITEM = re.compile(r"""'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)\"""", re.DOTALL)
_LIST = re.compile(rf"\[\s*(?:(?:{_ITEM.pattern})\s*(?:,\s*)?)*\]", re.DOTALL)
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|.)", re.DOTALL)
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_TIME = r"(?:[T ]+\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M|Z)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})([-/.])(\d\d?)\2(\d\d?){_TIME}")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d){_TIME}")
_DAY_MONTH = re.compile(r"(?P<day>\d\d?)\.?[ -](?P<month>[^\W\d]+)\.?[ -](?P<year>\d{4})")
_MONTH_DAY = re.compile(r"(?P<month>[^\W\d]+)\.? (?P<day>\d\d?),? (?P<year>\d{4})")

NO_VALUE = frozenset(("NULL", "\\N"))
ERRORS = frozenset(
    "#N/A #REF! #VALUE! #NAME? #DIV/0! #NUM! #NULL! #NV #BEZUG! #WERT! #N/B #VERW! #WAARDE! "  # noqa: SIM905
    "#VALEUR! #NOM?".split()
)


def clean(cell: str) -> str:
    cell = without_markup(cell)
    if not (cell.isascii() and cell.isprintable()):
        cell = normalize("NFC", _CONTROL.sub("", _BREAK.sub("\n", cell)))
    cell = cell.strip()
    if cell[:2] == '="' and (formula := _TEXT_FORMULA.fullmatch(cell)):
        return formula[1].strip()
    return "" if cell in NO_VALUE else cell


def values(cell: str) -> list[str]:
    """One, unless the cell holds a list as programs write them: `['Oak', 'Iron']`."""
    text = clean(cell)
    if text[:1] == "[" and _LIST.fullmatch(text):
        items = (_ESCAPE.sub(_unescaped, one or other) for one, other in _ITEM.findall(text))
        whole = (
            item.encode("utf-16", "surrogatepass").decode("utf-16", "replace") for item in items
        )
        return [item for item in map(clean, whole) if item]
    return [text] if text else []


def _unescaped(escape: re.Match[str]) -> str:
    code = escape[1]
    if len(code) > 1:
        return chr(int(code[1:], 16))
    return str(json.loads(f'"\\{code}"')) if code in "nrt" else code


def with_decimal_point(text: str, has_thousands: bool = True) -> str:
    """`8,4` as `8.4`. `1,234` stays as it is wherever it could be over a thousand."""
    if _DECIMAL_COMMA.fullmatch(text) and not (has_thousands and _THOUSANDS.fullmatch(text)):
        return text.replace(",", ".")
    return text


@lru_cache(maxsize=4096)
def day(text: str, order: str | None) -> tuple[str, str | None]:
    """A whole date in ISO form, or else the text as typed; and what is ambiguous, if anything."""
    if match := _YEAR_FIRST.fullmatch(text):
        return _iso(match[1], match[3], match[4]) or text, None
    if match := _YEAR_LAST.fullmatch(text):
        first, mark, second, year = match.groups()
        if len(year) == 2:
            return text, "century"
        readings = {"dmy": _iso(year, second, first), "mdy": _iso(year, first, second)}
        if order or mark == ".":  # nobody puts the month first between dots
            return readings["dmy" if mark == "." else str(order)] or text, None
        possible = set(filter(None, readings.values()))
        return (text, "order") if len(possible) > 1 else (next(iter(possible), text), None)
    if match := _DAY_MONTH.fullmatch(text) or _MONTH_DAY.fullmatch(text):
        month = _months().get(match["month"].casefold(), 0)
        return _iso(match["year"], str(month), match["day"]) or text, None
    return text, "serial" if len(text) == 5 and text.isdigit() else None


def _iso(year: str, month: str, day: str) -> str | None:
    try:
        return date(int(year), int(month), int(day)).isoformat()
    except ValueError:
        return None


@cache
def _months() -> dict[str, int]:
    from babel.dates import get_month_names

    return {
        name.casefold().rstrip("."): number
        for language in ("nl", "fr", "de", "en")
        for width in ("abbreviated", "wide")
        for number, name in get_month_names(width, locale=language).items()
    }
