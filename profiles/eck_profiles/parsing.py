"""Parses one record's XML. What cannot be parsed becomes a finding with the file's line."""

import re

from lxml import etree

from eck_profiles.findings import Finding, Level, Place, cause
from eck_profiles.source import SourceRecord
from eck_shared import safexml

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
_UNDEFINED = re.compile(r"Entity '(.*)' not defined")


def parse_record(source: SourceRecord) -> etree._Element | Finding:
    offset = source.line - 1
    try:
        root = safexml.parse(source.data)
    except etree.XMLSyntaxError as error:
        at = Place(None, offset + max(error.lineno or 1, 1))
        if match := _UNDEFINED.match(error.msg):
            return _entity(f"&{match[1]};", at)
        reason = _POSITION.sub("", error.msg).strip().rstrip(".")
        reason = _LINE.sub(lambda line: str(int(line[0]) + offset), reason)
        return NOT_WELL_FORMED(f"The record is not well-formed XML: {reason}.", at)
    # Only under a DOCTYPE does the parser let a reference through.
    if source.data[:2] in (b"<?", b"<!") and root.getroottree().docinfo.doctype:
        for entity in root.iter(etree.Entity):
            return _entity(entity.text, Place(None, offset + (entity.sourceline or 1)))
    return root


def _entity(reference: str, at: Place) -> Finding:
    return ENTITY(f"The record uses the entity {reference}, which is not expanded.", at)
