"""What the crosswalks of MARC 21 and UNIMARC have in common."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from eck_profiles.documents import Element
from eck_profiles.formats.marc.record import Field, Record, trimmed
from eck_profiles.model import Entity, RecordBuilder, Value, literal, reference
from eck_profiles.values.links import web_url

_ISNI = re.compile(r"\(?ISNI\)? ?(\d{15}[\dX])", re.IGNORECASE)
_GND = re.compile(r"^\(DE-588\) ?(?=[\dX-]+$)")
_LIFE = re.compile(r"(\d{4})-(\d{4})?")


class Plain(NamedTuple):
    """A field that becomes one property."""

    name: str
    codes: str
    separator: str | None = " "  # None: each subfield is a value of its own
    label: str = ""


class Flavour(NamedTuple):
    plain: Mapping[str, Plain]
    kinds: Mapping[str, tuple[str, str | None]]  # leader/06: its words, and the edm:type
    fields: Mapping[str, str]  # where each property comes from
    convert: Callable[[RecordBuilder, Record], None]  # all that is not plain


def by_tag(rows: Mapping[str, Plain]) -> dict[str, Plain]:
    return {tag: row for tags, row in rows.items() for tag in tags.split()}


def add_plain(builder: RecordBuilder, field: Field, row: Plain) -> None:
    # Notes are sentences and extents are full of abbreviations, so both keep their full stops.
    keeps_stops = row.name in ("dc:description", "dcterms:extent")
    tidy = (lambda text: text.rstrip(" ,;:/=+")) if keeps_stops else trimmed
    if row.separator is None:
        found = field.each(row.codes)
    else:
        values = field.values(row.codes)
        whole = row.separator.join(values if row.separator == " " else map(tidy, values))
        found = [(whole, field.origin(row.codes))]
    for text, origin in found:
        builder.add(row.name, text and row.label + tidy(text), origin)


def add_authority(builder: RecordBuilder, name: str, field: Field) -> None:
    builder.add_all(name, _authorities(field))


def _authorities(field: Field) -> Iterator[Value]:
    """MARC 21 links to an authority in $0 and $1, UNIMARC in $3."""
    for text, origin in field.each("013"):
        text = text.removeprefix("(uri)").strip().removesuffix(".")  # the field's own full stop
        if url := web_url(_GND.sub("https://d-nb.info/gnd/", text)):
            yield reference(url, *origin)


def add_agent(
    builder: RecordBuilder, name: str, field: Field, label: Value, dates: str, dates_code: str
) -> None:
    if not label.text:
        return
    agent = Entity("edm:Agent", [label], list({v.text: v for v in _authorities(field)}.values()))
    for text, origin in field.each("o0"):
        if isni := _ISNI.fullmatch(text):
            agent.uris.append(reference(f"https://isni.org/isni/{isni[1]}", *origin))
    if life := _LIFE.fullmatch(dates.strip("()., ").removesuffix("....")):
        ends = zip(("rdaGr2:dateOfBirth", "rdaGr2:dateOfDeath"), life.groups(), strict=True)
        origin = field.origin(dates_code)
        agent.facts = {fact: [literal(year, None, *origin)] for fact, year in ends if year}
    builder.add_entity(name, agent)


def add_coded_year(builder: RecordBuilder, year: str, origin: list[Element]) -> None:
    """The date as printed may be `[c1899]` or `5759`; Europeana's filters need the coded one."""
    if re.fullmatch(r"[0-2]\d{3}", year) and year != "0000":
        builder.add("dcterms:issued", year, origin)
