"""The rules that hold other rules: conditions, loops, entities and media files."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from eck_profiles.documents import Document
from eck_profiles.mapping.run import Action, Run, Step
from eck_profiles.mapping.syntax import RuleError
from eck_profiles.mapping.targets import Target
from eck_profiles.model import Resource
from eck_profiles.model.texts import NOTHING, origins_of
from eck_profiles.values.text import pieces, plain

Test = Callable[[Run, Document], bool]

_COMPARATORS: dict[str, Callable[[str, str], bool]] = {
    "EQUAL": lambda value, wanted: value == wanted,
    "CONTAIN": lambda value, wanted: wanted in value,
    "ICONTAIN": lambda value, wanted: wanted.casefold() in value.casefold(),
    "ONEOF": lambda value, wanted: plain(value) in map(plain, wanted.split(";")),
}
_SPELLING = re.compile(r"(NOT(?:E(?=E))?)?(EQUAL|I?CONTAIN|ONEOF)S?(NOT)?")


def test(path: str, comparator: str, wanted: str) -> Test:
    """A positive comparator holds if any value matches, and a negative one if none does."""
    spelt = _SPELLING.fullmatch(re.sub(r"[\s_]", "", comparator.upper()))
    if not spelt or (spelt[1] and spelt[3]):
        raise RuleError(
            f"{comparator!r} is no comparator. There are EQUALS, NOT EQUAL, CONTAINS, CONTAIN NOT, "
            "ICONTAINS, ICONTAIN NOT, ONE OF and NOT ONE OF."
        )
    matches, negated = _COMPARATORS[spelt[2]], bool(spelt[1] or spelt[3])

    def holds(run: Run, document: Document) -> bool:
        values = run.read(document, path)
        run.tested.update(origins_of(values))
        result = any(matches(value.text, wanted) for value in values or [NOTHING]) != negated
        run.note(f"tests {path} for {wanted!r}", result)
        return result

    return holds


@dataclass
class Branches:
    """An IF with the ELSEs after it. The last may have no test."""

    options: list[tuple[Test | None, list[Step]]] = field(default_factory=list)

    def __call__(self, run: Run, document: Document) -> None:
        for holds, steps in self.options:
            if holds is None or holds(run, document):
                run.apply(steps, document)
                return


def each(path: str, steps: list[Step]) -> Action:
    def apply(run: Run, document: Document) -> None:
        parts = document.each(path)
        run.note(f"reads {path}", bool(parts))
        if parts is None:
            run.report_unknown(document, path)
        for part in parts or ():
            run.apply(steps, part)

    return apply


def entity(kind: str, target: Target, steps: list[Step]) -> Action:
    return lambda run, document: run.output.put_entity(
        target, _described(kind, steps, run, document)
    )


def media(path: str, steps: list[Step], has_rights: bool) -> Action:
    def apply(run: Run, document: Document) -> None:
        for value in run.read(document, path):
            for link in pieces(value.text, are_links=True):
                block = _described("edm:WebResource", steps, run, document)
                run.paths.setdefault("edm:isShownBy", path)
                file = value._replace(text=link)
                run.output.put_described_file(file, block, document.place_at(path), has_rights)

    return apply


def _described(kind: str, steps: list[Step], run: Run, document: Document) -> Resource:
    block = run.output.block = Resource(kind, "")
    run.apply(steps, document)
    run.output.block = None
    block.properties = {name: values for name, values in block.properties.items() if values}
    return block
