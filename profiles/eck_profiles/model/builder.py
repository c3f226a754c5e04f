"""An EDM record while a crosswalk fills it in, with the agents, places and concepts it names."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from eck_profiles.model.edm import EdmRecord, Resource, Value

# Europeana looks these up itself, unless the record describes them.
_LOOKED_UP = tuple(
    scheme + stem
    for scheme in ("http://", "https://")
    for stem in (
        *("vocab.getty.edu/", "www.wikidata.org/entity/", "viaf.org/viaf/", "d-nb.info/gnd"),
        *("sws.geonames.org/", "iconclass.org/", "id.loc.gov/authorities/", "kulturnav.org/"),
        *("www.yso.fi/onto/yso/", "www.mimo-db.eu/", "data.europeana.eu/"),
    )
)
_new = tuple.__new__  # three times as fast as `Value(...)`, and a record has a hundred values


def literal(text: str, lang: str | None = None, line: int | None = None) -> Value:
    return _new(Value, (text, lang, False, line, ()))


def reference(uri: str, line: int | None = None) -> Value:
    return _new(Value, (uri, None, True, line, ()))


@dataclass(slots=True)
class Entity:
    """An agent, place, time span or concept, as far as the source describes it."""

    kind: str
    labels: list[Value] = field(default_factory=list)
    uris: list[Value] = field(default_factory=list)
    # What makes it count for the metadata tier: life dates, coordinates, a begin and an end.
    facts: dict[str, list[Value]] = field(default_factory=dict)
    other_labels: list[Value] = field(default_factory=list)


class Draft:
    """Collects statements about the object, each once."""

    def __init__(self, about: str) -> None:
        self.edm = EdmRecord(Resource("edm:ProvidedCHO", about), Resource("ore:Aggregation", ""))
        self._properties = self.edm.cho.properties
        self._said: set[tuple[str, str, str | None]] = set()
        self._described: dict[object, Value] = {}

    def add(self, name: str, value: Value | None) -> None:
        if value and (key := (name, value[0], value[1])) not in self._said:
            self._said.add(key)
            self._properties.setdefault(name, []).append(value)

    def add_all(self, name: str, values: Iterable[Value]) -> None:
        for value in values:
            self.add(name, value)

    def add_entity(self, name: str, entity: Entity, texts: list[Value] | None = None) -> None:
        """State the entity as text (its labels, unless `texts` say more) and by reference."""
        for value in texts or entity.labels:
            self.add(name, value)
        if entity.uris or entity.facts:
            for value in self.references(entity):
                self.add(name, value)

    def references(self, entity: Entity) -> list[Value]:
        """What points at the entity, which is described in the record if that is of any use.

        A mere label would keep Europeana from looking up a URI that it knows more about.
        """
        uris = entity.uris
        own = [uri for uri in uris if not uri.text.startswith(_LOOKED_UP)]
        if not (entity.labels and (own or entity.facts)):
            return uris
        if uris:
            key: object = (own or uris)[0].text
        else:
            facts = [values[0].text for values in entity.facts.values()]
            key = (entity.kind, entity.labels[0].text, *facts)
        if key not in self._described:
            self._described[key] = link = (own or uris or [self._local_link(entity)])[0]
            self.edm.related.append(_description(entity, link.text))
        looked_up = [uri for uri in uris if uri not in own] if own else []
        return [self._described[key], *looked_up[:1]]

    def _local_link(self, entity: Entity) -> Value:
        name = f"{entity.kind.partition(':')[2].lower()}-{len(self._described) + 1}"
        return reference(f"{self.edm.cho.about}/{name}", entity.labels[0].line)


def _description(entity: Entity, about: str) -> Resource:
    properties = {"skos:prefLabel": one_per_language(entity.labels), **entity.facts}
    if entity.other_labels:
        said = {label.text for label in entity.labels}
        if others := [label for label in entity.other_labels if label.text not in said]:
            properties["skos:altLabel"] = others
    if len(entity.uris) > 1:
        name = "skos:exactMatch" if entity.kind == "skos:Concept" else "owl:sameAs"
        links = (*entity.uris, *properties.get(name, ()))
        properties[name] = list({uri.text: uri for uri in links if uri.text != about}.values())
    return Resource(entity.kind, about, properties)


def one_per_language(values: list[Value]) -> list[Value]:
    if len(values) < 2:
        return values
    first: dict[str | None, Value] = {}
    for value in values:
        first.setdefault(value.lang, value)
    return list(first.values())


def joined(values: list[Value], separator: str, label: str | None = None) -> list[Value]:
    """One value for each language, holding all that is said in it, after `label: ` if given."""
    if len(values) < 2 and not label:
        return values
    texts: dict[str | None, dict[str, None]] = {}
    for value in values:
        texts.setdefault(value.lang, {})[value.text] = None
    start = f"{label}: " if label else ""
    return [
        literal(start + separator.join(parts), lang, values[0].line)
        for lang, parts in texts.items()
    ]


def in_language(values: list[Value], lang: str | None) -> str:
    """The first text in this language, else the first of all, else nothing."""
    for value in values:
        if value.lang == lang:
            return value.text
    return values[0].text if values else ""
