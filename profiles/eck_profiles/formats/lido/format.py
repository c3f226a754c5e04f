"""LIDO 1.0 and 1.1."""

import re
from functools import cache

from eck_profiles.documents import key_at, local, parse_path
from eck_profiles.formats.base import Key, UnreadableError
from eck_profiles.formats.lido import crosswalk, fields, identifiers, publication
from eck_profiles.formats.lido.document import LidoDocument
from eck_profiles.formats.lido.schema import causes
from eck_profiles.formats.lido.schema.check import check
from eck_profiles.formats.lido.schema.table import LATEST, NAMESPACE, elements
from eck_profiles.formats.xml import XmlFormat, parse_xml
from eck_profiles.model import Node, Options, RecordBuilder, SourceRecord
from eck_profiles.model.findings import Finding, Level, Place, error_cause, warning_cause

UNKNOWN_ID_FIELD = error_cause(
    "option-id-from-unknown",
    "--id-from names no field that can identify a LIDO record.",
    f"Pass --id-from with one of {', '.join(identifiers.FIELDS)}.",
    "--id-from FIELD",
)
BAD_HIDE = warning_cause(
    "option-hide-unknown",
    "--hide names no LIDO element, so it hides nothing.",
    'Write an element\'s name or a path, such as repositorySet@lido:type="former"/repositoryName.',
    "--hide PATH",
)

# Text with markup in it, and a record that is published rewritten.
_NEED_EVERY_SPACE = (causes.MARKUP.code, causes.NO_NAMESPACE.code)


class Lido(XmlFormat[LidoDocument]):
    name = element = published_as = "lido"
    inner_element = "lidorecid"
    version = re.compile(rb"lido-v(1\.[01])[\w.-]*\.xsd")
    id_fields = identifiers.FIELDS
    has_schema = maps_all_rights = True

    def parse(self, source: SourceRecord, options: Options, verbatim: bool) -> LidoDocument:
        # Space beside a CDATA section is part of a text.
        verbatim = verbatim or b"<![CDATA[" in source.data
        root = parse_xml(source, verbatim)
        faults = check(root, source)
        if not verbatim and any(fault.code in _NEED_EVERY_SPACE for fault in faults):
            root = parse_xml(source)
        return LidoDocument(source, root, faults)

    def validate(self, document: LidoDocument, options: Options) -> bool:
        faults = document.schema_faults
        document.findings += map(_as_warning, faults) if options.lenient else faults
        return document.is_valid

    def hide_fault(
        self, document: LidoDocument, path: str, found: list[Node] | None
    ) -> Finding | None:
        at = Place("lido", document.source.line)
        if found is None and re.search(r"[/@\[]", path):
            return BAD_HIDE(f"--hide {path!r} cannot be read as a path.", at, level=Level.ERROR)
        if found or _is_known(document, path):
            return None
        return BAD_HIDE(f"--hide {path!r} names no LIDO element, so it hides nothing.", at)

    def prepare(self, document: LidoDocument, options: Options) -> None:
        root, data = document.root, document.source.data
        lacks_namespace = not str(root.tag).startswith(f"{{{NAMESPACE}}}")
        if lacks_namespace or (not document.is_valid and b" type=" in data):
            document.as_exported = document.serialize() if options.rules else None
            publication.qualify(root)
        # A comment may hold a copy of what is hidden.
        document.is_changed |= lacks_namespace or (bool(options.hide) and b"<!--" in data)

    def key(self, document: LidoDocument, options: Options) -> Key:
        found, path = document.identifiers, options.id_from or "lidoRecID"
        if name := identifiers.key_field(path):
            text, element = found.get(name, [("", document.root)])[0]
            key = Key(text or None, fields.locate(document, name), [element] if text else [])
        elif "{" in path or ("/" in path and _is_known(document, path)):
            value = key_at(document, path)
            key = Key(value.text or None, document.place_at(path), value.origins)
        else:
            message = f"--id-from {path!r} is not a field that identifies a LIDO record."
            raise UnreadableError(UNKNOWN_ID_FIELD(message, Place("lido", document.source.line)))
        key.identifiers = {name: list({text: 0 for text, _ in ids}) for name, ids in found.items()}
        published = found.get("objectPublishedID", [])
        persistent = [each for each in published if identifiers.is_persistent(*each)]
        key.persistent_id = next((text for text, _ in persistent + published), None)
        return key

    def convert(self, document: LidoDocument, builder: RecordBuilder) -> None:
        crosswalk.convert(document, builder)

    def locate(self, document: LidoDocument, name: str) -> Place:
        return fields.locate(document, name)

    def publish(self, document: LidoDocument) -> bytes:
        return publication.published(document)


def _as_warning(finding: Finding) -> Finding:
    return finding._replace(level=Level.WARNING) if finding.level is Level.ERROR else finding


def _is_known(document: LidoDocument, path: str) -> bool:
    """Whether each name in the path is LIDO's, or one of the export's own."""
    if (parsed := parse_path(path)) is None:
        return False
    unknown = [step for step in parsed.steps if _element_names().isdisjoint(step.names)]
    own = {local(element.tag) for element in document.root.iter("*")} if unknown else set()
    return not any(own.isdisjoint(step.names) for step in unknown)


@cache
def _element_names() -> frozenset[str]:
    return frozenset(name.lower() for name in elements(LATEST))
