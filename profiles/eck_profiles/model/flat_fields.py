"""A record as flat fields, such as `dc.title`: what people search, compare and curate."""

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


def _labels(edm: EdmRecord) -> dict[str, list[str]]:
    return {
        resource.about: [label.text for label in labels]
        for resource in edm.related
        if (labels := resource.properties.get("skos:prefLabel"))
    }


def texts_of(edm: EdmRecord) -> dict[str, list[str]]:
    """Each field's values. A link to something that the record describes brings its names."""
    labels, fields = _labels(edm), dict[str, list[str]]()
    for resource in (edm.cho, edm.aggregation):
        for name, values in resource.properties.items():
            if name in FIELDS and values:
                texts = fields.setdefault(FIELDS[name], [])
                for value in values:
                    if not value.text.startswith("#") or not value.is_reference:
                        texts.append(value.text)
                    if value.is_reference:
                        texts += labels.get(value.text, ())
    return fields


def fields_of(edm: EdmRecord) -> dict[str, list[dict[str, Any]]]:
    """For JSON. A value has `value`, and may have `lang`, `is_reference` and `labels`."""
    labels, fields = _labels(edm), dict[str, list[dict[str, Any]]]()
    for resource in (edm.cho, edm.aggregation):
        for name, values in resource.properties.items():
            for value in values if name in FIELDS else ():
                names = labels.get(value.text) if value.is_reference else None
                facts = {"lang": value.lang, "is_reference": value.is_reference, "labels": names}
                described = {"value": value.text} | {k: v for k, v in facts.items() if v}
                fields.setdefault(FIELDS[name], []).append(described)
    return fields
