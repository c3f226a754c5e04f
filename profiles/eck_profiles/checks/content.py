"""Values that Europeana lets through but cannot use: odd links, languages, dates and places."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache, partial

from eck_profiles.checks.media import LINK_PROPERTIES
from eck_profiles.model import EdmRecord, Locator, Resource
from eck_profiles.model.findings import Finding, warning_cause
from eck_profiles.values.datatypes import TYPES, is_day, is_language_tag
from eck_profiles.values.text import excerpt
from eck_profiles.values.uris import is_any_uri, is_web_address

NOT_A_WEB_ADDRESS = warning_cause(
    "link-not-web-address",
    "A link to a page or media file is not a web address, so Europeana cannot fetch it.",
    "Give the full address, starting with https://. For bare file names, pass --media-base.",
    "--media-base URL",
)
LEADS_NOWHERE = warning_cause(
    "link-leads-nowhere",
    "A link is neither a full URI nor the identifier of something in the record.",
    "Give the full URI, or write the value as text.",
)
OTHER_OBJECT = warning_cause(
    "link-to-other-object",
    "edm:aggregatedCHO does not point at the record's edm:ProvidedCHO.",
    "Copy the ProvidedCHO's rdf:about into it.",
)
UNKNOWN_LANGUAGE = warning_cause(
    "language-unknown",
    "A language code is not one of ISO 639.",
    "Use the language's code, such as de for German; und if it is unknown, zxx if there is none.",
)
IMPOSSIBLE_DATE = warning_cause(
    "date-impossible",
    "A date is not in the calendar, or a period ends before it begins.",
    "Correct it, as year-month-day. Leave out the parts that are unknown.",
)
IMPOSSIBLE_COORDINATE = warning_cause(
    "coordinate-impossible",
    "A latitude or longitude is not on the globe.",
    "Give degrees in WGS 84: latitude from -90 to 90, longitude from -180 to 180.",
)
GARBLED = warning_cause(
    "text-garbled",
    "A text has letters such as Ã¼ where ü belongs, and would be published so.",
    "Export the records again as UTF-8. Do not open and save the file in a program that takes "
    "it for another encoding.",
)

# Without quotation marks and spaces after the Ã, which a Portuguese word in capitals may end in.
_GARBLED = re.compile("Ã[\xa1-\xaa\xac-\xba\xbc-\xbfŸœƒ]|â€[™œ“”žš˜]")
_ISO_DATE = r"(-?[0-9]{4,9})(?:-([0-9]{2})-([0-9]{2})(?:T[0-9:.Z+-]+)?)?"
_ISO_PERIOD = re.compile(f"{_ISO_DATE}(?:/{_ISO_DATE})?")
_DAY_AND_MONTH = re.compile(r"([0-9]{1,2})[./-] ?([0-9]{1,2})[./-] ?([0-9]{4})")
_SCHEME = re.compile(r"\s*[A-Za-z][A-Za-z0-9+.-]+:")


def check_content(edm: EdmRecord, locate: Locator, findings: list[Finding]) -> None:
    """Add warnings. What is malformed outright is an error, and is left to `check_shape`."""
    resources = (edm.cho, edm.aggregation, *edm.related)
    described = {resource.about for resource in resources}
    tags: set[str | None] = {None}
    for resource in resources:
        for name, values in resource.properties.items():
            check = _TEXT_CHECKS.get(name)
            for value in values:
                fault = None
                if value.is_reference:
                    if not value.text.startswith(("http://", "https://")):
                        fault = _link_fault(name, value.text, described)
                elif check:
                    fault = check(value.text)
                if value.lang not in tags:  # a tag is set once for many values: report it once
                    tags.add(value.lang)
                    fault = _tag_fault(value.lang) or fault
                if fault:
                    findings.append(Finding(*fault[:4], *locate.value(resource, name, value)))
    for value in edm.aggregation.properties.get("edm:aggregatedCHO", ()):
        if value.text != edm.cho.about and value.text and edm.cho.about:
            place = locate.value(edm.aggregation, "edm:aggregatedCHO", value)
            findings.append(OTHER_OBJECT(at=place))


def garbled_text(cho: Resource, locate: Locator) -> Iterator[Finding]:
    """UTF-8 that was read as a Windows code page. One finding at most, from the main fields."""
    for name in ("dc:title", "dc:creator", "dc:description"):
        for value in cho.properties.get(name, ()):
            text = value.text
            if ("Ã" in text or "€" in text) and (found := _GARBLED.search(text)):
                around = text[max(found.start() - 15, 0) : found.end() + 15]
                message = f"The letters in {around!r} look garbled by a wrong encoding."
                yield GARBLED(message, locate.value(cho, name, value))
                return


def _link_fault(name: str, uri: str, described: set[str]) -> Finding | None:
    if name in ("edm:aggregatedCHO", "edm:rights") or not uri:
        return None
    if name in LINK_PROPERTIES:
        return NOT_A_WEB_ADDRESS() if is_any_uri(uri) and not is_web_address(uri.strip()) else None
    if uri in described or _SCHEME.match(uri):
        return None
    return LEADS_NOWHERE(f"The link in {name} leads nowhere.") if is_any_uri(uri) else None


@lru_cache(maxsize=256)
def _tag_fault(tag: str | None) -> Finding | None:
    return _language_fault(tag) if tag and is_language_tag(tag) else None


@lru_cache(maxsize=256)
def _language_fault(code: str) -> Finding | None:
    from langcodes import tag_is_valid  # slow to import, and many commands never need it

    code = code.strip()
    if not code or is_web_address(code) or (code.isascii() and tag_is_valid(code)):
        return None
    return UNKNOWN_LANGUAGE(f"{excerpt(code)} is not a language code.")


@lru_cache(maxsize=4096)
def _date_fault(text: str) -> Finding | None:
    """Dates in words are a curator's business. Only those that claim to be exact are checked."""
    if match := _DAY_AND_MONTH.fullmatch(text.strip()):
        one, other, year = map(int, match.groups())
        is_real = is_day(year, one, other) or is_day(year, other, one)
    elif match := _ISO_PERIOD.fullmatch(text.strip()):
        parts = match.groups()
        ends = [[int(part) for part in end if part] for end in (parts[:3], parts[3:]) if end[0]]
        first, last = ends[0], ends[-1]
        if last[: len(first)] < first[: len(last)]:  # as far as both are given
            return IMPOSSIBLE_DATE("A period ends before it begins.", fix=_correct(text))
        is_real = all(end[0] != 9999 and (len(end) == 1 or is_day(*end)) for end in ends)
    else:
        return None
    message = "A date is not in the calendar."
    return None if is_real else IMPOSSIBLE_DATE(message, fix=_correct(text))


def _correct(date: str) -> str:
    return f"Correct {excerpt(date)}. Write year-month-day, and leave out what is unknown."


def _coordinate_fault(limit: int, text: str) -> Finding | None:
    is_off = TYPES["float"].accepts(text) and not abs(float(text)) <= limit
    return IMPOSSIBLE_COORDINATE() if is_off else None


_DATES = """dc:date dcterms:created dcterms:issued dcterms:temporal edm:begin edm:end
    rdaGr2:dateOfBirth rdaGr2:dateOfDeath rdaGr2:dateOfEstablishment rdaGr2:dateOfTermination"""
_TEXT_CHECKS: dict[str, Callable[[str], Finding | None]] = {
    **dict.fromkeys(_DATES.split(), _date_fault),
    "dc:language": _language_fault,
    "wgs84_pos:lat": partial(_coordinate_fault, 90),
    "wgs84_pos:long": partial(_coordinate_fault, 180),
}
