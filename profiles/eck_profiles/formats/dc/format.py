"""Simple and qualified Dublin Core."""

from eck_profiles.documents import XmlDocument, attribute_value, local, parse_path
from eck_profiles.formats.base import Key
from eck_profiles.formats.dc import crosswalk, detection
from eck_profiles.formats.files.cursor import Cursor
from eck_profiles.formats.files.markup import Tag
from eck_profiles.formats.xml import OAI_IDENTIFIER, XmlFormat, first_key
from eck_profiles.model import Options, RecordBuilder, literal
from eck_profiles.model.edm_table import CHO, CLASSES

_FIELDS = {
    "": "dc",
    **{name: name for name in CLASSES[CHO].properties},
    **dict.fromkeys(("edm:isShownAt", "edm:isShownBy"), "dc:identifier"),
    **{name: name for name in ("edm:object", "edm:dataProvider", "edm:provider")},
    "edm:type": "dc:type",
    "edm:rights": "dc:rights",
}


class DublinCore(XmlFormat[XmlDocument]):
    name = element = "dc"
    fields = _FIELDS
    is_last_resort = keyed_by_header = describes_packages = True

    def starts_record(self, cursor: Cursor, tag: Tag) -> bool:
        # Looking ahead from every tag of an envelope would slow the other formats down.
        is_likely = cursor.last_format in (None, self.name) or tag.local_name in detection.WRAPPERS
        return is_likely and detection.holds_dc(cursor, tag)

    def key(self, document: XmlDocument, options: Options) -> Key:
        root, path = document.root, options.id_from
        own = [node for node in root if local(node.tag) == "identifier"]
        identifiers = [literal(crosswalk.text_of(node), None, node) for node in own]
        if not path:
            header = attribute_value(root, OAI_IDENTIFIER)
            found = [header, *identifiers, attribute_value(root, "about", "id")]
        elif (parsed := parse_path(path)) and not parsed.attribute:
            nodes = filter(parsed.steps[-1].matches, root.iterdescendants())
            found = [literal(crosswalk.text_of(node), None, node) for node in nodes]
            found.append(attribute_value(root, path.lower()))
        else:
            found = document.values(path) or []
        return first_key(document, found, path or "dc:identifier", "dc:identifier", identifiers)

    def convert(self, document: XmlDocument, builder: RecordBuilder) -> None:
        crosswalk.convert(document.root, builder)
