"""What rules read from: a record of any format, behind one interface."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache

from lxml import etree

from eck_profiles.documents.paths import Step, parse_path
from eck_profiles.formats.edm.names import XML_LANG
from eck_profiles.mapping.syntax import split
from eck_profiles.model.builder import literal
from eck_profiles.model.edm import Value
from eck_profiles.model.findings import Place
from eck_profiles.values.languages import language_tag

Element = etree._Element

_FINAL_ATTRIBUTE = re.compile(r"(.*?)/?(?:^|/)@(?:[\w.-]+:)?([\w.-]+)")
_MARC = re.compile(r"marc([0-9]{3})\$?([0-9a-z]?)|leader", re.IGNORECASE)


class Source(ABC):
    @abstractmethod
    def at(self, path: str) -> list[Value] | None:
        """The values that are not blank. None if no record of this kind has such a path."""

    @abstractmethod
    def each(self, path: str) -> Sequence["Source"] | None:
        """The record once for each thing at the path, with paths confined to that one."""

    @abstractmethod
    def place(self, path: str) -> Place: ...

    def is_path(self, text: str) -> bool:
        return self.at(text) is not None

    def paths_in(self, listed: str) -> list[str]:
        """`a;b` names two sources, unless it is one column's heading."""
        if ";" not in listed or self.is_path(listed):
            return [listed]
        return [path.strip().strip('"') for path in split(listed, ";")]

    def tidied(self, value: Value, target: str, path: str) -> Value:
        """The value in the form that suits the target, if the format calls for that."""
        return value


class XmlSource(Source):
    """LIDO, Dublin Core, EAD and EDM. Paths start below the record, or with `.` inside EACH."""

    def __init__(self, root: Element, line: int, current: Element | None = None) -> None:
        self._root, self._line = root, line
        self._current = root if current is None else current

    def at(self, path: str) -> list[Value] | None:
        final = _FINAL_ATTRIBUTE.fullmatch(path)
        elements = self._find(final[1] if final else path)
        if elements is None:
            return None
        if final:
            name = final[2].lower()
            found = [(e, text) for e in elements for key, text in e.items() if _local(key) == name]
            return [literal(t.strip(), None, self._line_of(e)) for e, t in found if t.strip()]
        texts = ((element, " ".join("".join(element.itertext()).split())) for element in elements)
        return [literal(text, _language(e), self._line_of(e)) for e, text in texts if text]

    def each(self, path: str) -> Sequence[Source] | None:
        elements = self._find(path)
        return (
            None if elements is None else [type(self)(self._root, self._line, e) for e in elements]
        )

    def place(self, path: str) -> Place:
        return Place(path.lstrip("/"), self._line)

    def is_path(self, text: str) -> bool:
        return text.startswith(("/", "./")) and self.at(text) is not None

    def _find(self, path: str) -> list[Element] | None:
        found = [self._current if path.startswith(".") else self._root]
        below = path.removeprefix(".").strip("/")
        steps = parse_path(below) if below else ()
        for step in steps or ():
            found = _children(found, step)
        return None if steps is None else found

    def _line_of(self, element: Element) -> int:
        return self._line + (element.sourceline or 1) - 1


class MarcSource(XmlSource):
    """`marc245a`, `marc001`, `leader`. Inside `EACH,marc700`, `marc700a` is that field's."""

    def place(self, path: str) -> Place:
        return Place(path, self._line)

    def is_path(self, text: str) -> bool:
        return _MARC.fullmatch(text) is not None

    def at(self, path: str) -> list[Value] | None:
        elements = self._find(path)
        if elements is None:
            return None
        texts = ((e, " ".join(filter(None, map(str.strip, e.itertext())))) for e in elements)
        return [literal(text, None, self._line_of(e)) for e, text in texts if text]

    def _find(self, path: str) -> list[Element] | None:
        if path == ".":
            return [self._current]
        if not (match := _MARC.fullmatch(path)):
            return None
        tag, code = match.groups()
        if not tag:
            return self._root.findall("{*}leader")
        fields = [field for field in self._root if field.get("tag") == tag]
        fields = [self._current] if self._current in fields else fields
        return (
            [sub for f in fields for sub in f if sub.get("code") == code.lower()]
            if code
            else fields
        )


def _children(parents: list[Element], step: Step) -> list[Element]:
    return [child for parent in parents for child in parent if step.matches(child)]


def _language(element: Element) -> str | None:
    for each in (element, *element.iterancestors()):
        if (stated := each.get(XML_LANG)) is not None:
            return language_tag(stated)
    return None


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()
