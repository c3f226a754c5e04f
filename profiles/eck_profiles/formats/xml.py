"""Formats whose records are XML elements, in a file of their own or in any envelope."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar, cast

from lxml import etree

from eck_profiles.documents import XmlDocument
from eck_profiles.formats.base import Format, Key, UnreadableError
from eck_profiles.formats.files.cursor import Cursor
from eck_profiles.formats.files.markup import Tag
from eck_profiles.model import Options, SourceRecord, Value
from eck_profiles.model.findings import Cause, Finding, Place, error_cause
from eck_profiles.model.texts import NOTHING
from eck_shared.xml import safexml

NOT_WELL_FORMED = error_cause(
    "record-not-well-formed",
    "The record is not well-formed XML.",
    "Mend the XML at this line, or export the record again. In text, write & as &amp; and "
    "< as &lt;.",
)
ENTITY = error_cause(
    "record-entity",
    "The record uses an entity reference, and these are never expanded.",
    "Write the character itself, or its number (such as &#160; for &nbsp;).",
)

OAI_IDENTIFIER = "oai-identifier"  # an attribute

X = TypeVar("X", bound=XmlDocument)

_POSITION = re.compile(r", line \d+, column \d+$")
_LINE = re.compile(r"(?<= line )\d+")
_USED = re.compile(rb"&(?!amp;|lt;|gt;|quot;|apos;)[\w.:-]+;")
_FIRST_NAME = re.compile(rb"<(?:\w+:)?(\w+)")
_UNDEFINED = re.compile(r"Entity '(.*)' not defined")


class XmlFormat(Format[X]):
    """ECK finds `element` in files, lists, OAI-PMH responses and METS, and cuts it out."""

    # Names are local and in lower case, since exports get prefixes and capitals wrong.
    element: str
    inner_element = (
        ""  # an element found only inside a record; outside one, a record would be missed
    )
    version: re.Pattern[bytes] | None = None  # finds it in the attributes of or around a record
    keyed_by_header = False  # its records get their OAI-PMH identifier as `OAI_IDENTIFIER`
    describes_packages = False  # in METS or FOXML, it gives way to a richer record beside it
    doctype: Cause | None = None  # what to report of a DOCTYPE before a lone record
    document: type[X] = cast(Any, XmlDocument)

    def starts_record(self, cursor: Cursor, tag: Tag) -> bool:
        """Asked at each start tag named `element`, and of a last resort at every start tag."""
        return not cursor.is_wrapper(tag)

    def is_record(self, data: bytes, is_root: bool) -> bool:
        """Asked again once the element is cut out."""
        return True

    def split_element(self, cursor: Cursor) -> Iterator[SourceRecord] | None:
        """The records in the element at the cursor, unless it is just one."""
        return None

    def parse(self, source: SourceRecord, options: Options, verbatim: bool) -> X:
        return self.document(source, parse_xml(source))


def first_key(
    document: XmlDocument, candidates: list[Value], path: str, field: str, identifiers: list[Value]
) -> Key:
    """The first candidate that has a text. `field` is where the identifiers are."""
    key = next((value for value in candidates if value.text), NOTHING)
    found = list({value.text: 0 for value in identifiers if value.text})
    at = Place(path, document.source.line)
    return Key(key.text or None, at, key.origins, {field: found} if found else {})


def parse_xml(source: SourceRecord, indentation: bool = True) -> etree._Element:
    """What cannot be parsed is reported with the file's line."""
    if fault := _entity_fault(source):
        raise UnreadableError(fault)
    try:
        return safexml.parse(source.data, indentation)
    except etree.XMLSyntaxError as error:
        raise UnreadableError(_syntax_fault(error, source)) from None


def _syntax_fault(error: etree.XMLSyntaxError, source: SourceRecord) -> Finding:
    offset = source.line - 1
    at = _place(source, offset + max(error.lineno or 1, 1))
    if match := _UNDEFINED.match(error.msg):
        return _entity(f"&{match[1]};", at)
    reason = _POSITION.sub("", error.msg).strip().rstrip(".")
    reason = _LINE.sub(lambda line: str(int(line[0]) + offset), reason)
    return NOT_WELL_FORMED(f"The record is not well-formed XML: {reason}.", at)


def _entity_fault(source: SourceRecord) -> Finding | None:
    """A reference to an entity of the record's own DOCTYPE, which the parser lets through."""
    data = source.data
    if data.startswith((b"<?", b"<!")) and b"<!DOCTYPE" in data and (used := _USED.search(data)):
        line = source.line + data.count(b"\n", 0, used.start())
        return _entity(used[0].decode(errors="replace"), _place(source, line))
    return None


def _place(source: SourceRecord, line: int) -> Place:
    root = _FIRST_NAME.search(source.data)
    return Place(root[1].decode() if root else None, line)


def _entity(reference: str, at: Place) -> Finding:
    return ENTITY(f"The record uses the entity {reference}, which is not expanded.", at)
