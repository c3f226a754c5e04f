"""XML as text, so that a stored record goes into a document exactly as it came."""

import re
from collections.abc import Mapping

from aiohttp import web
from lxml import etree

from eck_profiles.intake import mets
from eck_shared.xml import safexml

SCAPE = "http://scape-project.eu/model"
DC = "http://purl.org/dc/elements/1.1/"

_NOT_IN_AN_ID = re.compile(r"^[^A-Za-z_]|[^A-Za-z0-9_.-]|_(?=x[0-9A-F]{4,6})")
_ESCAPED = re.compile(r"_x([0-9A-F]{4}|0[0-9A-F]{5}|10[0-9A-F]{4})_")


def element(name: str, attributes: Mapping[str, object], *content: str) -> str:
    """`content` is markup. Attributes that are None or empty are left out."""
    start = name + safexml.attributes({k: v for k, v in attributes.items() if v not in (None, "")})
    return f"<{start}>{''.join(content)}</{name}>" if any(content) else f"<{start}/>"


def leaf(name: str, text: object) -> str:
    return "" if text is None else f"<{name}>{safexml.escape(str(text))}</{name}>"


def as_text(record: etree._Element) -> str:
    return etree.tostring(record, encoding="unicode", with_tail=False)


def root_of(record: str) -> etree._Element:
    return mets.parse(record.encode(), "The record")


def local_name(node: etree._Element) -> str:
    return etree.QName(node).localname


def as_xml_id(part_id: str) -> str:
    """What an XML ID cannot hold is escaped, as SQL/XML does it: `7a` becomes `_x0037_a`."""

    def escaped(match: re.Match[str]) -> str:
        point = ord(match[0])
        return f"_x{point:04X}_" if point <= 0xFFFF else f"_x{point:06X}_"

    return _NOT_IN_AN_ID.sub(escaped, part_id)


def from_xml_id(xml_id: str) -> str:
    plain = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), xml_id)
    return plain if plain.isprintable() and as_xml_id(plain) == xml_id else xml_id


def xml_response(markup: str) -> web.Response:
    body = safexml.XML_DECLARATION + markup.encode()
    return web.Response(body=body, content_type="text/xml", charset="utf-8")
