"""One record under a set of rules: what each compiled rule reads and writes through."""

from collections.abc import Callable, Iterable, Sequence

from eck_profiles.documents.xml import Source
from eck_profiles.mapping.output import Output
from eck_profiles.mapping.targets import Target
from eck_profiles.model.builder import literal
from eck_profiles.model.edm import Value
from eck_profiles.model.findings import Finding, Level, Place, cause
from eck_profiles.values.languages import known_language

UNKNOWN_SOURCE = cause(
    "mapping-source-unknown",
    Level.WARNING,
    "A rule reads a column or path that the record cannot have, so it adds nothing.",
    "Correct the rule, or the heading in the sheet.",
)

_ABOUT_FILES = ("marc845", "marc856")


class Run:
    def __init__(self, output: Output) -> None:
        self.output = output
        self.rule = 0  # the line that is being applied
        self.origins: dict[str, str] = {}  # the first source path of each property
        self.unknown: dict[str, Finding] = {}

    def apply(self, steps: Sequence["Step"], source: Source) -> None:
        for self.rule, action in steps:
            action(self, source)

    def read(self, source: Source, listed: str) -> list[Value]:
        values: list[Value] = []
        for path in source.paths_in(listed):
            found = source.at(path)
            if found is None:
                self.report_unknown(source, path)
            else:
                values += found
        return values

    def report_unknown(self, source: Source, path: str) -> None:
        message = f"Line {self.rule} of the rules reads {path!r}, which the record cannot have."
        self.unknown.setdefault(path, UNKNOWN_SOURCE(message, Place(None, source.place("").line)))

    def write(self, source: Source, path: str, values: Iterable[Value], target: Target) -> None:
        name, output = target.name, self.output
        for value in values:
            if not (text := " ".join(value.text.split())):
                continue
            at = source.place(path)
            tagged = literal(text, self._language(source, value, target), value.line or at.line)
            tidied = source.tidied(tagged, name, path)
            self.origins.setdefault(name, path)
            if not tidied.text:
                continue
            if name == "dc:rights" and not output.block and path.lower().startswith(_ABOUT_FILES):
                output.file_rights.append(tidied)
            else:
                output.put(target, tidied, at)

    def _language(self, source: Source, value: Value, target: Target) -> str | None:
        if target.language_source:
            stated = self.read(source, target.language_source)
            return known_language(stated[0].text) if stated else None
        return value.lang if target.language is None else target.language or None


Action = Callable[[Run, Source], None]
Step = tuple[int, Action]  # with the number of its line
