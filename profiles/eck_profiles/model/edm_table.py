"""The classes and properties of EDM, as `edm_table.txt` describes them."""

import sys
from dataclasses import dataclass
from importlib.resources import files

from eck_profiles.values.datatypes import TYPES

NAMESPACES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "edm": "http://www.europeana.eu/schemas/edm/",
    "ore": "http://www.openarchives.org/ore/terms/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdaGr2": "http://rdvocab.info/ElementsGr2/",
    "wgs84_pos": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "cc": "http://creativecommons.org/ns#",
    "odrl": "http://www.w3.org/ns/odrl/2/",
    "svcs": "http://rdfs.org/sioc/services#",
    "doap": "http://usefulinc.com/ns/doap#",
    "schema": "https://schema.org/",
    "ebucore": "http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#",
    "dqv": "http://www.w3.org/ns/dqv#",
}
SCHEMA_URL = "http://www.europeana.eu/schemas/edm/EDM.xsd"

CHO, AGGREGATION, WEB_RESOURCE = "edm:ProvidedCHO", "ore:Aggregation", "edm:WebResource"
AGENT, PLACE, TIME_SPAN, CONCEPT = "edm:Agent", "edm:Place", "edm:TimeSpan", "skos:Concept"
LICENSE = "cc:License"

TEXT, LINK, EITHER = "text", "link", "either"  # any other kind names one of `values.TYPES`

UNLIMITED = sys.maxsize
_COUNTS = {"1": (1, 1), "?": (0, 1), "*": (0, UNLIMITED), "+": (1, UNLIMITED), "6": (0, 6)}


@dataclass(frozen=True, slots=True)
class Property:
    name: str
    label: str
    kind: str
    least: int
    most: int
    order: int
    any_order: bool  # among the others of its class that say so


@dataclass(frozen=True, slots=True)
class Class:
    name: str
    label: str
    properties: dict[str, Property]  # in order
    dropped: dict[str, Property]  # valid, but Europeana drops them on reading


def _read(table: str) -> dict[str, Class]:
    classes: dict[str, Class] = {}
    for order, row in enumerate(table.splitlines()):
        if not row or row.startswith("#"):
            continue
        if not row.startswith(" "):
            name, label = row.split(maxsplit=1)
            current = classes[name] = Class(name, label, {}, {})
            continue
        mark = row.lstrip()[0]
        name, count, kind, label = row.lstrip(" ~-").split(maxsplit=3)
        entry = Property(name, label, sys.intern(kind), *_COUNTS[count], order, mark == "~")
        (current.dropped if mark == "-" else current.properties)[name] = entry
    return classes


CLASSES = _read(files(__package__).joinpath("edm_table.txt").read_text(encoding="utf-8"))

# The properties that have to carry an rdf:datatype, and which.
DATATYPES = {
    name: datatype
    for kind in CLASSES.values()
    for name, entry in kind.properties.items()
    if entry.kind in TYPES and (datatype := TYPES[entry.kind].datatype)
}
