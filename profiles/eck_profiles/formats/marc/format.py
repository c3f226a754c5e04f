"""Reads one MARCXML record: parse, hide, convert."""

from eck_profiles.filling import BAD_HIDE, Element, Filling, attribute
from eck_profiles.formats.base import Reading
from eck_profiles.formats.marc.crosswalk import add_plain
from eck_profiles.formats.marc.marc21 import MARC_21
from eck_profiles.formats.marc.record import Record, hide, is_unimarc, parse_path
from eck_profiles.formats.marc.unimarc import UNIMARC
from eck_profiles.formats.xml import parse_record
from eck_profiles.intake import oai_headers
from eck_profiles.model.findings import Finding, Level, Place, cause
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions

NOT_BIBLIOGRAPHIC = cause(
    "marc-not-bibliographic",
    Level.ERROR,
    "This is an authority or holdings record, which describes no object.",
    "Export bibliographic records only.",
)
MARKED_DELETED = cause(
    "marc-marked-deleted",
    Level.WARNING,
    "The leader marks this record as deleted, but it is converted like any other.",
    "If it should not be published, leave it out of the export or delete it from the set.",
)

_STILL_PICTURES = ("f", "s", "t")  # 008/33 of a projected medium: filmstrip, slide, transparency


def read(source: SourceRecord, options: RecordOptions) -> Reading:
    root = parse_record(source)
    if isinstance(root, Finding):
        return Reading([root])
    findings = hide_fields(root, options, source.line)
    record = Record(root)
    if record.leader[6] in "uvxyz":
        return Reading([NOT_BIBLIOGRAPHIC(at=Place("leader/06", source.line))])
    flavour = UNIMARC if is_unimarc(record.leader, {f.tag for f in record.fields}) else MARC_21
    if record.leader[5] == "d":
        findings.append(MARKED_DELETED(at=Place("leader/05", source.line)))
    key_at = options.id_from or "001"
    keys = record.find(path) if (path := parse_path(key_at)) else []
    if not options.id_from:
        keys.append(attribute(root, oai_headers.IDENTIFIER))
    filling = Filling(source, options, next(iter(keys), None), flavour.fields)
    filling.findings += findings
    numbers = record.find(("001", ""))
    for number in numbers:
        filling.say("dc:identifier", number, root)
    for field in record.fields:
        is_private = field.tag == "561" and field.indicators[0] == "0"
        if (row := flavour.plain.get(field.tag)) and not is_private:
            add_plain(filling, field, row)
    flavour.convert(filling, record)
    words, edm_type = flavour.kinds.get(record.leader[6], ("", None))
    if edm_type == "VIDEO" and record.control("008")[33:34] in _STILL_PICTURES:
        edm_type = "IMAGE"
    filling.say("dc:type", words, root, "en")
    return filling.finish(edm_type, numbers, key_at)


def hide_fields(root: Element, options: RecordOptions, line: int) -> list[Finding]:
    findings = []
    for text in options.hide:
        if path := parse_path(text):
            hide(root, path)
        else:  # without a digit, it is meant for another format in the same set
            level = Level.ERROR if any(map(str.isdigit, text)) else Level.WARNING
            message = f"--hide {text!r} names no MARC field, so it hides nothing."
            findings.append(BAD_HIDE(message, Place("record", line), level=level))
    return findings
