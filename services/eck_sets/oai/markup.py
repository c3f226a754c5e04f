"""The XML of an answer. Records are pasted in as they were stored."""

from collections.abc import Iterable, Mapping
from datetime import datetime

from eck_profiles.values.uris import is_any_uri
from eck_sets.oai.feed import Item
from eck_shared import clock
from eck_shared.xml.safexml import XML_DECLARATION, attributes, escape

OAI = "http://www.openarchives.org/OAI/2.0/"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"


def element(name: str, text: str = "", stated: Mapping[str, object] | None = None) -> bytes:
    return f"<{name}{attributes(stated or {})}>{escape(text)}</{name}>".encode()


def elements(**texts: str) -> bytes:
    return b"".join(element(name, text) for name, text in texts.items())


def wrapped(name: str, parts: Iterable[bytes]) -> bytes:
    return b"\n".join((f"<{name}>".encode(), *parts, f"</{name}>".encode()))


def rooted(name: str, namespace: str, schema: str, parts: Iterable[bytes]) -> bytes:
    """An element that declares its own namespace and schema."""
    declared = f'xmlns="{namespace}" xmlns:xsi="{_XSI}" xsi:schemaLocation="{namespace} {schema}"'
    return b"\n".join((f"<{name} {declared}>".encode(), *parts, f"</{name}>\n".encode()))


def envelope(
    moment: datetime, base_url: str, arguments: Mapping[str, str], content: bytes
) -> bytes:
    repeated = {k: v for k, v in arguments.items() if k != "identifier" or is_any_uri(v)}
    parts = (element("responseDate", clock.stamp(moment)), element("request", base_url, repeated))
    return XML_DECLARATION + rooted("OAI-PMH", OAI, f"{OAI}OAI-PMH.xsd", (*parts, content))


def header(item: Item, set_specs: Iterable[str]) -> bytes:
    # Identifiers and set specs keep to alphabets that need no escaping.
    status = ' status="deleted"' if item.deleted else ""
    specs = "".join(f"<setSpec>{spec}</setSpec>" for spec in set_specs)
    return (
        f"<header{status}><identifier>{item.identifier}</identifier>"
        f"<datestamp>{clock.stamp(item.datestamp)}</datestamp>{specs}</header>"
    ).encode()


def record(item: Item, set_specs: Iterable[str]) -> bytes:
    metadata = b"<metadata>%b</metadata>" % item.payload if item.payload else b""
    return b"<record>%b%b</record>" % (header(item, set_specs), metadata)
