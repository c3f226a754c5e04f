"""The elements of LIDO 1.0 and 1.1, as `table.txt` describes them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from eck_profiles.values.namespaces import LIDO

NAMESPACE = LIDO
VERSIONS = ("1.0", "1.1")
LATEST = VERSIONS[-1]

# Where the table says `skos:any`, LIDO allows any element of that namespace (`xs:any`).
WILDCARDS = {
    "skos:any": "http://www.w3.org/2004/02/skos/core#",
    "owl:any": "http://www.w3.org/2002/07/owl#",
    "gml:any": "http://www.opengis.net/gml",
}


class Child(NamedTuple):
    order: int
    required: bool
    repeatable: bool


@dataclass(frozen=True, slots=True, eq=False)
class Element:
    name: str
    label: str
    holds_text: bool
    children: dict[str, Child]  # in order
    attributes: dict[str, bool]  # whether each is required


@cache
def elements(version: str) -> dict[str, Element]:
    """Every element that a record of this version may use, `lido` first."""
    found: dict[str, Element] = {}
    names = ["lido"]
    for name in names:  # the list grows
        if name not in found and name not in WILDCARDS:
            found[name] = _element(name, version)
            names += found[name].children
    return found


def _element(name: str, version: str) -> Element:
    words = list(_words(name, version))
    attributes = {word.strip("@!"): word.endswith("!") for word in words if word[0] == "@"}
    children = {
        word.rstrip("?*+"): Child(order, word[-1] not in "?*", word[-1] in "*+")
        for order, word in enumerate(words)
        if word[0] not in "@#"
    }
    return Element(name, _rows()[name][0], "#text" in words, children, attributes)


def _words(row: str, version: str) -> Iterator[str]:
    for word in _rows()[row][1].split():
        if "/" in word:
            word = word.split("/")[VERSIONS.index(version)]
        if word.isupper():
            yield from _words(word, version)
        elif word:
            yield word


@cache
def _rows() -> dict[str, tuple[str, str]]:
    table = files(__package__).joinpath("table.txt").read_text(encoding="utf-8")
    lines = table.replace("\n    ", " ").splitlines()
    rows = (line.split("|") for line in lines if line and not line.startswith("#"))
    return {name.strip(): (label.strip(), content) for name, label, content in rows}
