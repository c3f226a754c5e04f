"""Keeps an embedded record from failing the schema of the document around it.

METS and SRU let any XML in, but a validator still acts on what it recognises there: a type that
`xsi:type` names, XLink's attributes, an `xml:id`, and the elements of METS and SRU themselves.
Where a record has such a thing, its namespace is given a prefix that no validator knows. Nothing
else is touched, so taking the prefix off gives the record back letter for letter.
"""

import re
from collections.abc import Callable, Iterator

from lxml import etree

from eck_profiles import mets

_QUOTED = "urn:eck:quoted:"
# `xml` cannot be bound to another namespace, so this one attribute is renamed.
_XML_ID, _QUOTED_XML_ID = "xml:id", "eck-quoted-xml-id"

_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_SRU = "http://www.loc.gov/zing/srw/"
_XLINK_CHOICES = {
    f"{{{mets.XLINK}}}show": ("new", "replace", "embed", "other", "none"),
    f"{{{mets.XLINK}}}actuate": ("onLoad", "onRequest", "other", "none"),
}
_A_URI = etree.XMLSchema(
    etree.XML(
        '<schema xmlns="http://www.w3.org/2001/XMLSchema">'
        '<element name="uri" type="anyURI"/></schema>'
    )
)

# Enough for markup that was written by a program: double quotes, no CDATA, and `>` escaped.
_TAG = re.compile(r"<!--.*?-->|<\?.*?\?>|(<[^>]+>)", re.DOTALL)
_ATTRIBUTE = re.compile(r' ([^ =]+)="([^"]*)"')


def quoted(record: str) -> str:
    namespaces = set(_at_risk(mets.parse(record.encode(), "The record")))

    def quote(name: str, value: str) -> tuple[str, str]:
        if _declares(name) and value in namespaces:
            return name, _QUOTED + value
        return _QUOTED_XML_ID if name == _XML_ID else name, value

    return _with_attributes(record, quote)


def unquoted(record: str) -> str:
    def unquote(name: str, value: str) -> tuple[str, str]:
        if _declares(name) and value.startswith(_QUOTED + "http://"):
            return name, value.removeprefix(_QUOTED)
        return _XML_ID if name == _QUOTED_XML_ID else name, value

    if _QUOTED in record or _QUOTED_XML_ID in record:
        record = _with_attributes(record, unquote)
        mets.parse(record.encode(), "The record")  # it may have had an attribute in both forms
    return record


def is_uri(text: str) -> bool:
    """As a validator sees it."""
    node = etree.Element("uri")
    node.text = text
    return _A_URI.validate(node)


def _at_risk(root: etree._Element) -> Iterator[str]:
    for node in root.iter("*"):
        namespace = etree.QName(node).namespace or ""
        if namespace in (_SRU, f"{_SRU}diagnostic/") or node.tag == f"{{{mets.NAMESPACE}}}mets":
            yield namespace
        for name, value in node.items():
            if name == f"{{{_XSI}}}type":
                yield _XSI
            elif value not in _XLINK_CHOICES.get(name, (value,)) or (
                name == f"{{{mets.XLINK}}}href" and not is_uri(value)
            ):
                yield mets.XLINK


def _declares(name: str) -> bool:
    return name.partition(":")[0] == "xmlns"


def _with_attributes(markup: str, change: Callable[[str, str], tuple[str, str]]) -> str:
    def attribute(found: re.Match[str]) -> str:
        return ' {}="{}"'.format(*change(found[1], found[2]))

    return _TAG.sub(lambda tag: _ATTRIBUTE.sub(attribute, tag[1]) if tag[1] else tag[0], markup)
