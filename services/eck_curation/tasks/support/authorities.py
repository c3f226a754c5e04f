"""Reads what Getty's vocabularies, Wikidata, the GND and GeoNames say about an entity."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from rdflib import RDF, Graph, Literal, Namespace, URIRef
from rdflib.namespace import FOAF, SKOS
from rdflib.term import Node

from eck_profiles.model.edm_table import AGENT, CONCEPT, PLACE

_GVP = Namespace("http://vocab.getty.edu/ontology#")
_WGS = Namespace("http://www.w3.org/2003/01/geo/wgs84_pos#")
_GND = Namespace("https://d-nb.info/standards/elementset/gnd#")
_GEO = Namespace("http://www.opengis.net/ont/geosparql#")
_GEONAMES = Namespace("http://www.geonames.org/ontology#")
_DESCRIPTION = URIRef("http://schema.org/description")
_WIKIDATA = "http://www.wikidata.org/entity/"
_HUMAN, _EARTH = "Q5", f"{_WIKIDATA}Q2"
_YEAR, _DAY = 9, 11  # Wikidata's precisions

LABEL, NOTE, BROADER = "skos:prefLabel", "skos:note", "skos:broader"
BORN, DIED, BEGIN, END = "rdaGr2:dateOfBirth", "rdaGr2:dateOfDeath", "edm:begin", "edm:end"
LATITUDE, LONGITUDE = "wgs84_pos:lat", "wgs84_pos:long"

Fact = tuple[str, str, str | None]  # an EDM property, its value, and a language
Entity = tuple[str, list[Fact]]  # its EDM class, and the facts


def _graph(body: bytes) -> Graph:
    return Graph().parse(data=body, format="xml", publicID="urn:eck:answer")


def _facts(graph: Graph, subject: Node | None, predicate: URIRef, name: str) -> Iterator[Fact]:
    for value in sorted(graph.objects(subject, predicate), key=str) if subject else ():
        yield name, str(value), value.language if isinstance(value, Literal) else None


def _position(graph: Graph, place: Node | None) -> list[Fact]:
    return [*_facts(graph, place, _WGS.lat, LATITUDE), *_facts(graph, place, _WGS.long, LONGITUDE)]


def _getty(body: bytes, key: str) -> Entity:
    graph, subject = _graph(body), URIRef(f"http://vocab.getty.edu/{key}")
    facts = list(_facts(graph, subject, SKOS.prefLabel, LABEL))
    focus = graph.value(subject, FOAF.focus)
    if key.startswith("tgn/"):
        return PLACE, facts + _position(graph, focus)
    if key.startswith("aat/"):
        for note in sorted(graph.objects(subject, SKOS.scopeNote), key=str):
            facts += _facts(graph, note, RDF.value, NOTE)
        return CONCEPT, [*facts, *_facts(graph, subject, _GVP.broaderPreferred, BROADER)]
    biography = focus and graph.value(focus, _GVP.biographyPreferred)
    told = str(graph.value(biography, _DESCRIPTION)) if biography else ""
    is_group = (subject, RDF.type, _GVP.GroupConcept) in graph
    names = (BEGIN, END) if is_group else (BORN, DIED)
    for predicate, name in zip((_GVP.estStart, _GVP.estEnd), names, strict=True):
        # Getty's years are guesses for searching (the living die in 2080), so keep only those that
        # the biography states.
        facts += [fact for fact in _facts(graph, biography, predicate, name) if fact[1] in told]
    return AGENT, facts


def _gnd(body: bytes, key: str) -> Entity:
    graph, subject = _graph(body), URIRef(f"https://d-nb.info/gnd/{key}")
    names = {
        str(predicate).removeprefix(_GND.preferredNameForThe): str(value)
        for predicate, value in graph.predicate_objects(subject)
        if str(predicate).startswith(_GND.preferredNameForThe)
    }
    is_agent = not names.keys().isdisjoint(("Person", "CorporateBody", "Family"))
    facts: list[Fact] = [(LABEL, name, None if is_agent else "de") for name in names.values()]
    if is_agent:
        dates = {"Birth": BORN, "Death": DIED, "Establishment": BEGIN, "Termination": END}
        for event, name in dates.items():
            facts += _facts(graph, subject, _GND[f"dateOf{event}"], name)
        return AGENT, facts
    if "PlaceOrGeographicName" in names:
        for shape in graph.objects(subject, _GEO.hasGeometry / _GEO.asWKT):
            if point := re.fullmatch(r"(?i)point\s*\(\s*(\S+)\s+(\S+?)\s*\)", str(shape).strip()):
                facts += [(LATITUDE, point[2], None), (LONGITUDE, point[1], None)]
        return PLACE, facts
    facts += _facts(graph, subject, _GND.definition, NOTE)
    return CONCEPT, [*facts, *_facts(graph, subject, _GND.broaderTermGeneral, BROADER)]


def _geonames(body: bytes, key: str) -> Entity:
    graph = _graph(body)
    known = (URIRef(f"{scheme}://sws.geonames.org/{key}/") for scheme in ("https", "http"))
    place = next((each for each in known if (each, None, None) in graph), None)
    names = (_GEONAMES.officialName, _GEONAMES["name"])
    labels = [fact for name in names for fact in _facts(graph, place, name, LABEL)]
    return PLACE, labels + _position(graph, place)


def _wikidata(body: bytes, _key: str) -> Entity:
    (entity,) = json.loads(body)["entities"].values()  # under another id if it was merged

    def values(property_id: str) -> list[Any]:
        claims = (entity.get("claims") or {}).get(property_id, [])
        best = [c for c in claims if c["rank"] == "preferred"]
        snaks = (c["mainsnak"] for c in best or claims if c["rank"] != "deprecated")
        return [snak["datavalue"]["value"] for snak in snaks if snak["snaktype"] == "value"]

    def texts(part: str, name: str) -> list[Fact]:
        found = (entity.get(part) or {}).items()
        return [(name, text["value"], None if tag == "mul" else tag) for tag, text in found]

    facts = texts("labels", LABEL) + texts("descriptions", NOTE)
    for property_id, name in {"P569": BORN, "P570": DIED, "P580": BEGIN, "P582": END}.items():
        dates = {_date(value) for value in values(property_id)}
        facts += [(name, date, None) for date in dates if date and len(dates) == 1]
    facts += [(BROADER, _WIKIDATA + value["id"], None) for value in values("P279")]
    points = [value for value in values("P625") if value["globe"] == _EARTH]
    for point in points[:1]:
        facts.append((LATITUDE, str(point["latitude"]), None))
        facts.append((LONGITUDE, str(point["longitude"]), None))
    is_human = any(value["id"] == _HUMAN for value in values("P31"))
    return AGENT if is_human else PLACE if points else CONCEPT, facts


def _date(value: dict[str, Any]) -> str | None:
    """Only as exact as it is known. A century is not a year."""
    parts = re.match(r"\+?(-?\d+)-(\d\d)-(\d\d)", value["time"])
    if not parts or value["precision"] < _YEAR:
        return None
    return "-".join(parts.groups()[: min(value["precision"], _DAY) - _YEAR + 1])


class Authority(NamedTuple):
    name: str
    uris: re.Pattern[str]  # the group is the entity's key
    address: str
    read: Callable[[bytes, str], Entity]


def _uris(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"https?://{pattern}/?")


AUTHORITIES = (
    Authority(
        "getty",
        _uris(r"vocab\.getty\.edu/(?:page/)?((?:aat|tgn|ulan)/\d+)(?:-place|-agent)?"),
        "https://vocab.getty.edu/{id}.rdf",
        _getty,
    ),
    Authority(
        "wikidata",
        _uris(r"(?:www\.)?wikidata\.org/(?:entity|wiki)/(Q\d+)"),
        "https://www.wikidata.org/wiki/Special:EntityData/{id}.json",
        _wikidata,
    ),
    Authority(
        "gnd", _uris(r"d-nb\.info/gnd/([\dX-]+)"), "https://d-nb.info/gnd/{id}/about/lds.rdf", _gnd
    ),
    Authority(
        "geonames",
        _uris(r"(?:sws\.|www\.)?geonames\.org/(\d+)(?:/[^/]*)?"),
        "https://sws.geonames.org/{id}/about.rdf",
        _geonames,
    ),
)
