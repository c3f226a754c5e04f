"""The encoding of plain text, which unlike XML cannot declare one."""

import codecs
import re
from collections.abc import Iterable
from typing import NamedTuple

WESTERN = "cp1252"

# Longest first: the mark of UTF-32LE starts with that of UTF-16LE.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
_CODE_PAGES = [f"cp{number}" for number in (1250, 1251, 1253, 1254, 1255, 1256, 1257, 850, 932)]
_SAMPLE_BYTES = 1 << 16
_HIGH_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
# What other code pages look like when they are taken for the Western one.
_NOT_WESTERN = re.compile(
    r"[\ufffdðþýÐÞÝ]|[a-z][¡-¬®-±³µ¶¸¹¼-¿ƒ†‡ˆ‰˜‚„][a-z]|[a-z][À-ÖØ-ÞŸŠŽŒ]|[À-ÖØ-öø-ÿ]{4}|[ìù][a-z]"
)


class Charset(NamedTuple):
    codec: str
    certain: bool


def marked(head: bytes) -> str | None:
    """The codec that a byte-order mark, or the zero bytes of UTF-16, show."""
    for marks, codec in _MARKS:
        if head.startswith(marks):
            return codec
    even, odd = head[:400:2].count(0), head[1:400:2].count(0)
    if max(even, odd) > len(head[:400]) // 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def detect(head: bytes, chunks: Iterable[bytes]) -> Charset:
    """`chunks` are the whole text. A few stray bytes do not outweigh the UTF-8 around them."""
    if codec := marked(head):
        return Charset(codec, True)
    decoder, sample = codecs.getincrementaldecoder("utf-8")("replace"), bytearray()
    valid = invalid = 0
    for chunk in chunks:
        if not chunk.isascii():
            text = decoder.decode(chunk)
            broken = text.count("\ufffd") - chunk.count("\ufffd".encode())
            invalid += broken
            valid += len(text) - len(text.encode("ascii", "ignore")) - broken
            if broken and len(sample) < _SAMPLE_BYTES:
                sample += b" ".join(_HIGH_WORD.findall(chunk))[:_SAMPLE_BYTES] + b" "
    if valid >= invalid:
        return Charset("utf-8", True)
    return Charset(_code_page(bytes(sample)), False)


def _code_page(words: bytes) -> str:
    text = words.decode(WESTERN, "replace")
    if len(_NOT_WESTERN.findall(text)) * 8 < len(text.split()):
        return WESTERN
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    candidates = [*_CODE_PAGES, "mac_roman", WESTERN]
    best = from_bytes(words, cp_isolation=candidates, threshold=0.5).best()
    return codecs.lookup(best.encoding).name if best else WESTERN
