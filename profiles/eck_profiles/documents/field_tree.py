"""Lists the fields of XML documents quickly, as every record of an upload is asked for its own.

An element's path follows from its parent's and its own start tag, and the records of an export
repeat these. So the paths are worked out once, and kept as a tree that later records walk along.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from lxml import etree

_MOST_KEPT = 20_000  # start tags that hold an id never come again


class Fields(NamedTuple):
    """What an element with a certain start tag, at a certain place, adds."""

    path: str  # if it has a text
    always: tuple[str, ...]  # those of its attributes, and its own if it is a link


class FieldTree:
    def __init__(self) -> None:
        self._known: dict[tuple[Any, ...], Fields] = {}

    def paths(self, root: etree._Element, describe: Callable[[etree._Element], Fields]) -> set[str]:
        known, found = self._known, set[str]()
        if len(known) > _MOST_KEPT:
            known.clear()

        def walk(element: etree._Element, above: str | None) -> None:
            key = (above, element.tag, element.prefix, *element.items())
            path, always = known.get(key) or known.setdefault(key, describe(element))
            if always:
                found.update(always)
            if (text := element.text) and not text.isspace():
                found.add(path)
            if len(element):
                for child in element:
                    if (text := child.tail) and not text.isspace():
                        found.add(path)
                    if isinstance(child.tag, str):
                        walk(child, path)

        walk(root, None)
        return found
