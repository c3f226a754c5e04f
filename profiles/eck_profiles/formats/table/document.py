"""A row as a document. A path is a column's heading, or `table.heading` in a joined table."""

import re
from collections.abc import Iterator, Sequence
from copy import copy
from functools import lru_cache
from typing import NamedTuple, Self

from lxml import etree

from eck_profiles.documents import Document
from eck_profiles.documents.document import PrivateField
from eck_profiles.formats.table import causes, cells
from eck_profiles.formats.table.row import (
    Cells,
    Headings,
    Joined,
    Row,
    letters,
    positions,
    table_name,
)
from eck_profiles.formats.table.suggestion import alias_of, layout_of
from eck_profiles.model import Node, Options, SourceRecord, Value, literal
from eck_profiles.model.findings import Finding, Place
from eck_profiles.model.options import Join
from eck_profiles.values.private import kind_of_label
from eck_profiles.values.text import pieces, plain

_DATES = re.compile(r"dc:date|dcterms:(created|issued|temporal)|edm:(begin|end)|rdaGr2:date.*")
_ZERO = re.compile(r"0[0.,/-]*")  # what databases export for a size or a date that nobody entered
_COLUMN_LETTERS = re.compile(r" \(column [a-z]+\)$")  # which findings put after a heading


class Cell(NamedTuple):
    table: int  # 0 is the record's own row; its joined tables follow
    row: int
    column: int


class RowDocument(Document):
    def __init__(self, source: SourceRecord, options: Options) -> None:
        super().__init__(source)
        row = Row.from_bytes(source.data).read_as(options.code_page)
        self.layout = layout_of(row)  # before anything is hidden, which must change no rule
        self.tables = [Joined("", "", "", row.headings, [row.cells], row.encoding), *row.joined]
        self.missing: list[Join] = []  # the joins in the rules for which no table came
        self._aliases = {alias_of(part.table): n for n, part in enumerate(row.joined, 1)}
        stored = {(t.table, plain(t.ours), plain(t.theirs)): n for n, t in enumerate(row.joined, 1)}
        for join in options.joins:
            if number := stored.get((table_name(join.table), plain(join.ours), plain(join.theirs))):
                self._aliases[join.alias] = number
            else:
                self.missing.append(join)
        self._own_columns, self._date_order = positions(row.headings), options.date_order
        self._noted: set[tuple[str, str]] = set()
        # Inside EACH: the one row of a joined table, or the one item of a cell.
        self._only_row: dict[str, int] = {}
        self._item: tuple[str, Value] | None = None

    def select(self, path: str, anywhere: bool = False) -> list[Node] | None:
        name = plain(path)
        if anywhere:
            return self._in_any_table(name) or self._in_any_table(_COLUMN_LETTERS.sub("", name))
        if columns := self._own_columns.get(name):
            return [Cell(0, 0, column) for column in columns]
        for alias, number in self._aliases.items():
            heading = name[len(alias) + 1 :].strip() if name.startswith(f"{alias}.") else ""
            if columns := positions(self.tables[number].headings).get(heading):
                found = self._cells(number, columns)
                return [cell for cell in found if self._only_row.get(alias, cell.row) == cell.row]
        return None

    def _in_any_table(self, name: str) -> list[Node] | None:
        """A heading in every table that has it, and `table.heading` in any joined one."""
        found = [
            self._cells(number, columns)
            for number, table in enumerate(self.tables)
            for heading, columns in positions(table.headings).items()
            if name == heading or (number and name.endswith(f".{heading}"))
        ]
        return [cell for each in found for cell in each] if found else None

    def _cells(self, table: int, columns: Sequence[int]) -> list[Cell]:
        rows = enumerate(self.tables[table].rows)
        return [
            Cell(table, n, column) for n, row in rows for column in columns if column < len(row)
        ]

    def values(self, path: str) -> list[Value] | None:
        if self._item and plain(path) in (".", self._item[0]):
            return [self._item[1]]
        if (selected := self.select(path)) is None:
            return None
        found = []
        for cell in selected:
            for text in cells.values(typed) if (typed := self.typed(cell)) else ():
                if text in cells.ERRORS:
                    message = f"The cell holds {text}."
                    self._note(path, causes.FORMULA_ERROR(message, self.place_at(path)))
                else:
                    found.append(literal(text, None, cell))
        return found

    def each(self, path: str) -> Sequence[Self] | None:
        name = plain(path)
        if number := self._aliases.get(name):
            rows = range(len(self.tables[number].rows))
            only = [self._only_row[name]] if name in self._only_row else rows
            return [self._confined(self._only_row | {name: row}, self._item) for row in only]
        if (values := self.values(path)) is None:
            return None
        items = (value._replace(text=item) for value in values for item in pieces(value.text))
        return [self._confined(self._only_row, (name, item)) for item in items]

    def _confined(self, only_row: dict[str, int], item: tuple[str, Value] | None) -> Self:
        part = copy(self)
        part._only_row, part._item = only_row, item
        return part

    def is_path(self, text: str) -> bool:
        return self.values(text) is not None

    def cells(self) -> Iterator[Cell]:
        for number, table in enumerate(self.tables):
            yield from self._cells(number, range(len(table.headings)))

    def leaves(self, within: Node | None = None) -> Iterator[Node]:
        return filter(self.text_of, self.cells() if within is None else [within])

    def labelled_private(self) -> list[PrivateField]:
        found = []
        for number, table in enumerate(self.tables):
            for column, kind in _private_columns(table.headings):
                if leaves := list(filter(self.text_of, self._cells(number, [column]))):
                    path = self.path_of(leaves[0])
                    found.append(PrivateField(leaves[0], f"labelled as {kind}", path, leaves))
        return found

    def typed(self, cell: Cell) -> str:
        return self.tables[cell.table].rows[cell.row][cell.column]

    def text_of(self, leaf: Node) -> str:
        return " ".join(cells.clean(self.typed(leaf)).split())

    def path_of(self, node: Node) -> str:
        table = self.tables[node.table]
        heading = " ".join(table.headings[node.column].split())
        return f"{alias_of(table.table)}.{heading}" if node.table else heading

    @property
    def columns(self) -> list[str]:
        return [" ".join(heading.split()) for heading in self.tables[0].headings if heading]

    def replace(self, leaf: Node, text: str, lang: str | None = None) -> None:
        self.tables[leaf.table].rows[leaf.row][leaf.column] = text

    def _delete(self, node: Node) -> None:
        self.replace(node, "")

    def serialize(self) -> bytes:
        """`<row><cell name="Title">…</cell><joined name="images"><row>…`"""
        root = _row_element(self.tables[0].headings, self.tables[0].rows[0])
        for alias, number in self._aliases.items():
            table = self.tables[number]
            rows = (_row_element(table.headings, row) for row in table.rows)
            etree.SubElement(root, "joined", name=cells.clean(alias)).extend(rows)
        return etree.tostring(root, encoding="UTF-8")

    def place(self, node: Node) -> Place:
        return place_of(self.tables[node.table].headings, node.column, self.source.line)

    def place_at(self, path: str) -> Place:
        if columns := self._own_columns.get(plain(path)):
            return place_of(self.tables[0].headings, columns[0], self.source.line)
        return Place(path or None, self.source.line)

    def tidied(self, value: Value, target: str, path: str) -> Value:
        text = value.text
        if _ZERO.fullmatch(text) and (target == "dcterms:extent" or _DATES.fullmatch(target)):
            text = ""
        elif _DATES.fullmatch(target):
            text, doubt = cells.day(text, self._date_order)
            if doubt:
                self._doubt_date(text, doubt, path)
        elif target == "dcterms:extent" or target.startswith("wgs84"):
            text = cells.with_decimal_point(text, has_thousands=target == "dcterms:extent")
        return value if text is value.text else value._replace(text=text)

    def _doubt_date(self, text: str, doubt: str, path: str) -> None:
        cause, why = {
            "order": (causes.DATE_ORDER, "could have the day or the month first"),
            "century": (causes.DATE_UNCLEAR, "has no century"),
            "serial": (causes.DATE_UNCLEAR, "may be Excel's count of days"),
        }[doubt]
        self._note(
            path, cause(f"{text!r} {why}, so it stays as it was typed.", self.place_at(path))
        )

    def _note(self, path: str, finding: Finding) -> None:
        if (finding.code, path) not in self._noted:
            self._noted.add((finding.code, path))
            self.findings.append(finding)


@lru_cache(maxsize=256)
def _private_columns(headings: Headings) -> list[tuple[int, str]]:
    kinds = (kind_of_label(heading, of_note=True) for heading in headings)
    return [(column, kind) for column, kind in enumerate(kinds) if kind]


def place_of(headings: Headings, column: int, line: int) -> Place:
    heading = " ".join(cells.clean(headings[column]).split()).encode(errors="replace").decode()
    return Place(f"{heading} (column {letters(column)})", line)


def _row_element(headings: Headings, row: Cells) -> etree._Element:
    element = etree.Element("row")
    for heading, cell in zip(headings, row, strict=False):
        for text in cells.values(cell):
            etree.SubElement(element, "cell", name=cells.clean(heading)).text = text
    return element
