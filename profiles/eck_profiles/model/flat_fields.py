"""A record as flat fields, such as `dc.title`: what people search, compare and curate."""

from collections.abc import Iterator
from typing import Any

from lxml import etree

from eck_profiles.model.edm import EdmRecord, Resource, Value
from eck_profiles.model.edm_table import AGGREGATION, CHO, CLASSES, NAMESPACES
from eck_shared.xml import safexml

FIELDS = {
    name: name.replace(":", ".")
    for kind in (CHO, AGGREGATION)
    for name in CLASSES[kind].properties
    if name != "edm:aggregatedCHO"
}

_NAMES = {
    f"{{{NAMESPACES[name.partition(':')[0]]}}}{name.partition(':')[2]}": name
    for kind in CLASSES.values()
    for name in (kind.name, *kind.properties)
}
_ABOUT, _RESOURCE = (f"{{{NAMESPACES['rdf']}}}{name}" for name in ("about", "resource"))
_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def written_edm(data: bytes) -> EdmRecord:
    """Reads back EDM that ECK wrote, without judging it again."""
    resources = [_resource(element) for element in safexml.parse(data)]
    own = {resource.kind: resource for resource in resources}
    related = [resource for resource in resources if resource.kind not in (CHO, AGGREGATION)]
    return EdmRecord(own[CHO], own[AGGREGATION], related)


def _resource(element: etree._Element) -> Resource:
    resource = Resource(_NAMES[str(element.tag)], element.get(_ABOUT, ""))
    for child in element:
        link = child.get(_RESOURCE)
        value = Value(link or child.text or "", child.get(_LANG), link is not None)
        resource.add(_NAMES[str(child.tag)], value)
    return resource


def _values(edm: EdmRecord) -> Iterator[tuple[str, Value, list[str]]]:
    """Each value with its field and, if it links to something that is described, its names."""
    labels = {
        resource.about: [label.text for label in found]
        for resource in edm.related
        if (found := resource.properties.get("skos:prefLabel"))
    }
    for resource in (edm.cho, edm.aggregation):
        for name, values in resource.properties.items():
            for value in values if name in FIELDS else ():
                yield FIELDS[name], value, labels.get(value.text, []) if value.is_reference else []


def texts_of(edm: EdmRecord) -> dict[str, list[str]]:
    """Each field's values. A link to something that the record describes brings its names."""
    fields: dict[str, list[str]] = {}
    for field, value, names in _values(edm):
        is_local_link = value.is_reference and value.text.startswith("#")
        fields.setdefault(field, []).extend(names if is_local_link else [value.text, *names])
    return fields


def fields_of(edm: EdmRecord) -> dict[str, list[dict[str, Any]]]:
    """For JSON. A value has `value`, and may have `lang`, `is_reference` and `labels`."""
    fields: dict[str, list[dict[str, Any]]] = {}
    for field, value, names in _values(edm):
        facts = {"lang": value.lang, "is_reference": value.is_reference, "labels": names}
        described = {"value": value.text} | {k: v for k, v in facts.items() if v}
        fields.setdefault(field, []).append(described)
    return fields
