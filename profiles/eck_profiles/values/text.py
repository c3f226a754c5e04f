"""Text from which a web editor's markup has not been removed."""

import html
import re
from functools import lru_cache
from unicodedata import normalize

_TAGS = re.compile(
    r"<(?:/?(?:p|div|li|ul|ol)|br)(?:\s[^<>]*|/)?>"
    r"|(</?(?:a|b|i|u|em|strong|span|sub|sup|font)(?:\s+[\w-]+=[^<>]*)?>)",
    re.IGNORECASE,
)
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
