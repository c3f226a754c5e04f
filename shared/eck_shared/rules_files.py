"""A rules file or a stylesheet as text, however it was saved."""

import re

from eck_shared import charsets
from eck_shared.errors import TooLargeError, UnprocessableError

LARGEST = 10 << 20

_DECLARED = re.compile(
    rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["'](?!utf-?(?:16|32))([\w.-]+)""", re.I
)


def rules_text(content: bytes) -> str:
    """A code page other than the Western one is refused: a wrong guess would reach every record."""
    if len(content) > LARGEST:
        raise TooLargeError("too-large", f"A mapping can have {LARGEST:,} bytes.")
    codec, certain = charsets.detect(content, [content])
    if declared := _DECLARED.match(content):
        codec, certain = declared[1].decode(), True
    try:
        text = content.decode(codec)
    except (LookupError, UnicodeError):
        text = None
    if text is None or "\0" in text or not (certain or codec == charsets.WESTERN):
        message = "The rules are not text in an encoding that can be told. Save them as UTF-8."
        raise UnprocessableError("bad-rules", message)
    if not text.strip():
        raise UnprocessableError("bad-rules", "The rules file is empty.")
    return text
