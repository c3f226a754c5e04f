"""Carries amendments over to the source, so that a museum's own LIDO can stay published.

A corrected value is written into the node that it came from. A hidden one takes that node away,
and with it whatever else is said there of the same thing and is not in the EDM.
"""

import re
from collections.abc import Iterable, Sequence
from html import unescape

from eck_profiles.documents.document import Document
from eck_profiles.model import EdmRecord, Given, Node, Value
from eck_profiles.model.amendments import corrected_text
from eck_profiles.model.edm import Statement

_TEXTS_AND_ATTRIBUTES = re.compile(r'"[^"<]*"|>[^<]+')


def correct_source(
    document: Document, edm: EdmRecord, lost: Sequence[Statement], hidden_texts: Iterable[str]
) -> bool:
    """`edm` is amended, and `lost` is what it had before. False if the source still shows that."""
    key_leaves = set(document.leaves_behind(edm.key_origins))
    published, corrections = set(key_leaves), {}
    for _, name, value in edm.statements():
        if (old := corrected_text(value)) is None:
            published.update(document.leaves_behind(value.origins))
        else:
            corrections[name, old] = value
    behind = [document.leaves_behind(each.value.origins) for each in lost]
    unwanted: list[Node] = []
    rewritten: set[Node] = set()
    for (resource, name, value), leaves in zip(lost, behind, strict=True):
        unwanted += leaves
        if new := corrections.get((name, value.text)):
            if rewritten.isdisjoint(leaves):
                editable = [leaf for leaf in leaves if leaf not in key_leaves]
                rewritten.update(_rewrite(document, editable, value.text, new))
        elif resource is edm.cho or resource is edm.aggregation:
            unwanted += (
                each for leaf in leaves for each in document.leaves(document.unit_of(leaf))
            )
    old_texts = [
        value.text
        for resource, name, value in lost
        if resource is edm.cho or resource is edm.aggregation or name == "skos:prefLabel"
    ]
    public = [*map(document.text_of, key_leaves), *(each.value.text for each in edm.statements())]
    copies = _pattern_of([*old_texts, *hidden_texts], public)
    if copies:
        unwanted += (leaf for leaf in document.leaves() if copies.search(document.text_of(leaf)))
    kept = published | rewritten
    document.retract([leaf for leaf in dict.fromkeys(unwanted) if leaf not in kept])
    is_traced = all(
        leaves or Given("stylesheet") not in each.value.origins
        for each, leaves in zip(lost, behind, strict=True)
    )
    left = _TEXTS_AND_ATTRIBUTES.findall(document.serialize().decode()) if copies else []
    return is_traced and not (copies and copies.search(unescape("\n".join(left))))


def _rewrite(document: Document, leaves: list[Node], old: str, new: Value) -> list[Node]:
    """Returns the leaves that now give the new value.

    `Jan Aalmis (painter)` has two. If the new value has the same form, as `J. Aalmis (painter)`
    does, each gets its part. Otherwise the first gets all of it.
    """
    by_text: dict[str, list[Node]] = {}
    for leaf in leaves:
        by_text.setdefault(document.text_of(leaf), []).append(leaf)
    if not by_text:
        return []
    longest_first = sorted(by_text, key=len, reverse=True)
    pieces = re.split(f"({'|'.join(map(re.escape, longest_first))})", old)
    texts = _between(pieces[::2], new.text) if pieces[1:] else None
    first = pieces[1] if pieces[1:] else next(iter(by_text))
    parts = dict(zip(pieces[1::2], texts, strict=True)) if texts else {first: new.text}
    for before, after in parts.items():
        for leaf in by_text[before]:
            document.replace(leaf, after, None if new.is_reference else new.lang)
    return [leaf for before in parts for leaf in by_text[before]]


def _between(marks: list[str], text: str) -> list[str] | None:
    """What stands between the marks, if the text begins, goes on and ends with them."""
    start, *inner, end = marks
    if not (text.startswith(start) and text.endswith(end) and all(inner)):
        return None
    parts = [text[len(start) : len(text) - len(end)]]
    for mark in inner:
        parts[-1:] = parts[-1].partition(mark)[::2]
    return parts if all(parts) else None


def _pattern_of(texts: Iterable[str], public: list[str]) -> re.Pattern[str] | None:
    """Finds these as whole words, except those that are still part of a public text."""
    words = (r"\s+".join(map(re.escape, text.split())) for text in texts if text.strip())
    patterns = (rf"(?<!\w){each}(?!\w)" for each in words)
    gone = [each for each in patterns if not re.search(each, "\n".join(public), re.IGNORECASE)]
    return re.compile("|".join(gone), re.IGNORECASE) if gone else None
