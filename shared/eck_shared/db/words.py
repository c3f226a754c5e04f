"""Text as words for searching, the same on every database.

A record's words are one string, such as `@dc.title blue jug | pitcher @dc.type jug @ #1f0c…`:
each field's name, then its values' words, and at the end a hash of each whole value.
"""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from hashlib import blake2b
from unicodedata import normalize

_ACCENTS = re.compile("[\u0300-\u036f]+")
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"  # scripts without spaces: each sign is a word
_WORD = re.compile(rf"[^\W_{_UNSPACED}]{{1,60}}|[{_UNSPACED}]")
_MASKED_WORD = re.compile(rf"(?:[^\W_{_UNSPACED}]|[*?]){{1,60}}|[{_UNSPACED}]")
_SHORT = 500  # longer values seldom recur, and would swell the cache
_MOST_CHARACTERS = 150_000  # PostgreSQL indexes up to a megabyte a row


def _folded(text: str) -> str:
    return text.lower() if text.isascii() else _ACCENTS.sub("", normalize("NFKD", text)).casefold()


def query_words(term: str) -> list[str]:
    """The words of a search term, with their masks `*` and `?`."""
    return _MASKED_WORD.findall(_folded(re.sub(r"\\.", " ", term)))


def whole_value(field: str, value: str) -> str:
    """The word that stands for exactly this value of this field, in any letter case."""
    return "#" + blake2b(f"{field} {value.strip().casefold()}".encode(), digest_size=6).hexdigest()


def _indexed(field: str, value: str) -> tuple[str, str]:
    is_link = value.startswith(("http://", "https://"))
    return "" if is_link else " ".join(_WORD.findall(_folded(value))), whole_value(field, value)


# A collection repeats its licences, types, places and makers from record to record.
_recurring = lru_cache(maxsize=1024)(_indexed)


def words_of(fields: Mapping[str, Sequence[str]]) -> str:
    """`fields` go by their index names. A link is found only as a whole."""
    sections, hashes = [], list[str]()
    for field, values in fields.items():
        found = [
            (_recurring if len(value) < _SHORT else _indexed)(field, value) for value in values
        ]
        sections.append(f"@{field} {' | '.join([words for words, _ in found if words])}".rstrip())
        hashes += [whole for _, whole in found]
    return " ".join([" ".join(sections)[:_MOST_CHARACTERS].rstrip(), "@", *hashes[:5000]]).lstrip()
