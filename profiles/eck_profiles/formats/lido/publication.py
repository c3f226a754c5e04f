"""A LIDO record as it is published: its own bytes, unless something has to change."""

import re
from copy import deepcopy

from lxml import etree

from eck_profiles.documents import Element
from eck_profiles.formats.lido.document import LidoDocument
from eck_profiles.formats.lido.schema.table import LATEST, NAMESPACE, VERSIONS
from eck_profiles.formats.lido.schema.xsd import compiled
from eck_profiles.values.namespaces import XSI

_START_TAG = re.compile(rb"""<[^\s/>!?]+(?:\s+[^\s=]+\s*=\s*(?:"[^"]*"|'[^']*'))*""")
_UNPREFIXED_TAG = re.compile(rb"<[^\s/>!?:]++[\s/>]")


def published(document: LidoDocument) -> bytes:
    source, root, changed = document.source, document.root, document.is_changed
    data = source.data.strip()
    if changed and root.prefix == "ns0":  # made up by lxml in `qualify`
        root = _with_usual_prefix(root)
    if changed or not _START_TAG.match(data):
        data = etree.tostring(root, encoding="UTF-8", xml_declaration=False)
    start = _START_TAG.match(data)
    assert start
    version = source.version if document.is_valid or changed else source.version or LATEST
    return start[0] + _missing_declarations(root, data, version).encode() + data[start.end() :]


def _missing_declarations(root: Element, data: bytes, version: str | None) -> str:
    """The attributes that the record needs inside another document, such as an OAI-PMH page."""
    attributes = ""
    if None not in root.nsmap and _UNPREFIXED_TAG.search(data):
        attributes += ' xmlns=""'  # or these elements would fall into the page's namespace
    if root.get(f"{{{XSI}}}schemaLocation") is None:
        prefix = "xsi" if root.nsmap.get("xsi", XSI) == XSI else "xsi-schema"
        if prefix not in root.nsmap:
            attributes += f' xmlns:{prefix}="{XSI}"'
        if version not in VERSIONS:
            older = (name for name in VERSIONS if name != LATEST)
            version = next((name for name in older if compiled(name).validate(root)), LATEST)
        schema = f"{NAMESPACE}/schema/v{version}/lido-v{version}.xsd"
        attributes += f' {prefix}:schemaLocation="{NAMESPACE} {schema}"'
    return attributes


def _with_usual_prefix(root: Element) -> Element:
    # lxml cannot add a declaration to an element, so the content moves to a new one.
    new = etree.Element(root.tag, dict(root.items()), nsmap={"lido": NAMESPACE})
    new.text = root.text
    new.extend(deepcopy(root))
    etree.cleanup_namespaces(new)
    return new


def qualify(root: Element) -> None:
    """Move into LIDO's namespace all that has none, or has the root's misspelt one."""
    foreign = (None, etree.QName(root).namespace)
    for element in root.iter(etree.Element):
        tag = etree.QName(element)
        if tag.namespace in (*foreign, NAMESPACE):
            element.tag = f"{{{NAMESPACE}}}{tag.localname}"
            for name, value in element.items():
                if (attribute := etree.QName(name)).namespace in foreign:
                    del element.attrib[name]
                    element.set(f"{{{NAMESPACE}}}{attribute.localname}", value)
