"""A record's LIDO with accepted enrichments added, each marked as Europeana's."""

from collections.abc import Iterable

from lxml import etree

from eck_aggregator.enrichment.additions import tagged
from eck_aggregator.steps import Json
from eck_profiles.formats.lido.schema.table import LATEST, NAMESPACE, VERSIONS, elements
from eck_profiles.model import EdmRecord, Resource, Value
from eck_profiles.model.edm_table import AGGREGATION, CHO
from eck_profiles.writers.lido import write
from eck_shared.xml import safexml

Element = etree._Element

_LIDO = f"{{{NAMESPACE}}}"
_MARKS = {"source": "Europeana", "label": "Added by Europeana"}
# The repeatable elements below descriptiveMetadata in which the LIDO writer puts a value.
_HOLDERS = (
    "objectClassificationWrap/objectWorkTypeWrap/objectWorkType",
    "objectClassificationWrap/classificationWrap/classification",
    "objectIdentificationWrap/titleWrap/titleSet",
    "objectIdentificationWrap/repositoryWrap/repositorySet",
    "objectIdentificationWrap/objectDescriptionWrap/objectDescriptionSet",
    "objectIdentificationWrap/objectMeasurementsWrap/objectMeasurementsSet",
    "eventWrap/eventSet",
    "objectRelationWrap/subjectWrap/subjectSet",
    "objectRelationWrap/relatedWorksWrap/relatedWorkSet",
)


def enriched(lido: bytes, accepted: Iterable[Json]) -> bytes:
    """The museum's own elements stay as they are."""
    record, additions = safexml.parse(lido), safexml.parse(write(_as_edm(accepted), "additions"))
    for path in _HOLDERS:
        *wraps, name = ["descriptiveMetadata", *path.split("/")]
        for holder in additions.findall("/".join(_LIDO + step for step in (*wraps, name))):
            if "".join(holder.itertext()):  # the writer leaves empty what the schema demands
                _mark(holder)
                _insert(_reach(record, wraps), holder)
    return etree.tostring(record, encoding="UTF-8", xml_declaration=False)


def _as_edm(accepted: Iterable[Json]) -> EdmRecord:
    edm = EdmRecord(Resource(CHO, "additions"), Resource(AGGREGATION, "additions"))
    for each in accepted:
        name = "dc:date" if each["field"] == "edm.year" else each["field"].replace(".", ":")
        value = each["value"]
        names = tagged((each["entity"] or {}).get("prefLabel"))
        labels = [Value(text, lang) for lang, text in names]
        if value.startswith(("http://", "https://")):
            edm.cho.add(name, Value(value, is_reference=True))
            edm.related.append(Resource("skos:Concept", value, {"skos:prefLabel": labels}))
        else:  # text, or an id such as #1902 that means nothing outside Europeana's record
            for text in labels or [Value(value, each["lang"])]:
                edm.cho.add(name, text)
    return edm


def _mark(holder: Element) -> None:
    for element in holder.iter():
        allowed = elements(VERSIONS[0])[etree.QName(element).localname].attributes
        if element.text and (name := next(filter(allowed.__contains__, _MARKS), None)):
            element.set(_LIDO + name, _MARKS[name])


def _reach(element: Element, names: list[str]) -> Element:
    for name in names:
        child = element.find(_LIDO + name)
        element = _insert(element, etree.Element(_LIDO + name)) if child is None else child
    return element


def _insert(parent: Element, child: Element) -> Element:
    """After the siblings that the schema wants before it."""
    order = list(elements(LATEST)[etree.QName(parent).localname].children)
    later = {_LIDO + name for name in order[order.index(etree.QName(child).localname) + 1 :]}
    parent.insert(next((n for n, e in enumerate(parent) if e.tag in later), len(parent)), child)
    return child
