"""As much of XML's syntax as it takes to find where a record starts and ends."""

import re
from functools import lru_cache
from typing import NamedTuple

from eck_profiles.formats.files.window import Window

_NAME = rb"[A-Za-z_\x80-\xff][\w.:\x80-\xff-]*+"
_QUOTED = rb""""[^"<]*+"|'[^'<]*+'"""
_ATTRIBUTE = re.compile(rb"(%b)\s*=\s*(%b)" % (_NAME, _QUOTED))
_TAG = re.compile(rb"<(/?)(%b)((?:\s+%b\s*=\s*(?:%b))*+)\s*(/?)>" % (_NAME, _NAME, _QUOTED))
_TAG_NAME = re.compile(rb"<(/?)(%b)" % _NAME)
_DOCTYPE = re.compile(
    rb"""<!DOCTYPE(?:"[^"]*+"|'[^']*+'|[^"'\[>])*+"""
    rb"""(?:\[(?:<!--.*?-->|<\?.*?\?>|"[^"]*+"|'[^']*+'|[^"'\]])*+\]\s*)?>""",
    re.DOTALL | re.IGNORECASE,
)
OPEN_ANGLE = re.compile(rb"<")

# Comments, CDATA sections and processing instructions: what looks like a tag in them is text.
SECTIONS = {
    b"<!--": re.compile(rb"-->|<!--"),
    b"<![CDATA[": re.compile(rb"\]\]>|<!\[CDATA\["),
    b"<?": re.compile(rb"\?>|<\?"),
}


class Tag(NamedTuple):
    name: bytes
    attributes: bytes
    size: int
    closes: bool
    empty: bool
    well_formed: bool

    @property
    def local_name(self) -> bytes:
        return self.name.rpartition(b":")[2].lower()


def tag_at(window: Window, start: int = 0) -> Tag | None:
    """The tag that starts here. An ill-formed one runs to the next `<`."""
    following = window.search(OPEN_ANGLE, start + 1)
    if tag := _TAG.match(window.data, start):
        size = tag.end() - start
        return Tag(bytes(tag[2]), bytes(tag[3]), size, bool(tag[1]), bool(tag[4]), True)
    if tag := _TAG_NAME.match(window.data, start):
        end = following.start() if following else len(window.data)
        rest = bytes(window.data[tag.end() : end])
        return Tag(bytes(tag[2]), rest, end - start, bool(tag[1]), b"/>" in rest, False)
    return None


def namespaces(tag: Tag) -> dict[bytes, bytes]:
    """The tag's declarations, from attribute name to quoted value."""
    if b"xmlns" not in tag.attributes:
        return {}
    attributes = _ATTRIBUTE.findall(tag.attributes)
    return {name: value for name, value in attributes if name.partition(b":")[0] == b"xmlns"}


def standing_alone(element: bytes, tag: Tag, inherited: dict[bytes, bytes]) -> bytes:
    """The element with the declarations that it inherits added to its start tag."""
    own = namespaces(tag)
    added = b"".join(b" %b=%b" % pair for pair in inherited.items() if pair[0] not in own)
    return element.replace(tag.name, tag.name + added.replace(b"\n", b" "), 1) if added else element


def doctype_size(window: Window) -> int | None:
    while not (doctype := _DOCTYPE.match(window.data)):
        size = len(window.data)
        while len(window.data) <= 2 * size and window.extend():
            pass  # doubling keeps the cost of matching again linear
        if len(window.data) == size:
            return None
    return doctype.end()


def section_end(window: Window, opener: bytes, start: int, tags: re.Pattern[bytes]) -> int | None:
    """Where the section whose content begins at `start` ends; None if it was never closed.

    A section left open would end with the next one of its kind and swallow the records between.
    So it counts as left open if one of `tags` and then another opener come before its end.
    """
    while found := window.search(SECTIONS[opener], start):
        if found[0] != opener:
            return found.end()
        if tags.search(window.data, start, found.start()):
            return None
        start = found.start() + 1
    return None


@lru_cache(maxsize=64)
def tags_named(name: bytes) -> re.Pattern[bytes]:
    """Start and end tags. Group 1 is the slash of an end tag."""
    return re.compile(rb"<(/?)%b[\s/>]" % re.escape(name))


@lru_cache(maxsize=64)
def _tags_and_sections(name: bytes) -> re.Pattern[bytes]:
    return re.compile(rb"<(?:!--|!\[CDATA\[|\?|/?%b[\s/>])" % re.escape(name))


def element_end(window: Window, tag: Tag) -> tuple[int, bool]:
    """The size of the element that the window starts with, and whether it has its end tag.

    Records do not nest, so one that lacks its end tag stops where the next one starts.
    """
    if tag.empty:
        return tag.size, True
    position, pattern = tag.size, _tags_and_sections(tag.name)
    while found := window.search(pattern, position):
        mark, position = bytes(found[0]), found.end()
        if mark in SECTIONS:
            position = section_end(window, mark, position, tags_named(tag.name)) or position
        elif not mark.startswith(b"</"):
            return found.start(), False
        elif mark.endswith(b">"):
            return position, True
        else:
            end_tag = tag_at(window, found.start())
            return found.start() + (end_tag.size if end_tag else len(mark)), True
    return len(window.data), False
