"""Europeana's problem patterns: titles and descriptions that are valid but serve nobody."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from eck_profiles.model import Locator, Resource, Value
from eck_profiles.model.findings import Cause, Finding, warning_cause

SAME = warning_cause(
    "title-is-description",
    "The title and the description are the same (Europeana's pattern P2).",
    "Let the description say what the title does not.",
)
ALIKE = warning_cause(
    "title-like-description",
    "The title and the description are nearly the same (Europeana's pattern P3).",
    "Let the description say what the title does not.",
)
UNREADABLE = warning_cause(
    "title-unreadable",
    "The title holds an identifier, or more than 5 signs that are neither letters nor digits "
    "(Europeana's pattern P5).",
    "Write a title in words, and keep numbers and codes in fields of their own.",
)
MEANINGLESS = warning_cause(
    "title-too-short",
    "The title has 2 characters or fewer (Europeana's pattern P6).",
    "Write a title that says what the object is.",
)
NO_DESCRIPTION = warning_cause(
    "description-missing",
    "The record has no description (Europeana's pattern P7).",
    "Describe the object in a sentence or two.",
)
SHORT_DESCRIPTION = warning_cause(
    "description-too-short",
    "The description has 50 characters or fewer (Europeana's pattern P9).",
    "Describe the object in more than 50 characters, in each language that you use.",
)
LONG_TITLE = warning_cause(
    "title-too-long",
    "The title has more than 70 characters (Europeana's pattern P12).",
    "Shorten it, and move the rest to the description or to another title.",
)

_SIGN = re.compile(r"[^\w ]|_")


def problem_patterns(cho: Resource, locate: Locator) -> Iterator[Finding]:
    properties = cho.properties
    descriptions = [
        value
        for value in properties.get("dc:description", ())
        if not value.is_reference and value.text.strip()
    ]
    for title in properties.get("dc:title", ()):
        for why in _title_faults(title.text, descriptions, properties.get("dc:identifier", ())):
            yield why(at=locate.value(cho, "dc:title", title))
    if not descriptions:
        yield NO_DESCRIPTION(at=locate.field("dc:description"))
        return
    well_described = {value.lang for value in descriptions if _length(value.text) > 50}
    for value in descriptions:
        if value.lang not in well_described:
            yield SHORT_DESCRIPTION(at=locate.value(cho, "dc:description", value))


def _title_faults(
    title: str, descriptions: Sequence[Value], identifiers: Sequence[Value]
) -> list[Cause]:
    faults = []
    length = _length(title)
    if length <= 2:
        faults.append(MEANINGLESS)
    elif length > 70:
        faults.append(LONG_TITLE)
    if _has_many_signs(title) or [1 for id in identifiers if id.text in title and id.text.strip()]:
        faults.append(UNREADABLE)
    for description in descriptions:
        likeness = _likeness(title, description.text)
        if likeness and likeness not in faults:
            faults.append(likeness)
    return faults


def _length(text: str) -> int:
    """In UTF-16 units, as Java counts."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


def _has_many_signs(title: str) -> bool:
    signs = _SIGN.findall(title)
    return len(signs) > 5 and sum(not _is_vowel_sign(sign) for sign in signs) > 5


def _is_vowel_sign(sign: str) -> bool:
    """Many scripts write vowels as marks on a letter; Java counts those as letters."""
    return sign >= "\u0590" and unicodedata.category(sign) in ("Mn", "Mc")


def _likeness(title: str, description: str) -> Cause | None:
    shorter, longer = sorted((_length(title), _length(description)))
    if 10 * (longer - shorter) > 50 + shorter or not title.strip():
        return None
    if title.lower() == description.lower():
        return SAME
    return ALIKE if 10 * _common_subsequence(title, description) >= 9 * shorter else None


def _common_subsequence(first: str, second: str) -> int:
    """The length of the longest one, a row of the usual table at a time (Allison and Dix)."""
    positions: dict[str, int] = {}
    for position, character in enumerate(first):
        positions[character] = positions.get(character, 0) | 1 << position
    row = 0
    for character in second:
        candidates = row | positions.get(character, 0)
        row = candidates & ~(candidates - (row << 1 | 1))
    return row.bit_count()
