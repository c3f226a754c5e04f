"""What the crosswalks of MARC 21 and UNIMARC have in common."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from eck_profiles.filling import Filling
from eck_profiles.formats.marc.record import Field, Record, trimmed
from eck_profiles.model.builder import Entity, literal, reference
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
    convert: Callable[[Filling, Record], None]  # all that is not plain


def by_tag(rows: Mapping[str, Plain]) -> dict[str, Plain]:
    return {tag: row for tags, row in rows.items() for tag in tags.split()}


def add_plain(filling: Filling, field: Field, row: Plain) -> None:
    values = field.values(row.codes)
    # Notes are sentences and extents are full of abbreviations, so both keep their full stops.
    keeps_stops = row.name in ("dc:description", "dcterms:extent")
    tidy = (lambda text: text.rstrip(" ,;:/=+")) if keeps_stops else trimmed
    if row.separator not in (None, " "):
        values = list(map(tidy, values))
    for text in values if row.separator is None else [row.separator.join(values)]:
        filling.say(row.name, text and row.label + tidy(text), field.node)


def add_authority(filling: Filling, name: str, field: Field) -> None:
    for url in _authorities(field):
        filling.refer(name, url, field.node)


def _authorities(field: Field) -> Iterator[str]:
    """MARC 21 links to an authority in $0 and $1, UNIMARC in $3."""
    for text in field.values("013"):
        text = text.removeprefix("(uri)").strip().removesuffix(".")  # the field's own full stop
        if url := web_url(_GND.sub("https://d-nb.info/gnd/", text)):
            yield url


def add_agent(filling: Filling, name: str, field: Field, label: str, dates: str) -> None:
    if not label:
        return
    line = filling.line(field.node)
    agent = Entity("edm:Agent", [literal(label, line=line)])
    agent.uris = [reference(url, line) for url in dict.fromkeys(_authorities(field))]
    isnis = filter(None, map(_ISNI.fullmatch, field.values("o0")))
    agent.uris += [reference(f"https://isni.org/isni/{isni[1]}", line) for isni in isnis]
    if life := _LIFE.fullmatch(dates.strip("()., ").removesuffix("....")):
        ends = zip(("rdaGr2:dateOfBirth", "rdaGr2:dateOfDeath"), life.groups(), strict=True)
        agent.facts = {fact: [literal(year, line=line)] for fact, year in ends if year}
    filling.add_entity(name, agent)


def add_coded_year(filling: Filling, year: str, record: Record) -> None:
    """The date as printed may be `[c1899]` or `5759`; Europeana's filters need the coded one."""
    if re.fullmatch(r"[0-2]\d{3}", year) and year != "0000":
        filling.say("dcterms:issued", year, record.root)
