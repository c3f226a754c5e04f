"""Text as words for searching, the same on every database.

A record's words are one string, such as `@dc.title blue jug | pitcher @dc.type jug @ #1f0c…`:
each field's name, then its values' words, and at the end a hash of each whole value.
"""

import re
from collections.abc import Mapping, Sequence
from hashlib import blake2b
from unicodedata import normalize

_ACCENTS = re.compile("[\u0300-\u036f]+")
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"  # scripts without spaces: each sign is a word
_WORD = re.compile(rf"[^\W_{_UNSPACED}]{{1,60}}|[{_UNSPACED}]")
_MASKED_WORD = re.compile(rf"(?:[^\W_{_UNSPACED}]|[*?]){{1,60}}|[{_UNSPACED}]")
_MOST_CHARACTERS = 150_000  # PostgreSQL indexes up to a megabyte a row


def _folded(text: str) -> str:
    return text.lower() if text.isascii() else _ACCENTS.sub("", normalize("NFKD", text)).casefold()


def query_words(term: str) -> list[str]:
    """The words of a search term, with their masks `*` and `?`."""
    return _MASKED_WORD.findall(_folded(re.sub(r"\\.", " ", term)))


def whole_value(field: str, value: str) -> str:
    """The word that stands for exactly this value of this field, in any letter case."""
    return "#" + blake2b(f"{field} {value.strip().casefold()}".encode(), digest_size=6).hexdigest()


def words_of(fields: Mapping[str, Sequence[str]]) -> str:
    """`fields` go by their index names. A link is found only as a whole."""
    sections, hashes = [], list[str]()
    for field, values in fields.items():
        texts = [value for value in values if not value.startswith(("http://", "https://"))]
        words = (" ".join(_WORD.findall(_folded(text))) for text in texts)
        sections.append(f"@{field} {' | '.join(filter(None, words))}".rstrip())
        hashes += (whole_value(field, value) for value in values)
    return " ".join([" ".join(sections)[:_MOST_CHARACTERS].rstrip(), "@", *hashes[:5000]]).lstrip()
