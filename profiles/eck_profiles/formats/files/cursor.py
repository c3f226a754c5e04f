"""A position in an XML file, from which a format can look ahead and at what lies around it."""

from collections.abc import Iterator
from typing import NamedTuple

from eck_profiles.formats.files import markup
from eck_profiles.formats.files.encoding import Encoding
from eck_profiles.formats.files.inputs import Input
from eck_profiles.formats.files.markup import Tag
from eck_profiles.formats.files.window import Window

_MOST_TAGS_AHEAD = 1000


class OpenElement(NamedTuple):
    """An element of the envelope, with what it hands down to the records in it."""

    name: bytes
    line: int
    namespaces: dict[bytes, bytes]
    versions: dict[str, str]


class Cursor:
    """`window` starts with the tag that is being looked at."""

    def __init__(self, source: Input, declared: Encoding) -> None:
        self.source, self.encoding = source, declared
        self.window = Window(declared.as_utf8(source.stream, source.head), source.limits.record)
        self.open = [OpenElement(b"", 1, {}, {})]  # the document, then the elements around
        self.doctype = b""
        self.last_format: str | None = None  # of the record before

    def is_wrapper(self, tag: Tag) -> bool:
        """Home-made envelopes are sometimes named like the records in them."""
        found = self.window.search(markup.OPEN_ANGLE, tag.size)
        child = markup.tag_at(self.window, found.start()) if found and not tag.empty else None
        names = (tag.local_name, tag.local_name + b"wrap")
        return bool(child and not child.closes and child.local_name in names)

    def descendants(self, tag: Tag) -> Iterator[tuple[int, Tag]]:
        """The start tags inside this element, each with its depth."""
        window = self.window
        position, depth = tag.size, 0 if tag.empty else 1
        for _ in range(_MOST_TAGS_AHEAD):
            found = window.search(markup.OPEN_ANGLE, position) if depth else None
            if not found:
                return
            start = found.start()
            inner = markup.tag_at(window, start)
            if inner is None:
                opener = next(
                    (o for o in markup.SECTIONS if window.data.startswith(o, start)), None
                )
                end = window.search(markup.SECTIONS[opener], start + 2) if opener else None
                position = end.end() if end else start + 1
                continue
            position = start + inner.size
            if not inner.closes:
                yield depth, inner
            depth += -1 if inner.closes else not inner.empty
