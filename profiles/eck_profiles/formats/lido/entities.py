"""LIDO's recurring parts: concepts, names, actors and places."""

import re

from eck_profiles.documents import Attribute, Element
from eck_profiles.documents.xml import RDF_RESOURCE
from eck_profiles.formats.lido.dates import limits
from eck_profiles.formats.lido.elements import (
    PREF,
    SEARCH_TERM,
    SOURCE,
    TYPE,
    collect,
    name_of,
    text_of,
    uri_in,
)
from eck_profiles.formats.lido.terms import ALTERNATIVE, LIFE_PLACES, plain
from eck_profiles.model import Entity, Node, RecordBuilder, Value, literal, reference
from eck_profiles.model.texts import in_language, one_per_language

RDF_ABOUT = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}about"

# A bare number is a Getty id if its source says so and it has that vocabulary's form.
_GETTY_IDS = {"aat": r"300\d{6}", "ulan": r"500\d{6}", "tgn": r"[1-9]\d{6}"}
_POINT = re.compile(r"([-+]?\d+(?:\.\d+)?)[ ,]+([-+]?\d+(?:\.\d+)?)")
_SKOS_LINKS = ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "broader", "narrower")


def is_alternative(element: Element) -> bool:
    if pref := element.get(PREF):
        return plain(pref) in ALTERNATIVE
    return element.get(SEARCH_TERM) == "yes"


def identify(builder: RecordBuilder, element: Element, uris: list[Value]) -> None:
    """Add the URI that an identifier holds, if any."""
    text = (element.text or "").strip()
    if text.isdigit():
        source = plain(element.get(SOURCE))
        if source not in _GETTY_IDS or not re.fullmatch(_GETTY_IDS[source], text):
            return
        text = f"http://vocab.getty.edu/{source}/{text}"
    if uri := uri_in(builder, text, element):
        uris.append(uri)


def concept(builder: RecordBuilder, element: Element) -> Entity:
    found = Entity("skos:Concept")
    children = element[:]
    for child in children:
        match name_of(child.tag):
            case "term":
                labels = found.other_labels if is_alternative(child) else found.labels
                collect(builder, child, labels)
            case "conceptID":
                identify(builder, child, found.uris)
            case "concept":
                _skos_concept(builder, child, found)
    if not children:  # older exports have the term in place of the concept
        collect(builder, element, found.labels)
    return _with_preferred_label(found)


def _skos_concept(builder: RecordBuilder, element: Element, found: Entity) -> None:
    about = element.get(RDF_ABOUT, "").strip()
    if uri := uri_in(builder, about or text_of(element), element):
        found.uris.append(reference(uri.text, Attribute(element, RDF_ABOUT)) if about else uri)
    for child in element[:]:
        name = name_of(child.tag)
        if name in ("prefLabel", "altLabel"):
            collect(builder, child, found.labels if name == "prefLabel" else found.other_labels)
        elif name in _SKOS_LINKS and found.uris and (link := _resource(builder, child)):
            found.facts.setdefault(f"skos:{name}", []).append(link)


def _resource(builder: RecordBuilder, element: Element) -> Value | None:
    return uri_in(builder, element.get(RDF_RESOURCE) or text_of(element), element)


def _with_preferred_label(found: Entity) -> Entity:
    if found.other_labels and not found.labels:
        found.labels, found.other_labels = found.other_labels, []
    return found


def terms_of(element: Element) -> list[tuple[str, Node]]:
    """A concept's identifiers and terms as plain text, to look its meaning up, with their nodes."""
    terms: list[tuple[str, Node]] = []
    for child in element[:]:
        if about := name_of(child.tag) == "concept" and child.get(RDF_ABOUT):
            terms.append((about.strip(), Attribute(child, RDF_ABOUT)))
        if len(child):
            terms += [
                (text_of(part), part) for part in child[:] if name_of(part.tag) == "prefLabel"
            ]
        elif child.text:
            terms.append((child.text.strip(), child))
    return terms or [(text_of(element), element)]


def _add_names(builder: RecordBuilder, element: Element, found: Entity) -> None:
    children = element[:]
    for child in children:
        if name_of(child.tag) in ("appellationValue", "appelationValue"):
            collect(builder, child, found.other_labels if is_alternative(child) else found.labels)
    if not children:
        collect(builder, element, found.labels)


def _one_name_per_language(found: Entity) -> Entity:
    """Several names in one language are spellings of one name, so the first stands for all."""
    labels = _with_preferred_label(found).labels
    if len(labels) > 1:
        found.labels = one_per_language(labels)
        found.other_labels += [label for label in labels if label not in found.labels]
    return found


def legal_body_names(builder: RecordBuilder, element: Element) -> list[Value]:
    found = Entity("edm:Agent")
    for child in element[:]:
        if name_of(child.tag) == "legalBodyName":
            _add_names(builder, child, found)
    return _one_name_per_language(found).labels


def actor(builder: RecordBuilder, element: Element) -> Entity:
    found = Entity("edm:Agent")
    for child in element[:]:
        match name_of(child.tag):
            case "nameActorSet":
                _add_names(builder, child, found)
            case "actorID":
                identify(builder, child, found.uris)
            case "sameAs" if link := _resource(builder, child):
                found.uris.append(link)
            case "vitalPlaceActor" if name := LIFE_PLACES.get(plain(child.get(TYPE))):
                if names := full_names(*place(builder, child)):
                    found.facts[name] = names
            case "vitalDatesActor":
                found.facts |= limits(child, child)
    return _one_name_per_language(found)


def place(builder: RecordBuilder, element: Element) -> tuple[Entity, list[Entity]]:
    """The place, and the places that it lies in, nearest first."""
    found = Entity("edm:Place")
    wider: list[Entity] = []
    for child in element[:]:
        match name_of(child.tag):
            case "namePlaceSet":
                _add_names(builder, child, found)
            case "placeID":
                identify(builder, child, found.uris)
            case "sameAs" if link := _resource(builder, child):
                found.uris.append(link)
            case "gml":
                found.facts = found.facts or _coordinates(builder, child)
            case "partOfPlace":
                around, beyond = place(builder, child)
                wider += (around, *beyond)
    return _one_name_per_language(found), wider


def _coordinates(builder: RecordBuilder, gml: Element) -> dict[str, list[Value]]:
    """A point's latitude and longitude. Projected coordinates are out of range, and left out."""
    for point in gml[:]:
        for position in point[:] if name_of(point.tag) == "point" else ():
            match = _POINT.fullmatch(text_of(position))
            if match and any(pair := (float(match[1]), float(match[2]))):
                if abs(pair[0]) > 90 or abs(pair[1]) > 180:
                    break
                return {
                    "wgs84_pos:lat": [literal(str(pair[0]), None, position)],
                    "wgs84_pos:long": [literal(str(pair[1]), None, position)],
                }
    return {}


def full_names(found: Entity, wider: list[Entity]) -> list[Value]:
    """`Bamberg, Bavaria, Germany`: the place's names with those of the places around it."""
    named = [entity.labels for entity in (found, *wider) if entity.labels]
    if len(named) < 2:
        return named[0] if named else []
    values = []
    for text, lang, _, origins, _ in named[0]:
        for names in named[1:]:
            name = in_language(names, lang)
            origins += name.origins
            if name.text not in text.split(", "):
                text += f", {name.text}"
        values.append(literal(text, lang, *origins))
    return values


def place_set(builder: RecordBuilder, element: Element) -> tuple[Entity, list[Value]]:
    """An event's or a subject's place, and the texts that name it."""
    found, wider = Entity("edm:Place"), list[Entity]()
    shown: list[Value] = []
    for child in element[:]:
        match name_of(child.tag):
            case "displayPlace":
                collect(builder, child, shown)
            case "place":
                found, wider = place(builder, child)
    texts = shown or full_names(found, wider)
    found.labels = found.labels or shown
    return found, texts
