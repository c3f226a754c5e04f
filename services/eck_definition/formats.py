"""The profiles and their fields. Paths, labels and counts come from the format tables."""

from collections import deque
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from eck_profiles.formats.lido.schema import table as lido
from eck_profiles.model import edm_table as edm


class Field(NamedTuple):
    field: str
    definition: str
    example: str | None
    xpath: str
    required: bool | None = None
    repeatable: bool | None = None


class Profile(NamedTuple):
    definition: str
    fields: list[Field]


@cache
def all_profiles() -> dict[str, Profile]:
    return {
        "lido": Profile("LIDO for Europeana", [_lido_field(*row) for row in _rows("lido")]),
        "edm": Profile("The Europeana Data Model", list(_edm_fields())),
        "marc": Profile("MARC 21 bibliographic records", [_marc_field(*r) for r in _rows("marc")]),
    }


def _rows(name: str) -> list[list[str]]:
    lines = files(__package__).joinpath(f"fields/{name}.txt").read_text("utf-8").splitlines()
    rows = (line.split("|") for line in lines if line and not line.startswith("#"))
    return [[cell.strip() for cell in row] for row in rows]


def _lido_field(field: str, waypoints: str, example: str, definition: str = "") -> Field:
    elements = lido.elements(lido.LATEST)
    xpath, here = "/lido:lido", "lido"
    for waypoint in waypoints.split():
        if waypoint.startswith("@"):
            xpath += f"/{waypoint}"
            continue
        name, _, kind = waypoint.partition("=")
        xpath += "".join(f"/lido:{step}" for step in _way(here, name))
        xpath += f"[@lido:type='{kind}']" if kind else ""
        here, definition = name, definition or elements[name].label
    return Field(field, definition, example, xpath)


def _way(start: str, goal: str) -> list[str]:
    """The shortest chain of elements from one down to another."""
    elements, ways = lido.elements(lido.LATEST), deque([[start]])
    seen = {start}
    while (way := ways.popleft())[-1] != goal:
        children = [c for c in elements[way[-1]].children if c in elements and c not in seen]
        seen.update(children)
        ways += ([*way, child] for child in children)
    return way[1:]


def _edm_fields() -> Iterator[Field]:
    """A property of the object or its aggregation goes by its name, others by their class too."""
    examples, taken = {row[0]: row[1] for row in _rows("edm")}, set[str]()
    for kind in edm.CLASSES.values():
        for name, entry in kind.properties.items():
            is_main = kind.name in (edm.CHO, edm.AGGREGATION) and name not in taken
            field = name if is_main else f"{kind.name.partition(':')[2]}.{name}"
            taken.add(field)
            xpath = f"/rdf:RDF/{kind.name}/{name}" + "/@rdf:resource" * (entry.kind == edm.LINK)
            counts = entry.least > 0, entry.most > 1
            yield Field(field, entry.label, examples.get(field), xpath, *counts)


def _marc_field(field: str, example: str, definition: str) -> Field:
    tag, code = field[4:7], field[7:]
    if field == "leader":
        step = "leader"
    elif code:
        step = f"datafield[@tag='{tag}']/marc:subfield[@code='{code}']"
    else:
        step = f"controlfield[@tag='{tag}']"
    return Field(field, definition, example, f"/marc:record/marc:{step}")
