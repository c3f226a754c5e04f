"""Text as exports hold it: with markup, invisible marks, or several items in one field."""

import html
import re
from functools import lru_cache
from unicodedata import combining, normalize

from eck_shared.xml.safexml import FORBIDDEN

_TAGS = re.compile(
    r"<(?:/?(?:p|div|li|ul|ol)|br)(?:\s[^<>]*|/)?>"
    r"|(</?(?:a|b|i|u|em|strong|span|sub|sup|font)(?:\s+[\w-]+=[^<>]*)?>)",
    re.IGNORECASE,
)
_INVISIBLE = re.compile("[\x7f-\x84\x86-\x9f\ufeff]")  # with MARC's marks for non-sorting words
_SEPARATOR = re.compile(r"\||\^\^|;(?![^()]*\))")
_LINK_SEPARATOR = re.compile(
    r"\s*[|\n]\s*|\s*;\s+|[;, ]\s*(?=https?://)|(?<=\.\w{3})\s*[;,]\s*(?=[^=]*$)"
)
_WITHOUT_STROKES = str.maketrans({"ø": "o", "ł": "l", "æ": "ae", "œ": "oe", "ı": "i"})
_SURELY_MARKUP = re.compile(r"</[a-z]+>|<br\s*/?>", re.IGNORECASE)


def without_markup(text: str) -> str:
    """Cataloguers write angle brackets too, as in `Rom<a>nus`, so it takes an end tag."""
    if "<" not in text or not (_SURELY_MARKUP.search(text) and _TAGS.search(text)):
        return text
    return html.unescape(_TAGS.sub(lambda tag: "" if tag[1] else " ", text))


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """Letter case, padding and line breaks make no difference to a heading or a term."""
    return " ".join(normalize("NFC", heading).replace("\ufeff", "").casefold().split())


def excerpt(text: str, limit: int = 50) -> str:
    """A value as a message quotes it."""
    text = " ".join(text.split())
    return f"“{text if len(text) <= limit else text[: limit - 1] + '…'}”"


def clean(text: str | None) -> str:
    """On one line, without invisible marks, and with each accent in one form."""
    if text and not text.isascii():
        text = normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.replace("\x7f", "").split()) if text else ""


def pieces(text: str, are_links: bool = False) -> list[str]:
    """The items of a list that was typed with `;` or `|`. A comma belongs to `Monet, Claude`."""
    split = (_LINK_SEPARATOR if are_links else _SEPARATOR).split(text)
    return [piece for piece in map(str.strip, split) if piece]


def legible(text: str) -> str:
    """With a mark in place of each character that no page or sheet can hold."""
    return FORBIDDEN.sub("\ufffd", text)


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Only its words, in lower case and without accents: `Prix d'achat` is `prix d achat`."""
    letters = normalize("NFKD", text.casefold()).translate(_WITHOUT_STROKES)
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not combining(c))))
