"""Parses one record's XML. What cannot be parsed becomes a finding with the file's line."""

import re

from lxml import etree

from eck_profiles.model.findings import Finding, Level, Place, cause
from eck_profiles.model.source import SourceRecord
from eck_shared.xml import safexml

NOT_WELL_FORMED = cause(
    "record-not-well-formed",
    Level.ERROR,
    "The record is not well-formed XML.",
    "Mend the XML at this line, or export the record again. In text, write & as &amp; and "
    "< as &lt;.",
)
ENTITY = cause(
    "record-entity",
    Level.ERROR,
    "The record uses an entity reference, and these are never expanded.",
    "Write the character itself, or its number (such as &#160; for &nbsp;).",
)

_POSITION = re.compile(r", line \d+, column \d+$")
_LINE = re.compile(r"(?<= line )\d+")
_USED = re.compile(rb"&(?!amp;|lt;|gt;|quot;|apos;)[\w.:-]+;")
_FIRST_NAME = re.compile(rb"<(?:\w+:)?(\w+)")
_UNDEFINED = re.compile(r"Entity '(.*)' not defined")


def parse_record(source: SourceRecord, indentation: bool = True) -> etree._Element | Finding:
    try:
        return _entity_fault(source) or safexml.parse(source.data, indentation)
    except etree.XMLSyntaxError as error:
        return _syntax_fault(error, source)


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
