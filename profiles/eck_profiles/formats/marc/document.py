"""A MARCXML record as a document. `852$c` is short for the path to that subfield."""

import re
from functools import cached_property

from eck_profiles.documents import Element, XmlDocument, local
from eck_profiles.documents.document import PrivateField
from eck_profiles.formats.marc.crosswalk import Flavour
from eck_profiles.formats.marc.marc21 import MARC_21
from eck_profiles.formats.marc.record import Record, field_of, is_unimarc, linked_tag, tag_and_code
from eck_profiles.formats.marc.unimarc import UNIMARC
from eck_profiles.model import Node, Value, literal
from eck_profiles.values.rights_wordings import may_reserve_rights

_RIGHTS = ("540$a", "540$f", "540$u", "542$f", "542$l", "542$n", "845$a", "856$r", "856$t", "371$a")
_SPELT_OUT = re.compile(r"\.$|[./]*(?:\w+:)?(?:leader|controlfield|datafield|subfield)\b", re.I)


class MarcDocument(XmlDocument):
    qualifiers = XmlDocument.qualifiers | {"tag", "code", "ind1", "ind2"}

    @cached_property
    def record(self) -> Record:
        """Use it only once private fields are gone."""
        return Record(self.root)

    @cached_property
    def flavour(self) -> Flavour:
        tags = {field.tag for field in self.record.fields}
        return UNIMARC if is_unimarc(self.record.leader, tags) else MARC_21

    def select(self, path: str, anywhere: bool = False) -> list[Node] | None:
        """Inside `EACH,marc700`, `marc700a` is that field's.

        With `anywhere`, a field is also found where an 880 repeats it in another script.
        """
        if not (short := tag_and_code(path)):
            return super().select(path, anywhere) if _SPELT_OUT.match(path) else None
        tag, code = re.compile(short[0].replace("x", ".")), short[1]
        fields = [
            node
            for node in self.root
            if tag.fullmatch(own := _tag_of(node))
            or (anywhere and own == "880" and tag.match(linked_tag(field_of(node))))
        ]
        fields = [self._current] if self._current in fields else fields
        return (
            [sub for node in fields for sub in node if sub.get("code") == code] if code else fields
        )

    def labelled_private(self) -> list[PrivateField]:
        return []  # its fields have fixed names, and no labels

    def speaks_of_rights(self, leaf: Node) -> bool:
        path, text = self.path_of(leaf), self.text_of(leaf)
        is_claimed = path in ("260$c", "264$c") and "©" in text
        return is_claimed or path in _RIGHTS or may_reserve_rights(text)

    def is_path(self, text: str) -> bool:
        return text.lower().startswith(("marc", "leader")) and self.select(text) is not None

    def _value(self, node: Node) -> Value:
        if isinstance(node, Element):
            return literal(" ".join(filter(None, map(str.strip, node.itertext()))), None, node)
        return super()._value(node)

    def path_of(self, node: Node) -> str:
        if not isinstance(node, Element):
            return super().path_of(node)
        if (parent := node.getparent()) is not None and "tag" in parent.attrib:
            return f"{_tag_of(parent)}${node.get('code', '')}"
        return _tag_of(node) or local(node.tag)


def _tag_of(node: Element) -> str:
    return tag.strip().zfill(3) if (tag := node.get("tag")) else ""
