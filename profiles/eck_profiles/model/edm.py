"""An EDM record in memory. Classes and properties go by their usual prefixed names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

# A part of a source: an element, an attribute, a cell. Only its `Document` looks inside it.
Node: TypeAlias = Any


class Given(NamedTuple):
    """An origin outside the source, such as `Given("option", "rights")` or `Given("rule", "7")`."""

    by: str  # option, rule, stylesheet, amendment or repository
    name: str = ""


class Value(NamedTuple):
    """`Ghent (1902)` has two origins: the nodes of the place and of the year.

    Findings point at the first origin. An element stands for all the text in it, unless something
    inside it is an origin too.
    """

    text: str  # a literal, or the URI of a reference
    lang: str | None = None
    is_reference: bool = False
    origins: tuple[Node | Given, ...] = ()
    attributes: tuple[tuple[str, str], ...] = ()  # such as rdf:datatype in other people's EDM


_new = tuple.__new__  # three times as fast as `Value(...)`, and a record has a hundred values


def literal(text: str, lang: str | None = None, *origins: Node) -> Value:
    return _new(Value, (text, lang, False, origins, ()))


def reference(uri: str, *origins: Node) -> Value:
    return _new(Value, (uri, None, True, origins, ()))


@dataclass(slots=True)
class Resource:
    kind: str  # "edm:ProvidedCHO", "skos:Concept", ...
    about: str
    properties: dict[str, list[Value]] = field(default_factory=dict)
    origins: tuple[Node, ...] = ()  # if the source describes it as a resource of its own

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


class Statement(NamedTuple):
    resource: Resource
    name: str
    value: Value


@dataclass(slots=True)
class EdmRecord:
    cho: Resource
    aggregation: Resource
    related: list[Resource] = field(default_factory=list)  # web resources, agents, places, ...
    key_origins: Sequence[Node] = ()  # what the object's `rdf:about` is made from

    def statements(self) -> Iterator[Statement]:
        for resource in (self.cho, self.aggregation, *self.related):
            for name, values in resource.properties.items():
                for value in values:
                    yield Statement(resource, name, value)

    def linked(self) -> set[str]:
        """The URIs that the object and its aggregation lead to, through any number of links."""
        found: set[str] = set()
        waiting = [self.cho, self.aggregation]
        while waiting:
            values = (v for each in waiting for values in each.properties.values() for v in values)
            links = {value.text for value in values if value.is_reference} - found
            found |= links
            waiting = [other for other in self.related if other.about in links]
        return found
