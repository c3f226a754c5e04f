"""What the OAI-PMH header before a record says of it."""

import re

from eck_profiles.formats.files.markup import Tag
from eck_profiles.formats.files.window import Window
from eck_profiles.formats.xml import OAI_IDENTIFIER

_DELETED = re.compile(rb"""status\s*=\s*["']\s*deleted""", re.IGNORECASE)
_TEXT = re.compile(rb"<!\[CDATA\[(.*?)\]\]>|([^<]+)", re.DOTALL)
_END = re.compile(rb"</")


class Headers:
    """Follows the envelope's start and end tags. A header holds until its `record` ends."""

    def __init__(self) -> None:
        self.deleted = False
        self.deletions = 0
        self._identifier = b""

    def enter(self, window: Window, tag: Tag, parent: bytes) -> None:
        name = tag.local_name
        if name == b"header" and parent.endswith(b"record"):
            self.deleted = bool(tag.attributes and _DELETED.search(tag.attributes))
            self.deletions += self.deleted
        elif name == b"identifier" and parent.endswith(b"header"):
            end = window.search(_END, tag.size)
            self._identifier = bytes(window.data[tag.size : end.start()]) if end else b""

    def leave(self, tag: Tag) -> None:
        if tag.name.endswith(b"record"):
            self.deleted, self._identifier = False, b""

    def attributes(self, tag: Tag) -> dict[bytes, bytes]:
        """What to add to the record's start tag, in the form of `markup.namespaces`."""
        pieces = _TEXT.findall(self._identifier)
        text = b"".join(
            plain or cdata.replace(b"&", b"&amp;").replace(b"<", b"&lt;") for cdata, plain in pieces
        ).strip()
        if not text or OAI_IDENTIFIER.encode() in tag.attributes:
            return {}
        return {OAI_IDENTIFIER.encode(): b'"%b"' % text.replace(b'"', b"&quot;")}
