"""What a schema finds in a record, and the errors of a schema that is itself broken."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from lxml import etree

from eck_profiles.model.findings import Level
from eck_shared.errors import UnprocessableError


class Fault(NamedTuple):
    message: str
    path: str | None
    line: int  # in the record
    level: Level = Level.ERROR


Checker = Callable[[bytes], list[Fault]]


def fault_at(element: etree._Element | None, message: str, level: Level = Level.ERROR) -> Fault:
    """Paths start below the record and have no prefixes, like those of other findings."""
    if element is None:
        return Fault(message, None, 1, level)
    steps = [etree.QName(step).localname for step in (element, *element.iterancestors())]
    path = "/".join(reversed(steps[:-1] or steps))
    return Fault(" ".join(message.split()), path, element.sourceline or 1, level)


def element_at(document: etree._Element, xpath: str) -> etree._Element | None:
    with suppress(etree.XPathError, IndexError):
        found: etree._Element = document.xpath(xpath)[0]
        return found
    return None


def broken(line: int | None, reason: str) -> UnprocessableError:
    return UnprocessableError("bad-profile", f"line {line}: {reason}" if line else reason)


def parse(data: bytes) -> etree._Element:
    parser = etree.XMLParser(resolve_entities="internal", no_network=True, remove_comments=True)
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        message = f"line {error.lineno}: it is not well-formed XML: {error.msg}"
        raise UnprocessableError("not-xml", message) from None


def refuse_references(root: etree._Element, *tags: str) -> None:
    for element in root.iter(*tags):
        if target := element.get("href") or element.get("schemaLocation"):
            reason = f"it refers to {target!r}, but other files are never read. Put all in one."
            raise broken(element.sourceline, reason)
