"""Where a rule puts its values: a property of EDM, and perhaps a language."""

import re
from difflib import get_close_matches
from typing import NamedTuple

from eck_profiles.mapping.syntax import RuleError
from eck_profiles.model.edm_table import AGGREGATION, CHO, CLASSES, Property
from eck_profiles.values.languages import known_language

ABOUT = "rdf:about"

_TARGET = re.compile(r"([^@\s]+)\s*(?:@\s*(?:\{(.+)\}|(.*)))?")
_URI = Property(ABOUT, "URI", "link", 0, 9, 0, False)


class Target(NamedTuple):
    shape: Property
    kind: str  # the class that has the property
    language: str | None = None  # "" for none, whatever the source says
    language_source: str | None = None

    @property
    def name(self) -> str:
        return self.shape.name


def parse(text: str, within: str | None) -> Target:
    """`within` is the class of the block that the rule stands in, if any."""
    match = _TARGET.fullmatch(text.strip())
    if not match:
        raise RuleError(f"{text!r} is no target. Write a property such as dc:title.")
    name, language_source, language = match.groups()
    return Target(*_property(name, within), language and tag(language), language_source)


def tag(text: str) -> str:
    if found := known_language(text):
        return found
    raise RuleError(f"{text!r} is no language. Write a code such as en, de or nl-BE.")


def _property(name: str, within: str | None) -> tuple[Property, str]:
    known = {
        shape.name.lower(): (shape, kind)
        for kind in ([within] if within else [AGGREGATION, CHO])
        for shape in CLASSES[kind].properties.values()
        if shape.name != "edm:aggregatedCHO"
    }
    if within and within != "edm:WebResource":
        known[ABOUT] = _URI, within
    if found := known.get(name.lower()):
        return found
    # Rules in use say dc:spatial or edm:description. EDM has each under one other prefix.
    prefix, _, local = name.lower().partition(":")
    same = [found for key, found in known.items() if key.partition(":")[2] == local]
    if len(same) == 1 and prefix in ("dc", "dcterms", "edm", "wgs84"):
        return same[0]
    close = get_close_matches(name.lower(), known, 1, 0.7)
    hint = f" Did you mean {known[close[0]][0].name}?" if close else ""
    raise RuleError(f"{name!r} is not a property of {within or 'a record'} in EDM.{hint}")
