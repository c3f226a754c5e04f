"""The path language of `--hide`, `--id-from`, rules and the field report.

`repositorySet@lido:type="former"/repositoryName` names elements, and `dao/@href` an attribute.
Prefixes and letter case make no difference.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from lxml import etree

from eck_profiles.model.edm_table import NAMESPACES

_NAME = r"(?:([\w.-]+):)?([\w.-]+)"
_FILTER = rf"""\s*\[?\s*@{_NAME}(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\]/"']+)))?\s*\]?"""
_STEP = re.compile(rf"/*\s*{_NAME}(?:{_FILTER})?\s*(?:/+|\Z)")
_FINAL_ATTRIBUTE = re.compile(rf"(.*?)/?(?:^|/)@{_NAME}")
_DOTTED = re.compile(rf"({'|'.join(NAMESPACES).lower()})\.(.+)")  # as in the field `dc.title`
_NEEDS_QUOTES = re.compile(r'[,;"\t]|^\s|\s$|^#')


class Step(NamedTuple):
    """An element's name and, if any, the attribute that it must have. All in lower case."""

    names: tuple[str, ...]  # `dc.title` may be an element's whole name, or its prefix and name
    prefix: str | None = None
    attribute: str | None = None
    value: str | None = None

    def matches(self, element: etree._Element) -> bool:
        if local(element.tag) not in self.names:
            return False
        return self.attribute is None or any(
            local(name) == self.attribute and self.value in (None, value.strip().lower())
            for name, value in element.items()
        )


class Path(NamedTuple):
    steps: tuple[Step, ...]
    attribute: str | None


@lru_cache(maxsize=1024)
def parse_path(text: str) -> Path | None:
    """None if the text is no path."""
    text, attribute = text.lower(), None
    if final := _FINAL_ATTRIBUTE.fullmatch(text):
        text, _, attribute = final.groups()
    steps, position = [], 0
    while position < len(text):
        match = _STEP.match(text, position)
        if not match:
            return None
        prefix, name, _, tested, *spellings = match.groups()
        value = next((value.strip() for value in spellings if value is not None), None)
        dotted = None if prefix else _DOTTED.fullmatch(name)
        names = (name, dotted[2]) if dotted else (name,)
        steps.append(Step(names, dotted[1] if dotted else prefix, tested, value))
        position = match.end()
    return Path(tuple(steps), attribute) if steps or attribute else None


def _local(name: object) -> str:
    """An element's or attribute's name without namespace, in lower case."""
    return str(name).rpartition("}")[2].lower()


local: Callable[[object], str] = lru_cache(maxsize=4096)(_local)


def split(text: str, separator: str) -> list[str]:
    """Quotation marks protect separators, also in mid-field. One without a partner is a letter."""
    mark = re.escape(separator)
    field = re.compile(rf'((?:(?<![\w.])"[^"]*"|[^{mark}])*+)({mark}|\Z)')
    fields = []
    for match in field.finditer(text):
        fields.append(match[1])
        if not match[2]:
            break
    return fields


def quoted(text: str) -> str:
    """A path or a text as it is written in a rule, on one line."""
    text = " ".join(text.split())
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
