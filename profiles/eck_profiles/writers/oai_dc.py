"""Simple Dublin Core, made from a record's EDM, for harvesters that know nothing else."""

from collections.abc import Iterator

from eck_profiles.model import EdmRecord, Resource, Value
from eck_shared.xml.safexml import escape, escape_attribute

_START = (
    '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"'
    ' xmlns:dc="http://purl.org/dc/elements/1.1/"'
    ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    ' xsi:schemaLocation="http://www.openarchives.org/OAI/2.0/oai_dc/'
    ' http://www.openarchives.org/OAI/2.0/oai_dc.xsd">'
)
# Each element takes the EDM property of its own name, and then these.
_REFINEMENTS = {
    "title": "dcterms:alternative",
    "creator": "",
    "subject": "",
    "description": "dcterms:tableOfContents dcterms:provenance",
    "publisher": "edm:dataProvider",
    "contributor": "",
    "date": "dcterms:created dcterms:issued",
    "type": "edm:hasType edm:type",
    "format": "dcterms:medium dcterms:extent",
    "identifier": "edm:pid owl:sameAs edm:isShownAt",
    "source": "",
    "language": "",
    "relation": """dcterms:isPartOf dcterms:hasPart dcterms:isReferencedBy dcterms:references
        dcterms:isVersionOf dcterms:hasVersion dcterms:isFormatOf dcterms:hasFormat
        dcterms:replaces dcterms:isReplacedBy dcterms:requires dcterms:isRequiredBy
        dcterms:conformsTo edm:isRelatedTo edm:isShownBy edm:hasView""",
    "coverage": "dcterms:spatial dcterms:temporal",
    "rights": "edm:rights",
}
_SOURCES = {f"dc:{name}": (f"dc:{name}", *more.split()) for name, more in _REFINEMENTS.items()}


def write(edm: EdmRecord) -> bytes:
    """One `oai_dc:dc` element in UTF-8, without an XML declaration, that stands alone."""
    described = {resource.about: resource for resource in edm.related}
    lines, stated = [_START], dict(edm.cho.properties)
    for name, own in edm.aggregation.properties.items():
        stated[name] = stated.get(name, []) + own
    for element, names in _SOURCES.items():
        values = [value for name in names if name in stated for value in stated[name]]
        said = set()
        for text, lang, *_ in _readable(values, described) if values else ():
            if text.strip() and (text, lang) not in said:
                said.add((text, lang))
                tag = f' xml:lang="{escape_attribute(lang)}"' if lang else ""
                lines.append(f"  <{element}{tag}>{escape(text)}</{element}>")
    lines.append("</oai_dc:dc>")
    return "\n".join(lines).encode()


def _readable(values: list[Value], described: dict[str, Resource]) -> Iterator[Value]:
    """The values, with labels in place of references to what the record describes."""
    for value in values:
        entity = described.get(value.text) if value.is_reference else None
        labels = entity.properties.get("skos:prefLabel") if entity else None
        if not labels:
            yield value
        for label in labels or ():
            if not any(label.text in other.text for other in values if not other.is_reference):
                yield label
