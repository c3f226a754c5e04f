"""LIDO's dates: an earliest and a latest one for machines, and a wording for people."""

from dataclasses import dataclass, field

from eck_profiles.formats.lido.elements import Element, Walk, name_of, text_of
from eck_profiles.model.builder import Entity, in_language, literal
from eck_profiles.model.edm import Value
from eck_profiles.values.dates import date_range, iso_date


@dataclass(slots=True)
class Dating:
    line: int
    earliest: str | None = None
    latest: str | None = None
    shown: list[Value] = field(default_factory=list)

    def text(self, lang: str | None) -> str:
        return in_language(self.shown, lang) or date_range(self.earliest, self.latest) or ""


def dating(walk: Walk, element: Element) -> Dating:
    found = Dating(walk.line(element))
    for child in element[:]:
        match name_of(child.tag):
            case "displayDate":
                walk.collect(child, found.shown)
            case "date":
                found.earliest, found.latest = limits(child)
    return found


def limits(element: Element) -> tuple[str | None, str | None]:
    earliest = latest = None
    for child in element[:]:
        match name_of(child.tag):
            case "earliestDate":
                earliest = iso_date(text_of(child))
            case "latestDate":
                latest = iso_date(text_of(child))
    return earliest, latest


def add_date(walk: Walk, name: str, found: Dating) -> None:
    """State a date for machines, and the museum's own wording of it (`about 1600`) for people."""
    earliest, latest, line = found.earliest, found.latest, found.line
    text = date_range(earliest, latest)
    dates = [literal(text, None, line)] if text else []
    walk.add_all(name, dates)
    if earliest and latest:
        ends = {"edm:begin": earliest, "edm:end": latest}
        facts = {limit: [literal(date, None, line)] for limit, date in ends.items()}
        span = Entity("edm:TimeSpan", found.shown or dates, facts=facts)
        walk.add_all(name, walk.references(span))
    else:
        for value in found.shown:
            if (date := iso_date(value.text)) and date != text:
                walk.add(name, literal(date, value.lang, value.line))
