"""`--hide` for XML sources: paths of element names, and the removal of what they match."""

import re
from functools import lru_cache
from typing import NamedTuple

from lxml import etree

_NAME = r"(?:[\w.-]+:)?([\w.-]+)"
_FILTER = rf"""\s*\[?\s*@{_NAME}(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\]/"']+)))?\s*\]?"""
_STEP = re.compile(rf"/*\s*{_NAME}(?:{_FILTER})?\s*(?:/+|\Z)")


class Step(NamedTuple):
    """An element's name and, if any, the attribute that it must have. All in lower case."""

    name: str
    attribute: str | None
    value: str | None

    def matches(self, element: etree._Element) -> bool:
        if _local(str(element.tag)) != self.name:
            return False
        return self.attribute is None or any(
            _local(name) == self.attribute and self.value in (None, value.strip().lower())
            for name, value in element.items()
        )


@lru_cache(maxsize=256)
def parse_path(text: str) -> tuple[Step, ...] | None:
    """The steps of `repositorySet@lido:type="former"/repositoryName`. None if it is no path."""
    steps, text, position = [], text.lower(), 0
    while position < len(text):
        match = _STEP.match(text, position)
        if not match:
            return None
        name, attribute, *spellings = match.groups()
        value = next((value.strip() for value in spellings if value is not None), None)
        steps.append(Step(name, attribute, value))
        position = match.end()
    return tuple(steps) or None


def hide(root: etree._Element, paths: tuple[str, ...]) -> bool:
    """Remove the elements that the paths match, and say whether there were any.

    A path may start anywhere and skip levels: too much hidden is safer than too little.
    """
    by_last_name: dict[str, list[tuple[Step, ...]]] = {}
    for steps in filter(None, map(parse_path, paths)):
        by_last_name.setdefault(steps[-1].name, []).append(steps)
    hidden = [
        element
        for element in root.iterdescendants(etree.Element)
        for steps in by_last_name.get(_local(str(element.tag)), ())
        if _is_at(element, steps)
    ]
    for element in hidden:
        _remove(element)
    return bool(hidden)


def _is_at(element: etree._Element, steps: tuple[Step, ...]) -> bool:
    ancestors = element.iterancestors()
    return steps[-1].matches(element) and all(
        any(map(step.matches, ancestors)) for step in reversed(steps[:-1])
    )


def _remove(element: etree._Element) -> None:
    parent, before = element.getparent(), element.getprevious()
    if parent is None:
        return
    if element.tail and not element.tail.isspace():  # the text after it is not part of it
        if before is None:
            parent.text = (parent.text or "") + element.tail
        else:
            before.tail = (before.tail or "") + element.tail
    parent.remove(element)


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()
