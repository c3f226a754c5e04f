"""A MARC record's fields, and the names by which options and findings call them."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from eck_profiles.filling import Element, clean, local

_PATH = re.compile(r"(?:marc)?\s*([\dx]{3})\s*[$|]?\s*([a-z\d])?", re.IGNORECASE)
# <<The >>, <The > and <15=fifteen> tell a catalogue how to sort.
_SORTING = re.compile(r"<<([^<>]*)>>|<([^<>=]*)=[^<>]*>|^<([^<>]*[ '])>")
_DIRECTION = re.compile("[\u200e\u200f\u202a-\u202e]")  # they would shield closing punctuation
# A full stop ends the field, unless it ends an initial, an abbreviation or an ellipsis.
_CLOSING = re.compile(r"(?:(?<=[^\W\d]{4})(?<! cent)|(?<=[\d\])?]))\.$|[\s,;:/=]+$")


class Field(NamedTuple):
    tag: str
    indicators: str
    subfields: list[tuple[str, str]]  # a control field has one, whose code is ""
    node: Element

    def values(self, codes: str) -> list[str]:
        return [text for code, text in self.subfields if code and code in codes]

    def text(self, codes: str, separator: str = " ") -> str:
        return trimmed(separator.join(self.values(codes)))


class Record:
    def __init__(self, root: Element) -> None:
        self.root, self.leader = root, ""
        self.fields: list[Field] = []
        for node in root:
            if (name := local(node.tag)) == "leader":
                self.leader = (node.text or "").ljust(24)
            elif name in ("controlfield", "datafield"):
                self.fields.append(_field(node))
        self.leader = self.leader.ljust(24)

    def each(self, *tags: str) -> Iterator[Field]:
        return (field for field in self.fields if field.tag in tags)

    def control(self, tag: str) -> str:
        """As it is, since its positions have meaning."""
        return next((field.node.text or "" for field in self.each(tag) if field.subfields), "")

    def find(self, path: tuple[str, str]) -> list[str]:
        return [
            text
            for field in self.each(path[0])
            for code, text in field.subfields
            if code == path[1] or (not path[1] and code in ("", "a"))
        ]


def hide(root: Element, path: tuple[str, str]) -> None:
    """Remove a field or subfield, also where it is repeated in another script."""
    pattern, code = re.compile(path[0].replace("x", ".")), path[1]
    for field in Record(root).fields:
        if not (pattern.fullmatch(field.tag) or pattern.match(linked_tag(field))):
            continue
        for node in [each for each in field.node if each.get("code") == code] if code else ():
            field.node.remove(node)
        if not code:
            root.remove(field.node)


def _field(node: Element) -> Field:
    pairs = [(each.get("code", "?"), each.text) for each in node] or [("", node.text)]
    subfields = [(code, text) for code, raw in pairs if (text := _unmarked(clean(raw)))]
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


def parse_path(text: str) -> tuple[str, str] | None:
    """The tag and the code in `852`, `852$c`, `marc852c` or `9XX`."""
    match = _PATH.fullmatch(text.strip().lower())
    return (match[1], match[2] or "") if match else None


def is_unimarc(leader: str, tags: Collection[str]) -> bool:
    """By where the title is: exports label the two formats wrongly, or not at all."""
    if "245" in tags or "200" in tags:
        return "245" not in tags
    return "008" not in tags and leader[20:24] == "450 "
