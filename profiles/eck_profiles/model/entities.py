"""The agents, places, time spans and concepts that a record names."""

from dataclasses import dataclass, field

from eck_profiles.model.edm import EdmRecord, Resource, Value, reference
from eck_profiles.model.texts import one_per_language

# Europeana looks these up itself, unless the record describes them.
LOOKED_UP = tuple(
    scheme + stem
    for scheme in ("http://", "https://")
    for stem in (
        *("vocab.getty.edu/", "www.wikidata.org/entity/", "viaf.org/viaf/", "d-nb.info/gnd"),
        *("sws.geonames.org/", "iconclass.org/", "id.loc.gov/authorities/", "kulturnav.org/"),
        *("www.yso.fi/onto/yso/", "www.mimo-db.eu/", "data.europeana.eu/"),
    )
)


@dataclass(slots=True)
class Entity:
    """An agent, place, time span or concept, as far as the source describes it."""

    kind: str
    labels: list[Value] = field(default_factory=list)
    uris: list[Value] = field(default_factory=list)
    # What makes it count for the metadata tier: life dates, coordinates, a begin and an end.
    facts: dict[str, list[Value]] = field(default_factory=dict)
    other_labels: list[Value] = field(default_factory=list)


class Entities:
    """Adds each entity to a record once."""

    def __init__(self, edm: EdmRecord) -> None:
        self._edm = edm
        self._described: dict[object, Value] = {r.about: reference(r.about) for r in edm.related}

    def references(self, entity: Entity) -> list[Value]:
        """What points at the entity, which is described in the record if that is of any use.

        A mere label would keep Europeana from looking up a URI that it knows more about.
        """
        uris = entity.uris
        own = [uri for uri in uris if not uri.text.startswith(LOOKED_UP)]
        if not (entity.labels and (own or entity.facts)):
            return uris
        if uris:
            link = (own or uris)[0]
            key: object = link.text
        else:
            name = f"{entity.kind.partition(':')[2].lower()}-{len(self._described) + 1}"
            link = reference(f"{self._edm.cho.about}/{name}", *entity.labels[0].origins)
            facts = [values[0].text for values in entity.facts.values()]
            key = (entity.kind, entity.labels[0].text, *facts)
        if key in self._described:
            link = reference(self._described[key].text, *link.origins)
        else:
            self._described[key] = link
            self._edm.related.append(_description(entity, link.text))
        looked_up = [uri for uri in uris if uri not in own] if own else []
        return [link, *looked_up[:1]]

    def remove(self, abouts: set[str]) -> None:
        """Their numbers stay taken, so that no later entity gets the URI of another."""
        self._edm.related[:] = [each for each in self._edm.related if each.about not in abouts]
        self._described = {
            object() if link.text in abouts else key: link for key, link in self._described.items()
        }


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
