"""The verdict of Europeana's XML schema on a file as it is: unsorted, and nothing dropped."""

import re
from functools import lru_cache
from itertools import pairwise

from lxml import etree

from eck_profiles.checks import shape
from eck_profiles.documents.xml import has_loose_text
from eck_profiles.formats.edm.names import ABOUT, RESOURCE, XML_LANG, name_of, other_attributes
from eck_profiles.model import Value
from eck_profiles.model.edm_table import CLASSES, DATATYPES, LINK, Property
from eck_profiles.values.datatypes import XML_SPACE
from eck_profiles.values.uris import escape_query_brackets, is_any_uri

_LEFT_TO_SCHEMATRON = (shape.EMPTY_LINK, shape.EMPTY_LANGUAGE_TAG)
_PROPERTIES = {name: kind.properties | kind.dropped for name, kind in CLASSES.items()}
_ANNOTATION = re.compile("dqv:QualityAnnotation dcterms:created( oa:hasTarget)+ oa:hasBody")


def is_schema_valid(root: etree._Element) -> bool:
    return not (other_attributes(root, ()) or has_loose_text(root)) and all(map(_is_valid, root))


@lru_cache(maxsize=1024)
def out_of_order(kind: str, names: tuple[str, ...]) -> tuple[str, str] | None:
    """The first two neighbours that stand the wrong way round."""
    for first, second in pairwise(_PROPERTIES[kind][name] for name in names):
        if first.order > second.order and not first.any_order:
            return first.name, second.name
    return None


def _is_valid(node: etree._Element) -> bool:
    kind, about = name_of(node), node.get(ABOUT)
    names = tuple([name_of(child) for child in node])
    return (
        _are_in_place(kind, names)
        and about is not None
        and is_any_uri(escape_query_brackets(about))
        and not other_attributes(node, (ABOUT,))
        and not has_loose_text(node)
        and all(map(_is_valid_value, node, map(_PROPERTIES[kind].__getitem__, names)))
    )


@lru_cache(maxsize=1024)
def _are_in_place(kind: str, names: tuple[str, ...]) -> bool:
    table = _PROPERTIES.get(kind)
    return (
        table is not None
        and table.keys() >= set(names)
        and all(entry.least <= names.count(name) <= entry.most for name, entry in table.items())
        and not out_of_order(kind, names)
    )


def _is_valid_value(node: etree._Element, entry: Property) -> bool:
    if entry.kind == "nested":
        parts = " ".join(name_of(part) for part in node.iterdescendants())
        return _ANNOTATION.fullmatch(parts) is not None
    value = value_of(node)
    if datatype := DATATYPES.get(entry.name):
        if stated_datatype(value) is None:  # libxml2 does not ask that it is the right one
            return False
        value = with_datatype(value, datatype)
    return not (
        len(node)
        or (entry.kind == LINK and node.text)
        or any(why not in _LEFT_TO_SCHEMATRON for why, _ in shape.value_faults(entry, value))
    )


def value_of(node: etree._Element) -> Value:
    """What a property's element says, with its URIs in the spelling that every reader takes."""
    link = node.get(RESOURCE)
    attributes = other_attributes(node, (RESOURCE, XML_LANG))
    if attributes:
        attributes = tuple((name, escape_query_brackets(text)) for name, text in attributes)
    text = (node.text or "") if link is None else escape_query_brackets(link)
    return Value(text, node.get(XML_LANG), link is not None, (node,), attributes)


def stated_datatype(value: Value) -> str | None:
    """The value's rdf:datatype, if it has one that is a URI."""
    stated = dict(value.attributes).get("rdf:datatype")
    return stated.strip(XML_SPACE) if stated is not None and is_any_uri(stated) else None


def with_datatype(value: Value, datatype: str) -> Value:
    attributes = dict(value.attributes) | {"rdf:datatype": datatype}
    return value._replace(attributes=tuple(attributes.items()))
