"""One record under a set of rules: what each compiled rule reads and writes through."""

from collections.abc import Callable, Iterable, Sequence

from eck_profiles.documents import Document
from eck_profiles.mapping.output import Output
from eck_profiles.mapping.targets import Target
from eck_profiles.model import Given, Node, Value, literal
from eck_profiles.model.findings import Finding, Place, warning_cause
from eck_profiles.values.languages import known_language

UNKNOWN_SOURCE = warning_cause(
    "mapping-source-unknown",
    "A rule reads a column or path that the record cannot have, so it adds nothing.",
    "Correct the rule, or the heading in the sheet.",
)

_ABOUT_FILES = ("marc845", "marc856", "845$", "856$")


class Run:
    def __init__(self, output: Output) -> None:
        self.output = output
        self.rule = 0  # the line that is being applied
        self.paths: dict[str, str] = {}  # the first source path of each property
        self.unknown: dict[str, Finding] = {}
        self.tested: set[Node] = set()  # what conditions have looked at
        self.matches: dict[str, bool] = {}

    def apply(self, steps: Sequence["Step"], document: Document) -> None:
        for self.rule, action in steps:
            action(self, document)

    def read(self, document: Document, listed: str) -> list[Value]:
        values: list[Value] = []
        for path in document.paths_in(listed):
            found = document.values(path)
            # A column matches even where it is empty.
            self.note(f"reads {path}", bool(found or (found is not None and document.select(path))))
            if found is None:
                self.report_unknown(document, path)
            else:
                values += found
        return values

    def note(self, what: str, matched: bool) -> None:
        name = f"rule {self.rule} {what}"
        self.matches[name] = matched or self.matches.get(name, False)

    def report_unknown(self, document: Document, path: str) -> None:
        message = f"Line {self.rule} of the rules reads {path!r}, which the record cannot have."
        self.unknown.setdefault(path, UNKNOWN_SOURCE(message, Place(None, document.source.line)))

    def write(self, document: Document, path: str, values: Iterable[Value], target: Target) -> None:
        name, output, rule = target.name, self.output, Given("rule", str(self.rule))
        for value in values:
            if not (text := " ".join(value.text.split())):
                continue
            at = document.place_at(path)
            tagged = literal(text, self._language(document, value, target), *value.origins, rule)
            tidied = document.tidied(tagged, name, path)
            self.paths.setdefault(name, path)
            if not tidied.text:
                continue
            if name == "dc:rights" and not output.block and path.lower().startswith(_ABOUT_FILES):
                output.file_rights.append(tidied)
            else:
                output.put(target, tidied, at)

    def _language(self, document: Document, value: Value, target: Target) -> str | None:
        if target.language_source:
            stated = self.read(document, target.language_source)
            return known_language(stated[0].text) if stated else None
        return value.lang if target.language is None else target.language or None


Action = Callable[[Run, Document], None]
Step = tuple[int, Action]  # with the number of its line
