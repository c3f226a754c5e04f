"""Finds the web addresses in a value, where a reader would see them begin and end."""

import re
from collections.abc import Iterator

_START = r"(?:https?://|(?<![\w@./-])www\.(?=[\w-]+\.\w))"
_LINK = re.compile(
    rf"{_START}(?:(?![,;|]{_START})[^\s<>\"`“”„«»‹›。、，；（）「」])+", re.IGNORECASE
)
_BRACKETS = {")": "(", "]": "[", "}": "{"}
_PUNCTUATION = ".,;:!?'‘’…*|"


def links_in(text: str) -> Iterator[str]:
    position = 0
    while match := _LINK.search(text, position):
        link = _to_unmatched_bracket(match[0]).rstrip(_PUNCTUATION)
        position = match.start() + len(link)
        link = link.replace("&amp;", "&")
        if link.lower().startswith("www."):
            yield f"http://{link}"
        elif link.partition("://")[2]:
            yield link


def _to_unmatched_bracket(link: str) -> str:
    """`(see https://…/Jug_(vessel))` keeps one closing bracket."""
    open_ones = dict.fromkeys(_BRACKETS.values(), 0)
    for position, character in enumerate(link):
        if character in open_ones:
            open_ones[character] += 1
        elif opening := _BRACKETS.get(character):
            if not open_ones[opening]:
                return link[:position]
            open_ones[opening] -= 1
    return link
