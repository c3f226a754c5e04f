"""Language tags as people write them, turned into tags that XML accepts."""

import re
from functools import cache, lru_cache

_TAG = re.compile(r"[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*")
_CODE = re.compile(r"[A-Za-z]{2,3}(?:-[A-Za-z0-9]{2,8})*")
_NAMED_IN = ("en", "de", "fr", "nl", "es", "it", "sv", "fi")


@lru_cache(maxsize=1024)
def language_tag(text: str) -> str | None:
    """The usual tag for `de_DE`, `EN`, `ger` or `Deutsch`. None if the text is no tag or name.

    A tag of the right form is kept even if it names no language; the content checks report it.
    """
    text = text.strip()
    if len(text) == 2 and text.isascii() and text.isalpha():
        return text.lower()
    tag = text.replace("_", "-")
    if _CODE.fullmatch(tag):
        return _standard(tag)
    return _names().get(text.casefold()) or (tag if _TAG.fullmatch(tag) else None)


def known_language(text: str) -> str | None:
    """As `language_tag`, but only for a language that exists."""
    import langcodes

    tag = language_tag(text)
    return tag if tag and _CODE.fullmatch(tag) and langcodes.tag_is_valid(tag) else None


def _standard(tag: str) -> str:
    import langcodes  # slow to import, and most exports never need it

    try:
        return langcodes.standardize_tag(tag)
    except ValueError:
        return tag


@cache
def _names() -> dict[str, str]:
    from babel import Locale

    return {
        name.casefold(): code.replace("_", "-")
        for locale in reversed(_NAMED_IN)
        for code, name in Locale(locale).languages.items()
    }
