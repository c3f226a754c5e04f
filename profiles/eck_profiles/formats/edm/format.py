"""EDM that others have made, as RDF/XML with one object in each `rdf:RDF`."""

from functools import lru_cache

from eck_profiles.checks import shape
from eck_profiles.documents import Attribute
from eck_profiles.formats.base import Key, UnreadableError
from eck_profiles.formats.edm import keys, reader
from eck_profiles.formats.edm.document import EdmDocument
from eck_profiles.formats.edm.names import ABOUT, RDF, name_of
from eck_profiles.formats.edm.strict import is_schema_valid
from eck_profiles.formats.files import causes
from eck_profiles.formats.files.cursor import Cursor
from eck_profiles.formats.files.markup import Tag
from eck_profiles.formats.xml import XmlFormat, parse_xml
from eck_profiles.model import Options, RecordBuilder, SourceRecord
from eck_profiles.model.edm_table import AGGREGATION, CHO, CLASSES
from eck_profiles.model.findings import Place, warning_cause
from eck_profiles.values.links import record_uri
from eck_profiles.values.uris import escape_query_brackets

OWN_KEY = warning_cause(
    "edm-id-from-ignored",
    "--id-from names no property of EDM, so the record goes by its rdf:about.",
    "If the option is meant for EDM, name a property such as dc:identifier.",
    "--id-from FIELD",
)


class Edm(XmlFormat[EdmDocument]):
    name, element, inner_element = "edm", "rdf", "providedcho"
    has_schema = maps_all_rights = is_edm = True
    doctype = causes.DOCTYPE

    def starts_record(self, cursor: Cursor, tag: Tag) -> bool:
        """Dublin Core comes in RDF too, as a list of descriptions."""
        _, first = next(cursor.descendants(tag), (0, tag))
        is_list = first.local_name == b"description" and b"schemas/edm" not in cursor.window.data
        return not (is_list or cursor.is_wrapper(tag))

    def is_record(self, data: bytes, is_root: bool) -> bool:
        """Envelopes such as FOXML carry RDF of their own."""
        return b"ProvidedCHO" in data or (
            b"europeana.eu/schemas/edm" in data and (is_root or b"Aggregation" in data)
        )

    def parse(self, source: SourceRecord, options: Options, verbatim: bool) -> EdmDocument:
        document = EdmDocument(source, root := parse_xml(source))
        if name_of(root) != "rdf:RDF":
            message = f"The record is not an rdf:RDF element in the namespace {RDF}."
            at = Place(name_of(root), document.line_of(root))
            raise UnreadableError(shape.UNKNOWN(message, at, fix="Correct its name or namespace."))
        return document

    def validate(self, document: EdmDocument, options: Options) -> bool:
        return is_schema_valid(document.root)

    def key(self, document: EdmDocument, options: Options) -> Key:
        cho, aggregation = document.first(CHO), document.first(AGGREGATION)
        name = keys.key_field(options.id_from)
        key = Key(None, self.locate(document, name or keys.OWN))
        if cho is None:
            return key
        if name is None:
            message = (
                f"--id-from {options.id_from!r} is no property of EDM, so rdf:about is the id."
            )
            document.findings.append(OWN_KEY(message, Place(CHO, document.line_of(cho))))
        if name in (None, keys.OWN):
            key.about = escape_query_brackets(cho.get(ABOUT, ""))
            key.text, key.origins = key.about.strip() or None, [Attribute(cho, ABOUT)]
        else:
            values = keys.values_of(cho, str(name)) or keys.values_of(aggregation, str(name))
            for value in [each for each in values if each.text.strip()][:1]:
                key.text, key.origins = " ".join(value.text.split()), value.origins
            key.about = record_uri(options.base_uri, key.text or "")
        if aggregation is not None:
            key.aggregation = escape_query_brackets(aggregation.get(ABOUT, ""))
        if identifiers := [value.text for value in keys.values_of(cho, "dc:identifier")]:
            key.identifiers = {"dc:identifier": identifiers}
        key.persistent_id = next((value.text for value in keys.values_of(cho, "edm:pid")), None)
        return key

    def convert(self, document: EdmDocument, builder: RecordBuilder) -> None:
        builder.edm = keys.renamed(reader.read(document), builder.edm.cho.about)

    def locate(self, document: EdmDocument, name: str) -> Place:
        path = _path_to(name)
        if (kind := path.partition("/")[0]) not in (CHO, AGGREGATION):
            return Place(path, None)
        node = document.first(kind)
        return Place(path, document.source.line if node is None else document.line_of(node))


@lru_cache(maxsize=512)
def _path_to(name: str) -> str:
    if "/" in name:
        return name.rstrip("/")
    owners = (kind.name for kind in CLASSES.values() if name in kind.properties)
    return f"{next(owners, CHO)}/{name}"
