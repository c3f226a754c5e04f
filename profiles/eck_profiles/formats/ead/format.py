"""EAD 2002 and EAD3 finding aids: a record for each described unit."""

from collections.abc import Iterator

from eck_profiles.documents import Element, XmlDocument, attribute, key_at, local
from eck_profiles.formats.base import Key
from eck_profiles.formats.ead import crosswalk, keys
from eck_profiles.formats.ead.text import HEADERS, parts, text_of
from eck_profiles.formats.ead.units import FindingAid
from eck_profiles.formats.files.cursor import Cursor
from eck_profiles.formats.xml import XmlFormat, first_key
from eck_profiles.model import Node, Options, RecordBuilder, SourceRecord, Value, reference
from eck_profiles.values.links import record_uri

_FIELDS = {
    "": "did",
    "dc:identifier": "did/unitid",
    "dc:title": "did/unittitle",
    "dc:description": "scopecontent",
    "dc:creator": "did/origination",
    "dc:subject": "controlaccess",
    "dc:language": "did/langmaterial",
    "edm:dataProvider": "did/repository",
    "edm:provider": "did/repository",
    "edm:rights": "userestrict",
    **dict.fromkeys(("edm:isShownAt", "edm:isShownBy", "edm:object", "edm:type"), "dao"),
}


class UnitDocument(XmlDocument):
    """A unit as `units` cuts it out."""

    qualifiers = XmlDocument.qualifiers | {
        *("actuate", "altrender", "audience", "calendar", "encodinganalog", "era", "label"),
        *("linktype", "render", "rules", "show", "source"),
    }

    def __init__(self, source: SourceRecord, root: Element) -> None:
        super().__init__(source, root)
        inherited = [each for holder in parts(root, "inherited") for each in holder]
        self.headers = [each for each in inherited if local(each.tag) in HEADERS]
        self.chain = [*(each for each in inherited if each not in self.headers), root]
        # Taken before anything is hidden, so that hiding a field changes no key.
        self._prints = {len(c): keys.fingerprint(c) for c in (self.chain, self.chain[:-1]) if c}

    def _labels_of(self, element: Element, name: str) -> Iterator[tuple[str, str]]:
        if name == "repository":  # the archive itself, whatever it is labelled
            return
        yield from super()._labels_of(element, name)
        if len(element) and local(element[0].tag) == "head":
            yield text_of(element[0]).rstrip(":"), ""

    def path_to_hide(self, node: Node) -> str:
        is_marked = isinstance(node, Element) and attribute(node, "audience")
        return f'{local(node.tag)}@audience="{is_marked}"' if is_marked else self.path_of(node)

    def _is_note(self, element: Element) -> bool:
        return local(element.tag) in ("odd", "note")

    def key_of(self, chain: list[Element], options: Options) -> Value:
        """The key of this unit, or of the one above it."""
        if options.id_from:
            return keys.chosen_key(chain[-1], options.id_from)
        return keys.default_key(self.headers, chain, self._prints[len(chain)])


class Ead(XmlFormat[UnitDocument]):
    name = element = "ead"
    fields = _FIELDS
    document = UnitDocument
    maps_all_rights = True

    def split_element(self, cursor: Cursor) -> Iterator[SourceRecord]:
        finding_aid = FindingAid(cursor.source, cursor.window, cursor.encoding, cursor.doctype)
        return finding_aid.units(cursor.open[-1].namespaces)

    def withheld(self, document: UnitDocument) -> list[Node]:
        return [
            node
            for node in document.root.iterfind(".//*[@audience]")
            if attribute(node, "audience").lower() == "internal" and local(node.tag) not in HEADERS
        ]

    def key(self, document: UnitDocument, options: Options) -> Key:
        key, path = document.key_of(document.chain, options), options.id_from or "did/unitid"
        elsewhere = [key_at(document, path)] if options.id_from else []
        return first_key(
            document, [key, *elsewhere], path, "did/unitid", keys.numbers(document.root)
        )

    def convert(self, document: UnitDocument, builder: RecordBuilder) -> None:
        crosswalk.convert(builder, document.chain, document.headers)
        above, options = document.chain[:-1], builder.options
        if above and (parent := document.key_of(above, options)).text:
            about = record_uri(options.base_uri, parent.text)
            builder.add_value("dcterms:isPartOf", reference(about, *parent.origins or above[-1:]))
