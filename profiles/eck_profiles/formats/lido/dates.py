"""LIDO's dates: an earliest and a latest one for machines, and a wording for people."""

from dataclasses import dataclass, field

from eck_profiles.documents import Element
from eck_profiles.formats.lido.elements import collect, name_of, text_of
from eck_profiles.model import Entity, RecordBuilder, Value, literal
from eck_profiles.model.texts import NOTHING, in_language, origins_of
from eck_profiles.values.dates import date_range, iso_date

_LIMITS = {"earliestDate": "edm:begin", "latestDate": "edm:end"}


@dataclass(slots=True)
class Date:
    period: Value = NOTHING  # as one text, such as 1695/1705
    limits: dict[str, list[Value]] = field(default_factory=dict)
    shown: list[Value] = field(default_factory=list)

    def for_people(self, lang: str | None) -> Value:
        return in_language(self.shown, lang) if self.shown else self.period


def read_date(builder: RecordBuilder, element: Element) -> Date:
    found = Date()
    for child in element[:]:
        match name_of(child.tag):
            case "displayDate":
                collect(builder, child, found.shown)
            case "date":
                found.limits = limits(child, element)
    if found.limits:
        ends = [found.limits.get(name, [NOTHING])[0] for name in _LIMITS.values()]
        text = date_range(ends[0].text, ends[1].text)
        found.period = literal(text or "", None, *origins_of(ends))
    return found


def limits(element: Element, field: Element) -> dict[str, list[Value]]:
    """`edm:begin` and `edm:end`, as far as they are given. Findings point at the `field`."""
    found = {}
    for child in element[:]:
        if (name := _LIMITS.get(name_of(child.tag))) and (date := iso_date(text_of(child))):
            found[name] = [literal(date, None, field, child)]
    return found if len(found) < 2 else {name: found[name] for name in _LIMITS.values()}


def add_date(builder: RecordBuilder, name: str, found: Date) -> None:
    """State a date for machines, and the museum's own wording of it (`about 1600`) for people."""
    dates = [found.period] if found.period.text else []
    builder.add_all(name, dates)
    if len(found.limits) == 2:
        span = Entity("edm:TimeSpan", found.shown or dates, facts=found.limits)
        builder.add_all(name, builder.references(span))
    else:
        for value in found.shown:
            if (date := iso_date(value.text)) and date != found.period.text:
                builder.add_value(name, literal(date, value.lang, *value.origins))
