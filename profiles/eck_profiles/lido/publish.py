"""A LIDO record as it is published: its own bytes, unless something has to change."""

import re

from lxml import etree

from eck_profiles.hiding import hide
from eck_profiles.lido.schema_table import LATEST, NAMESPACE, VERSIONS
from eck_profiles.lido.schema_xsd import compiled
from eck_profiles.lido.walk import Element
from eck_profiles.source import SourceRecord
from eck_shared import safexml

_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_START_TAG = re.compile(rb"""<[^\s/>!?]+(?:\s+[^\s=]+\s*=\s*(?:"[^"]*"|'[^']*'))*""")
_UNPREFIXED_TAG = re.compile(rb"<[^\s/>!?:]+[\s/>]")


def published(source: SourceRecord, hidden: tuple[str, ...]) -> bytes:
    data = source.data.strip()
    root = safexml.parse(data)
    changed = bool(hidden) and hide(root, hidden)
    if not str(root.tag).startswith("{"):
        root, changed = _in_namespace(root), True
    if changed or not (_START_TAG.match(data) and data.endswith(b">")):
        data = etree.tostring(root, encoding="UTF-8", xml_declaration=False)
    start = _START_TAG.match(data)
    assert start
    return start[0] + _lacking(root, data, source.version).encode() + data[start.end() :]


def _lacking(root: Element, data: bytes, version: str | None) -> str:
    """The attributes that the record needs in order to stand in someone else's page."""
    attributes = ""
    if None not in root.nsmap and _UNPREFIXED_TAG.search(data):
        attributes += ' xmlns=""'  # or these elements would fall into the page's namespace
    if root.get(f"{{{_XSI}}}schemaLocation") is None:
        prefix = "xsi" if root.nsmap.get("xsi", _XSI) == _XSI else "xsi-schema"
        if prefix not in root.nsmap:
            attributes += f' xmlns:{prefix}="{_XSI}"'
        if version not in VERSIONS:
            version = next((name for name in VERSIONS if compiled(name).validate(root)), LATEST)
        schema = f"{NAMESPACE}/schema/v{version}/lido-v{version}.xsd"
        attributes += f' {prefix}:schemaLocation="{NAMESPACE} {schema}"'
    return attributes


def _in_namespace(root: Element) -> Element:
    qualify(root)
    prefixes = {prefix: uri for prefix, uri in root.nsmap.items() if prefix and uri != NAMESPACE}
    # lxml cannot add a declaration to an element, so the content moves to a new one.
    new = etree.Element(root.tag, dict(root.items()), nsmap=prefixes | {"lido": NAMESPACE})
    new.text = root.text
    new.extend(root)
    etree.cleanup_namespaces(new)
    return new


def qualify(root: Element) -> None:
    """Put elements and attributes that have no namespace into LIDO's."""
    for element in root.iter(etree.Element):
        tag = str(element.tag)
        if tag[0] != "{":
            element.tag = f"{{{NAMESPACE}}}{tag}"
        elif not tag.startswith(f"{{{NAMESPACE}}}"):
            continue
        for name, value in element.items():
            if name[0] != "{":
                del element.attrib[name]
                element.set(f"{{{NAMESPACE}}}{name}", value)
