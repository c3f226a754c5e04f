"""The character sets of ISO 2709 files, which often declare one and hold another."""

import codecs
import re
import unicodedata
from collections.abc import Callable

Decoder = Callable[[bytes], str]

MARC_8, ISO_5426 = "MARC-8", "ISO 5426"

_ISO_5426_ROWS = {
    0x88: "\x98\x9c",
    0xA1: "¡„£$¥†§′‘“«♭©℗®ʻʼ‚",
    0xB6: "‡·″’”»♯ʹʺ¿",
    0xC0: "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0315\u0313\u030b",
    0xCE: "\u031b\u030c\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d",
    0xDD: "\ufe20\ufe21\ufe23",
    0xE1: "ÆĐ\ufffd\ufffd\ufffdĲ\ufffdŁØŒ\ufffdÞ",
    0xF1: "æđð\ufffdıĳ\ufffdłøœßþ",
}
_ISO_5426 = dict.fromkeys(range(0x80, 0x100), "\ufffd") | {
    first + step: letter for first, row in _ISO_5426_ROWS.items() for step, letter in enumerate(row)
}
_MARKS_FIRST = re.compile("([\u0300-\u036f\ufe20-\ufe23]+)(.)")
# Accented letters and marks where a language would have them, or a word in another script.
_PLAUSIBLE = re.compile(
    r"(?<=[A-Za-z])[à-ïñ-öø-ýāăąćčďđēėęěğīıłńňōőœřśşšţťūůűźżžșț\u0300-\u036f\ufe20-\ufe23ʹʻʼ]"
    r"|[à-ïñ-öø-ýāąćčęīłńōœřśşšūźżž](?=[a-z])|(?<![a-z])[À-ÏÑ-ÖØ-ÝČŁŚŠŻŽ](?=[A-Za-z])"
    r"|(?<=[aeiouäöü])ß|(?<=[А-я])[а-я]|[а-я](?=[а-я])|[А-Я](?=[а-я])"
)


def _marc_8(data: bytes) -> str:
    from pymarc.marc8 import MARC8ToUnicode  # slow to import, for its table of Chinese

    try:
        return str(MARC8ToUnicode(quiet=True).translate(data))  # type: ignore[no-untyped-call]
    except (IndexError, TypeError, ValueError):
        return data.decode("ascii", "replace")


def _iso_5426(data: bytes) -> str:
    text = data.decode("latin-1").translate(_ISO_5426)
    return unicodedata.normalize("NFC", _MARKS_FIRST.sub(r"\2\1", text))


def _converted_twice(data: bytes) -> str:
    """Windows text that a DOS program took for its own, and converted to Windows again."""
    return data.decode("latin-1").encode("cp850", "replace").decode("cp1252", "replace")


def _codec(name: str) -> Decoder:
    return lambda data: data.decode(name, "replace")


DECODERS: dict[str, Decoder] = {
    MARC_8: _marc_8,
    ISO_5426: _iso_5426,
    **{name: _codec(name) for name in ("cp1252", "cp850", "cp1250", "cp1251", "cp866")},
    "cp1252 converted twice": _converted_twice,
}


def named(name: str) -> Decoder:
    """Raises LookupError."""
    plain = {re.sub(r"\W", "", key).lower(): each for key, each in DECODERS.items()}
    return plain.get(re.sub(r"[\W_]", "", name).lower()) or _codec(codecs.lookup(name).name)


def likeliest(texts: list[bytes], declared: str) -> str:
    """The declared set, unless another one makes clearly more sense of the texts."""
    if declared == MARC_8 and any(b"\x1b" in text for text in texts):
        return declared
    beyond_ascii = sum(byte > 127 for text in texts for byte in text) or 1
    sense = {
        name: sum(len(_PLAUSIBLE.findall(decode(text))) for text in texts) / beyond_ascii
        for name, decode in DECODERS.items()
    }
    best = max(sense, key=sense.__getitem__)
    return declared if sense[declared] >= 0.75 * sense[best] else best


def undoubled(text: str) -> str:
    """UTF-8 that was taken for Latin-1 and encoded again. Other text is never valid so."""
    try:
        return text.encode("latin-1").decode()
    except UnicodeError:
        return text
