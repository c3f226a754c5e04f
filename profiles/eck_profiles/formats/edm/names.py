"""Parsed elements as EDM sees them: names with the usual prefixes, whatever the file's are."""

from functools import lru_cache

from lxml import etree

from eck_profiles.model.edm_table import NAMESPACES
from eck_profiles.values.namespaces import XML, XSI

RDF = NAMESPACES["rdf"]
ABOUT, RESOURCE, XML_LANG = f"{{{RDF}}}about", f"{{{RDF}}}resource", f"{{{XML}}}lang"

_PREFIXES = {namespace: prefix for prefix, namespace in NAMESPACES.items()} | {
    XML: "xml",
    XSI: "xsi",
    "http://www.w3.org/ns/dcat#": "dcat",
    "http://www.w3.org/ns/oa#": "oa",
}
_HINTS = (f"{{{XSI}}}schemaLocation", f"{{{XSI}}}noNamespaceSchemaLocation")


def name_of(node: etree._Element) -> str:
    """`dc:title`. A name in a namespace that EDM does not know stays `{namespace}name`."""
    return _prefixed(str(node.tag))


@lru_cache(maxsize=1024)
def _prefixed(tag: str) -> str:
    namespace, _, name = tag.rpartition("}")
    prefix = _PREFIXES.get(namespace[1:])
    return f"{prefix}:{name}" if prefix else tag


def other_attributes(node: etree._Element, known: tuple[str, ...]) -> tuple[tuple[str, str], ...]:
    """All but the known ones, and the hints to validators that any element may carry."""
    return tuple(
        [(_prefixed(key), text) for key, text in node.items() if key not in known + _HINTS]
    )
