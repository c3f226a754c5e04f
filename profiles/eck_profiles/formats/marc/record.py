"""A MARC record's fields, and the names by which options and findings call them."""

import re
from collections.abc import Collection, Container, Iterator
from typing import NamedTuple

from eck_profiles.documents import Element, local
from eck_profiles.model import Value, literal
from eck_profiles.values.text import clean

_PATH = re.compile(r"(?:marc)?\s*([\dx]{3})\s*[$|]?\s*([a-z\d])?", re.IGNORECASE)
# <<The >>, <The > and <15=fifteen> tell a catalogue how to sort.
_SORTING = re.compile(r"<<([^<>]*)>>|<([^<>=]*)=[^<>]*>|^<([^<>]*[ '])>")
_DIRECTION = re.compile("[\u200e\u200f\u202a-\u202e]")  # they would shield closing punctuation
# A full stop ends the field, unless it ends an initial, an abbreviation or an ellipsis.
_CLOSING = re.compile(r"(?:(?<=[^\W\d]{4})(?<! cent)|(?<=[\d\])?]))\.$|[\s,;:/=]+$")


class Field(NamedTuple):
    tag: str
    indicators: str
    subfields: list[tuple[str, str, Element]]  # a control field has one, whose code is ""
    node: Element

    def values(self, codes: str) -> list[str]:
        return [text for code, text, _ in self.subfields if code and code in codes]

    def each(self, codes: str) -> list[tuple[str, list[Element]]]:
        """The texts of these subfields, each with its origin."""
        found = self.subfields
        return [(text, [self.node, node]) for code, text, node in found if code and code in codes]

    def origin(self, codes: Container[str]) -> list[Element]:
        """Of a value that is made of these subfields."""
        return [self.node, *(node for code, _, node in self.subfields if code and code in codes)]

    def text(self, codes: str, separator: str = " ") -> str:
        return trimmed(separator.join(self.values(codes)))


class Record:
    def __init__(self, root: Element) -> None:
        self.root, self.leader, self.leader_origin = root, "", [root]
        self.fields: list[Field] = []
        for node in root:
            if (name := local(node.tag)) == "leader":
                self.leader, self.leader_origin = node.text or "", [root, node]
            elif name in ("controlfield", "datafield"):
                self.fields.append(field_of(node))
        self.leader = self.leader.ljust(24)

    def each(self, *tags: str) -> Iterator[Field]:
        return (field for field in self.fields if field.tag in tags)

    def control(self, tag: str) -> tuple[str, list[Element]]:
        """Its text as it is, since the positions have meaning, and its origin."""
        for field in self.each(tag):
            if field.subfields:
                return field.node.text or "", [self.root, field.node]
        return "", [self.root]

    def find(self, path: tuple[str, str]) -> list[Value]:
        return [
            literal(text, None, field.node, node)
            for field in self.each(path[0])
            for code, text, node in field.subfields
            if code == path[1] or (not path[1] and code in ("", "a"))
        ]


def field_of(node: Element) -> Field:
    pairs = [(each.get("code", "?"), each) for each in node] or [("", node)]
    subfields = [(code, text, at) for code, at in pairs if (text := _unmarked(clean(at.text)))]
    indicators = (node.get("ind1") or " ")[0] + (node.get("ind2") or " ")[0]
    return Field(node.get("tag", "").strip().zfill(3), indicators, subfields, node)


def _unmarked(text: str) -> str:
    text = text if text.isascii() else _DIRECTION.sub("", text).strip()
    return clean(_SORTING.sub(r"\1\2\3", text)) if "<" in text else text


def linked_tag(field: Field) -> str:
    """The tag that an 880 gives in another script, or else the field's own."""
    return "".join(field.values("6"))[:3] if field.tag == "880" else field.tag


def trimmed(text: str) -> str:
    """Without the punctuation that leads to the next subfield on a catalogue card."""
    return _CLOSING.sub("", text)


def tag_and_code(text: str) -> tuple[str, str] | None:
    """The tag and the code in `852`, `852$c`, `marc852c` or `9XX`."""
    match = _PATH.fullmatch(text.strip().lower())
    return (match[1], match[2] or "") if match else None


def is_unimarc(leader: str, tags: Collection[str]) -> bool:
    """By where the title is: exports label the two formats wrongly, or not at all."""
    if "245" in tags or "200" in tags:
        return "245" not in tags
    return "008" not in tags and leader[20:24] == "450 "
