"""Whether a representation's rights record lets everyone see its files."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from lxml import etree

from eck_connector.markup import local_name, root_of
from eck_connector.model import RIGHTS, Representation
from eck_profiles.values import rights
from eck_shared import clock

Element = etree._Element

_LINK = re.compile(r"https?://[^\s<>\"']*[^\s<>\"'.,;)]")
_SHOWING = re.compile(r"(disseminat|publish|publicat|display|distribut|view|show)\w*|access|all")
_NO_RESTRICTION = re.compile(r"(allow(ed)?|none|no restrictions?|unrestricted|open|public)?")
_OPEN_ACCESS = re.compile(r"(.*/)?(open( ?access)?|public|unrestricted|c_abf2)")
_MOST_DAYS = 20  # each costs a reading of the whole record


class Permission(NamedTuple):
    is_public: bool
    statement: str = ""  # a URI that Europeana accepts


def permission(representation: Representation, day: date | None = None) -> Permission:
    """Public if a grant or licence allows it, and nothing forbids it or is unreadable."""
    if not (record := representation.records.get(RIGHTS)):
        return Permission(False)
    nodes = list(root_of(record).iter("*"))
    texts = (text for node in nodes for text in (node.text or "", *node.values()))
    links = (rights.repair(link) for text in texts for link in _LINK.findall(text))
    statements = list(filter(rights.is_accepted, links))
    today = (day or clock.now().date()).isoformat()
    votes = [vote for node in nodes if (vote := _vote(node, today)) is not None]
    closed = [uri for uri in statements if rights.category(uri) is rights.Category.CLOSED]
    is_public = all(votes) if votes else bool(statements) and not closed
    return Permission(is_public, next(iter(statements), ""))


def next_change(representation: Representation) -> date | None:
    """The first day to come on which its files turn public, or private."""
    if not (record := representation.records.get(RIGHTS)):
        return None
    today = clock.now().date()
    days = sorted({day for day in _term_boundaries(root_of(record)) if day > today})[:_MOST_DAYS]
    now = permission(representation, today) if days else None
    return next((day for day in days if permission(representation, day) != now), None)


def _term_boundaries(root: Element) -> Iterator[date]:
    """The first day of each term, and the first day after it."""
    for node in root.iter("{*}startDate", "{*}endDate"):
        with suppress(ValueError, OverflowError):
            text = _day(_text(node))
            first = date.fromisoformat(f"{text}-01-01"[:10])
            if local_name(node) == "startDate":
                yield first
            elif len(text) == len("YYYY-MM-DD"):
                yield first + timedelta(days=1)
            else:
                yield (first + timedelta(days=31 if "-" in text else 366)).replace(day=1)


def _vote(node: Element, today: str) -> bool | None:
    match local_name(node):
        case "rightsGranted" if any(map(_SHOWING.fullmatch, _texts(node, "act"))):
            return _is_granted(node, today)
        case "accessRights":
            return bool(_OPEN_ACCESS.fullmatch(_text(node)))
        case "Context" if node.get("CONTEXTCLASS", "").upper() == "GENERAL PUBLIC":
            shown = [each.get("DISPLAY", "") for each in node.iter("{*}Permissions")]
            return bool(shown) and all(text.strip().lower() in ("true", "1") for text in shown)
    return None


def _is_granted(grant: Element, today: str) -> bool:
    try:
        restricted = [_is_running(term, today) for term in grant.iter("{*}termOfRestriction")]
        in_force = all(_is_running(term, today) for term in grant.iter("{*}termOfGrant"))
    except ValueError:
        return False
    is_free = all(map(_NO_RESTRICTION.fullmatch, _texts(grant, "restriction")))
    return in_force and (not any(restricted) if restricted else is_free)


def _is_running(term: Element, today: str) -> bool:
    """Raises ValueError for a date that cannot be read."""
    starts = map(_day, _texts(term, "startDate"))
    ends = [_day(text) for text in _texts(term, "endDate") if text not in ("", "open")]
    return all(start <= today for start in starts) and all(today[: len(e)] <= e for e in ends)


def _day(text: str) -> str:
    """An ISO date, which may be only a year or a month."""
    if re.fullmatch(r"[0-9]{4}(-[0-9]{2})?", text):
        return text
    return date.fromisoformat(text.partition("t")[0]).isoformat()


def _text(node: Element) -> str:
    return " ".join((node.text or "").lower().split())


def _texts(parent: Element, name: str) -> list[str]:
    return [_text(node) for node in parent.iter(f"{{*}}{name}")]
