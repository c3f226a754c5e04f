"""LIDO's recurring parts: concepts, names, actors, places and dates."""

import re
from dataclasses import dataclass, field

from eck_profiles.dates import date_range, iso_date
from eck_profiles.draft import Entity, in_language, literal, one_per_language
from eck_profiles.edm.model import Value
from eck_profiles.lido.terms import ALTERNATIVE, plain
from eck_profiles.lido.walk import PREF, SEARCH_TERM, SOURCE, Element, Walk, name_of, text_of

RDF_ABOUT = b"{http://www.w3.org/1999/02/22-rdf-syntax-ns#}about"
RDF_RESOURCE = b"{http://www.w3.org/1999/02/22-rdf-syntax-ns#}resource"

# A bare number is a Getty id if its source says so and it has that vocabulary's form.
_GETTY_IDS = {"aat": r"300\d{6}", "ulan": r"500\d{6}", "tgn": r"[1-9]\d{6}"}
_POINT = re.compile(r"([-+]?\d+(?:\.\d+)?)[ ,]+([-+]?\d+(?:\.\d+)?)")
_SKOS_LINKS = ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "broader", "narrower")


def is_alternative(element: Element) -> bool:
    if pref := element.get(PREF):
        return plain(pref) in ALTERNATIVE
    return element.get(SEARCH_TERM) == "yes"


def identify(walk: Walk, element: Element, uris: list[Value]) -> None:
    """Add the URI that an identifier holds, if any."""
    text = (element.text or "").strip()
    if text.isdigit():
        source = plain(element.get(SOURCE))
        if source not in _GETTY_IDS or not re.fullmatch(_GETTY_IDS[source], text):
            return
        text = f"http://vocab.getty.edu/{source}/{text}"
    if uri := walk.uri(text, element):
        uris.append(uri)


def concept(walk: Walk, element: Element) -> Entity:
    found = Entity("skos:Concept")
    children = element[:]
    for child in children:
        match name_of(child.tag):
            case "term":
                walk.collect(child, found.other_labels if is_alternative(child) else found.labels)
            case "conceptID":
                identify(walk, child, found.uris)
            case "concept":
                _skos_concept(walk, child, found)
    if not children:  # older exports have the term in place of the concept
        walk.collect(element, found.labels)
    return _labelled(found)


def _skos_concept(walk: Walk, element: Element, found: Entity) -> None:
    if uri := walk.uri(element.get(RDF_ABOUT, "").strip() or text_of(element), element):
        found.uris.append(uri)
    for child in element[:]:
        name = name_of(child.tag)
        if name in ("prefLabel", "altLabel"):
            walk.collect(child, found.labels if name == "prefLabel" else found.other_labels)
        elif name in _SKOS_LINKS and found.uris:
            if link := walk.uri(child.get(RDF_RESOURCE) or text_of(child), child):
                found.facts.setdefault(f"skos:{name}", []).append(link)


def _labelled(found: Entity) -> Entity:
    if found.other_labels and not found.labels:
        found.labels, found.other_labels = found.other_labels, []
    return found


def terms_of(element: Element) -> list[str]:
    """A concept's identifiers and terms as plain text, to look its meaning up."""
    terms = []
    for child in element[:]:
        if about := name_of(child.tag) == "concept" and child.get(RDF_ABOUT):
            terms.append(about.strip())
        if len(child):
            terms += [text_of(part) for part in child[:] if name_of(part.tag) == "prefLabel"]
        elif child.text:
            terms.append(child.text.strip())
    return terms or [text_of(element)]


def _add_names(walk: Walk, element: Element, found: Entity) -> None:
    children = element[:]
    for child in children:
        if name_of(child.tag) in ("appellationValue", "appelationValue"):
            walk.collect(child, found.other_labels if is_alternative(child) else found.labels)
    if not children:
        walk.collect(element, found.labels)


def _named(found: Entity) -> Entity:
    """Several names in one language are spellings of one name, so the first stands for all."""
    labels = _labelled(found).labels
    if len(labels) > 1:
        found.labels = one_per_language(labels)
        found.other_labels += [label for label in labels if label not in found.labels]
    return found


def legal_body_names(walk: Walk, element: Element) -> list[Value]:
    found = Entity("edm:Agent")
    for child in element[:]:
        if name_of(child.tag) == "legalBodyName":
            _add_names(walk, child, found)
    return _named(found).labels


def actor(walk: Walk, element: Element) -> Entity:
    found = Entity("edm:Agent")
    for child in element[:]:
        match name_of(child.tag):
            case "nameActorSet":
                _add_names(walk, child, found)
            case "actorID":
                identify(walk, child, found.uris)
            case "vitalDatesActor":
                for name, date in zip(("edm:begin", "edm:end"), _limits(child), strict=True):
                    if date:
                        found.facts[name] = [literal(date, None, walk.line(child))]
    return _named(found)


def place(walk: Walk, element: Element) -> tuple[Entity, list[Entity]]:
    """The place, and the places that it lies in, nearest first."""
    found = Entity("edm:Place")
    wider: list[Entity] = []
    for child in element[:]:
        match name_of(child.tag):
            case "namePlaceSet":
                _add_names(walk, child, found)
            case "placeID":
                identify(walk, child, found.uris)
            case "gml":
                found.facts = found.facts or _coordinates(walk, child)
            case "partOfPlace":
                around, beyond = place(walk, child)
                wider += (around, *beyond)
    return _named(found), wider


def _coordinates(walk: Walk, gml: Element) -> dict[str, list[Value]]:
    """A point's latitude and longitude. Projected coordinates are out of range, and left out."""
    for point in gml[:]:
        for position in point[:] if name_of(point.tag) == "point" else ():
            match = _POINT.fullmatch(text_of(position))
            if match and any(pair := (float(match[1]), float(match[2]))):
                if abs(pair[0]) > 90 or abs(pair[1]) > 180:
                    break
                line = walk.line(position)
                return {
                    "wgs84_pos:lat": [literal(str(pair[0]), None, line)],
                    "wgs84_pos:long": [literal(str(pair[1]), None, line)],
                }
    return {}


def full_names(found: Entity, wider: list[Entity]) -> list[Value]:
    """`Bamberg, Bavaria, Germany`: the place's names with those of the places around it."""
    named = [entity.labels for entity in (found, *wider) if entity.labels]
    if len(named) < 2:
        return named[0] if named else []
    return [
        literal(", ".join(dict.fromkeys(in_language(names, lang) for names in named)), lang, line)
        for _, lang, _, line, _ in named[0]
    ]


def place_set(walk: Walk, element: Element) -> tuple[Entity, list[Value]]:
    """An event's or a subject's place, and the texts that name it."""
    found, wider = Entity("edm:Place"), list[Entity]()
    shown: list[Value] = []
    for child in element[:]:
        match name_of(child.tag):
            case "displayPlace":
                walk.collect(child, shown)
            case "place":
                found, wider = place(walk, child)
    texts = shown or full_names(found, wider)
    found.labels = found.labels or shown
    return found, texts


@dataclass(slots=True)
class Dating:
    line: int
    earliest: str | None = None
    latest: str | None = None
    shown: list[Value] = field(default_factory=list)

    def text(self, lang: str | None) -> str:
        return in_language(self.shown, lang) or date_range(self.earliest, self.latest) or ""


def dating(walk: Walk, element: Element) -> Dating:
    found = Dating(walk.line(element))
    for child in element[:]:
        match name_of(child.tag):
            case "displayDate":
                walk.collect(child, found.shown)
            case "date":
                found.earliest, found.latest = _limits(child)
    return found


def _limits(element: Element) -> tuple[str | None, str | None]:
    earliest = latest = None
    for child in element[:]:
        match name_of(child.tag):
            case "earliestDate":
                earliest = iso_date(text_of(child))
            case "latestDate":
                latest = iso_date(text_of(child))
    return earliest, latest


def add_date(walk: Walk, name: str, found: Dating) -> None:
    """State a date for machines, and the museum's own wording of it (`about 1600`) for people."""
    earliest, latest, line = found.earliest, found.latest, found.line
    text = date_range(earliest, latest)
    dates = [literal(text, None, line)] if text else []
    walk.add_all(name, dates)
    if earliest and latest:
        limits = {"edm:begin": earliest, "edm:end": latest}
        facts = {limit: [literal(date, None, line)] for limit, date in limits.items()}
        span = Entity("edm:TimeSpan", found.shown or dates, facts=facts)
        walk.add_all(name, walk.references(span))
    else:
        walk.add_all(name, [value for value in found.shown if value.text != text])
