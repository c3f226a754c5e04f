"""An EDM record in memory. Classes and properties go by their usual prefixed names."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Value(NamedTuple):
    text: str  # a literal, or the URI of a reference
    lang: str | None = None
    is_reference: bool = False
    line: int | None = None  # in the source file
    attributes: tuple[tuple[str, str], ...] = ()  # such as rdf:datatype in other people's EDM


@dataclass(slots=True)
class Resource:
    kind: str  # "edm:ProvidedCHO", "skos:Concept", ...
    about: str
    properties: dict[str, list[Value]] = field(default_factory=dict)
    line: int | None = None  # in the source file

    def add(self, name: str, value: Value) -> None:
        self.properties.setdefault(name, []).append(value)

    def first(self, name: str) -> str | None:
        values = self.properties.get(name)
        return values[0].text if values else None

    def states(self, name: str) -> bool:
        """Whether the property has a reference, or text other than XML's white space."""
        for value in self.properties.get(name, ()):
            if value.is_reference or value.text.strip(" \t\r\n"):
                return True
        return False


@dataclass(slots=True)
class EdmRecord:
    cho: Resource
    aggregation: Resource
    related: list[Resource] = field(default_factory=list)  # web resources, agents, places, ...
