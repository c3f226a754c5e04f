"""MARC 21 and UNIMARC bibliographic records, as MARCXML or ISO 2709."""

import re
from collections.abc import Iterator

from eck_profiles.documents import attribute_value
from eck_profiles.formats.base import BAD_HIDE, Key, UnreadableError, place_in
from eck_profiles.formats.files.cursor import Cursor
from eck_profiles.formats.files.inputs import Input
from eck_profiles.formats.files.markup import Tag
from eck_profiles.formats.marc import iso2709
from eck_profiles.formats.marc.crosswalk import add_plain
from eck_profiles.formats.marc.document import MarcDocument
from eck_profiles.formats.marc.record import field_of, is_unimarc, linked_tag, tag_and_code
from eck_profiles.formats.xml import OAI_IDENTIFIER, XmlFormat, first_key
from eck_profiles.model import Node, Options, RecordBuilder, SourceRecord
from eck_profiles.model.findings import Finding, Level, Place, error_cause, warning_cause

NOT_BIBLIOGRAPHIC = error_cause(
    "marc-not-bibliographic",
    "This is an authority or holdings record, which describes no object.",
    "Export bibliographic records only.",
)
MARKED_DELETED = warning_cause(
    "marc-marked-deleted",
    "The leader marks this record as deleted, but it is converted like any other.",
    "If it should not be published, leave it out of the export or delete it from the set.",
)

_STILL_PICTURES = ("f", "s", "t")  # 008/33 of a projected medium: filmstrip, slide, transparency
# ISO 2709's leader and the first entry of its directory.
_ISO_2709 = re.compile(rb"[\s\0\xef\xbb\xbf]*\d{5}[ -~]{7}\d{5}[ -~]{7}\w{3}\d{9}")
_PARTS = (b"leader", b"controlfield", b"datafield")
_MAY_BE_PRIVATE = ("541", "542", "561", "583")  # in MARC 21, by a first indicator of 0


class Marc(XmlFormat[MarcDocument]):
    name, element, inner_element = "marc", "record", "datafield"
    keyed_by_header = True
    document = MarcDocument

    def detect(self, file: Input) -> bool:
        return bool(_ISO_2709.match(file.head))

    def split(self, file: Input) -> Iterator[SourceRecord]:
        return iso2709.split(file)

    def starts_record(self, cursor: Cursor, tag: Tag) -> bool:
        first = next(cursor.descendants(tag), None)
        return bool(first and first[1].local_name in _PARTS)

    def withheld(self, document: MarcDocument) -> list[Node]:
        tags = [node.get("tag", "") for node in document.root]
        suspects = (
            n
            for n, tag in zip(document.root, tags, strict=True)
            if tag in (*_MAY_BE_PRIVATE, "880")
        )
        marked = [field_of(node) for node in suspects if node.get("ind1") == "0"]
        if marked and is_unimarc(document.root.findtext("{*}leader") or "", tags):
            return []
        return [field.node for field in marked if linked_tag(field) in _MAY_BE_PRIVATE]

    def hide_fault(
        self, document: MarcDocument, path: str, found: list[Node] | None
    ) -> Finding | None:
        # Without a digit, it is meant for another format in the same set.
        level = Level.ERROR if any(map(str.isdigit, path)) else Level.WARNING
        message = f"--hide {path!r} names no MARC field, so it hides nothing."
        at = Place("record", document.source.line)
        return BAD_HIDE(message, at, level=level) if found is None else None

    def prepare(self, document: MarcDocument, options: Options) -> None:
        leader, line = document.record.leader, document.source.line
        if leader[6] in "uvxyz":
            raise UnreadableError(NOT_BIBLIOGRAPHIC(at=Place("leader/06", line)))
        if leader[5] == "d":
            document.findings.append(MARKED_DELETED(at=Place("leader/05", line)))

    def key(self, document: MarcDocument, options: Options) -> Key:
        record, path = document.record, options.id_from or "001"
        found = record.find(short) if (short := tag_and_code(path)) else document.values(path) or []
        if not options.id_from:
            found.append(attribute_value(document.root, OAI_IDENTIFIER))
        return first_key(document, found, path, "001", record.find(("001", "")))

    def convert(self, document: MarcDocument, builder: RecordBuilder) -> None:
        record, flavour = document.record, document.flavour
        builder.add_all("dc:identifier", record.find(("001", "")))
        for field in record.fields:
            if row := flavour.plain.get(field.tag):
                add_plain(builder, field, row)
        flavour.convert(builder, record)
        words, edm_type = flavour.kinds.get(record.leader[6], ("", None))
        if edm_type == "VIDEO" and record.control("008")[0][33:34] in _STILL_PICTURES:
            edm_type = "IMAGE"
        builder.add("dc:type", words, record.leader_origin, "en")
        builder.add("edm:type", edm_type or "", record.leader_origin)

    def locate(self, document: MarcDocument, name: str) -> Place:
        return place_in(document.flavour.fields, name, document)
