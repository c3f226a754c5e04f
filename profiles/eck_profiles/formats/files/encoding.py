"""XML in any encoding as UTF-8. Bytes that do not decode are reported with their record."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from eck_profiles.formats.files import causes
from eck_profiles.model.findings import Finding, Place

CHUNK = 1 << 18

# A byte-order mark (group 1), or else the zeros around a first "<" or space. The longest come
# first: the mark of UTF-32LE starts with that of UTF-16LE.
_STARTS = {
    "UTF-32LE": re.compile(rb"(\xff\xfe\0\0)|[<\s]\0\0\0"),
    "UTF-32BE": re.compile(rb"(\0\0\xfe\xff)|\0\0\0[<\s]"),
    "UTF-8": re.compile(rb"(\xef\xbb\xbf)"),
    "UTF-16LE": re.compile(rb"(\xff\xfe)|[<\s]\0"),
    "UTF-16BE": re.compile(rb"(\xfe\xff)|\0[<\s]"),
}
_DECLARED = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']\s*([!-~]+?)\s*["']""", re.I)
_LONE_CR = re.compile(rb"\r[^\n]")

# Files that say Latin-1 hold Windows' quotes and dashes, never the control codes of those bytes.
_READ_AS = {"iso8859-1": "cp1252", "ascii": "utf-8"}
_ALIASES = {"windows-874": "cp874", "windows-31j": "cp932", "unicode": "utf-16", "ucs-2": "utf-16"}

# A lone surrogate stands for what did not decode: written as UTF-8 it is still invalid.
_KEEP_INVALID = "eck-keep-invalid"


def _keep_invalid(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return "\udcff", error.end


codecs.register_error(_KEEP_INVALID, _keep_invalid)


@dataclass(frozen=True, slots=True)
class Encoding:
    name: str  # as the file spells it
    codec: str
    mark: int = 0  # bytes to skip

    def as_utf8(self, stream: IO[bytes], head: bytes) -> Iterator[bytes]:
        stream.read(self.mark)
        if self.codec == "utf-8" and len(_LONE_CR.findall(head)) <= head.count(b"\n"):
            yield from iter(lambda: stream.read(CHUNK), b"")
            return
        decoder = codecs.getincrementaldecoder(self.codec)(_KEEP_INVALID)
        lines = io.IncrementalNewlineDecoder(decoder, translate=True)
        while chunk := stream.read(CHUNK):
            yield lines.decode(chunk).encode("utf-8", "surrogatepass")
        yield lines.decode(b"", final=True).encode("utf-8", "surrogatepass")

    def verify(self, data: bytes, line: int) -> tuple[bytes, tuple[Finding, ...]]:
        """A record from `as_utf8` as valid UTF-8, and what was wrong with its bytes."""
        if data.isascii():
            return data, ()
        try:
            text = data.decode()
        except UnicodeDecodeError as error:
            before = data[: error.start].decode()
            message = f"Line {{}} has bytes that are not {self.name}, after {_end_of(before)!r}."
            return data.decode(errors="replace").encode(), _finding(message, before, line)
        if not self.codec.startswith("utf") and (before_utf8 := self._before_utf8(text)):
            message = f"The file declares {self.name}, but the text in line {{}} is UTF-8."
            return data, _finding(message, before_utf8, line)
        return data, ()

    def _before_utf8(self, text: str) -> str | None:
        """The text up to its first accent, if its bytes are UTF-8: that is all but never chance."""
        try:
            meant = text.encode(self.codec).decode()
        except UnicodeError:
            return None
        first = re.search(r"[^\0-\x7f]", meant)
        single_byte = len(text.encode(self.codec)) == len(text)
        return meant[: first.start()] if first and single_byte else None


def _end_of(text: str) -> str:
    return re.split(r"[>\n]", text[-30:])[-1] or text[-30:].strip()


def _finding(message: str, before: str, first_line: int) -> tuple[Finding]:
    line = first_line + before.count("\n")
    return (causes.ENCODING(message.replace("{}", str(line), 1), Place(line=line)),)


def marked(head: bytes) -> Encoding | None:
    """The encoding that the first bytes show. Editors do not update the XML declaration."""
    for name, pattern in _STARTS.items():
        if found := pattern.match(head):
            return Encoding(name, codecs.lookup(name).name, len(found[1] or b""))
    return None


def preview(head: bytes) -> str:
    """The start of a file as text, good enough to tell its format."""
    encoding = marked(head) or Encoding("UTF-8", "utf-8")
    return head[encoding.mark :].decode(encoding.codec, "replace").lstrip("\ufeff \t\r\n")


def of_xml(head: bytes) -> Encoding:
    """Raises `LookupError`, with the name, if the declared encoding is unknown."""
    if encoding := marked(head):
        return encoding
    declared = _DECLARED.match(head)
    name = declared[1].decode() if declared else "UTF-8"
    try:
        codec = codecs.lookup(_ALIASES.get(name.lower(), name.lower().removeprefix("x-"))).name
        if codec.startswith(("utf-16", "utf-32")):
            return Encoding("UTF-8", "utf-8")  # in UTF-16 it would not have read as ASCII
        if "escape" in codec or b"<?xml".decode(codec, _KEEP_INVALID) != "<?xml":
            raise LookupError(name)
    except (LookupError, UnicodeError):
        raise LookupError(name) from None
    return Encoding(name, _READ_AS.get(codec, codec).removesuffix("-sig"))
