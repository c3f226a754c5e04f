"""Spreadsheets: CSV, XLSX and ODS. A row is a record, and rules stand in for a crosswalk."""

import re
from collections.abc import Iterator
from functools import lru_cache

from eck_profiles.documents import key_at
from eck_profiles.formats.base import Format, Key, UnreadableError
from eck_profiles.formats.files.inputs import Input
from eck_profiles.formats.table import causes, records
from eck_profiles.formats.table.document import RowDocument
from eck_profiles.formats.table.headings import KEY, recognised
from eck_profiles.formats.table.row import FORMATS, Headings
from eck_profiles.formats.table.suggestion import Layout, note_rule, suggestion
from eck_profiles.model import Node, Options, SourceRecord
from eck_profiles.model.findings import Finding, Place
from eck_profiles.values.text import plain

_EXPONENT = re.compile(r"\d[.,]\d+E\+\d+")
_UNDECODED = re.compile("[\ud800-\udfff]")
_WORD_BEYOND_ASCII = re.compile(r"\S{0,30}[^\x00-\x7f]\S{0,30}")


class Table(Format[RowDocument]):
    name, other_names = FORMATS[0], FORMATS[1:]
    is_last_resort = True  # any text with commas in it may look like a table

    def detect(self, file: Input) -> bool:
        return records.detect(file)

    def split(self, file: Input) -> Iterator[SourceRecord]:
        new = records.Spreadsheets(file.options, file.export)
        sheets: records.Spreadsheets = file.export.state.setdefault(self.name, new)
        return sheets.split(file)

    def parse(self, source: SourceRecord, options: Options, verbatim: bool) -> RowDocument:
        return RowDocument(source, options)

    def hide_fault(
        self, document: RowDocument, path: str, found: list[Node] | None
    ) -> Finding | None:
        message, at = f"--hide {path!r} names no column.", Place(None, document.source.line)
        return causes.NO_SUCH_HIDDEN(message, at) if found is None else None

    def prepare(self, document: RowDocument, options: Options) -> None:
        at = Place(None, document.source.line)
        _refuse_undecoded(document)
        document.findings += _assumed_encoding(document)
        if not options.rules and not _describes(document.layout):
            document.findings.append(causes.HEADINGS_UNKNOWN(at=at))
        for join in document.missing:
            message = f"No table {join.table!r}, joined by {join.ours!r}, came with this row."
            document.findings.append(causes.JOIN_MISSING(message, at))

    def key(self, document: RowDocument, options: Options) -> Key:
        path = options.id_from or options.key_rule or suggestion(document.layout).key
        headings = document.layout.headings
        if not path or not ("{" in path or document.is_path(path)):
            message = path and f"The sheet has no column {path!r} to take the ids from."
            at = Place(None, document.source.line)
            raise UnreadableError(causes.NO_ID_COLUMN(message, at, fix=_id_advice(headings)))
        key, at = key_at(document, path), document.place_at(path)
        if _EXPONENT.fullmatch(key.text):
            raise UnreadableError(causes.ROUNDED_ID(f"The id {key.text} is rounded.", at))
        others = {column: key_at(document, column).text for column in _id_columns(headings)}
        found = {plain(name): [text] for name, text in ({path: key.text} | others).items() if text}
        other = next(iter(found), None)
        advice = other and f"Fill it in, or pass --id-from {other!r} if every row has that."
        return Key(key.text or None, at, key.origins, found, advice=advice)

    def suggest_rules(self, document: RowDocument) -> str:
        """A private column has no rule, so one that is released goes out under its heading."""
        used = suggestion(document.layout).used
        released = [
            path
            for path in dict.fromkeys(map(document.path_of, document.released))
            if path not in used
        ]
        return "\n".join([_rules(document.layout), *filter(None, map(note_rule, released))])

    def locate(self, document: RowDocument, name: str) -> Place:
        return document.place_at("")


@lru_cache(maxsize=256)
def _rules(layout: Layout) -> str:
    return "\n".join(("EXTEND", *suggestion(layout).lines))


@lru_cache(maxsize=256)
def _describes(layout: Layout) -> bool:
    """Without a title or a description, no row can be accepted."""
    return any(re.search(r",dc:(title|description)\b", line) for line in suggestion(layout).lines)


@lru_cache(maxsize=256)
def _id_columns(headings: Headings) -> list[str]:
    return [name for name in headings if (found := recognised(name)) and found.holds == KEY]


def _id_advice(headings: Headings) -> str:
    names = ", ".join(repr(" ".join(heading.split())) for heading in headings[:12])
    more = ", …" if headings[12:] else ""
    return (
        f"Pass --id-from with the column whose values are unique and never change: {names}{more}."
    )


def _refuse_undecoded(document: RowDocument) -> None:
    if not _UNDECODED.search("".join(["".join(row) for t in document.tables for row in t.rows])):
        return
    for cell in document.cells():
        start, *rest = _UNDECODED.split(document.typed(cell))
        if rest:
            at = Place(None, document.source.line) if cell.table else document.place(cell)
            message = f"A cell has bytes that do not fit the encoding, after {start[-30:]!r}."
            raise UnreadableError(causes.BAD_BYTES(message, at))


def _assumed_encoding(document: RowDocument) -> list[Finding]:
    """Only a row that would read differently in another code page is in doubt."""
    for cell in document.cells() if any(table.encoding for table in document.tables) else ():
        assumed, typed = document.tables[cell.table].encoding, document.typed(cell)
        if assumed and not typed.isascii() and (word := _WORD_BEYOND_ASCII.search(typed)):
            name = assumed.replace("cp125", "windows-125")
            message = f"The file is not UTF-8. Read as {name}, it says {word[0]!r}."
            return [causes.ENCODING_ASSUMED(message, document.place(cell))]
    return []
