"""A row as rules see it: a source is a column's heading, or `table.heading` in a joined table."""

import re
from collections.abc import Mapping, Sequence
from copy import copy
from typing import Self

from lxml import etree

from eck_profiles.documents.xml import Source
from eck_profiles.formats.table import causes, cells
from eck_profiles.formats.table.row import Cells, Headings, Joined, Row, letters, positions
from eck_profiles.model.builder import literal
from eck_profiles.model.edm import Value
from eck_profiles.model.findings import Finding, Place
from eck_profiles.values.text import plain

_DATES = re.compile(r"dc:date|dcterms:(created|issued|temporal)|edm:(begin|end)|rdaGr2:date.*")
_ZERO = re.compile(r"0[0.,/-]*")  # what databases export for a size or a date that nobody entered


class RowSource(Source):
    def __init__(self, row: Row, tables: Mapping[str, Joined], line: int, order: str | None):
        self._row, self._tables, self._line, self._date_order = row, tables, line, order
        self._columns = positions(row.headings)
        self._piece: tuple[str, str] | None = None  # inside EACH over a cell: column and item
        self.findings: dict[tuple[str, str], Finding] = {}

    def at(self, path: str) -> list[Value] | None:
        name = plain(path)
        if self._piece and name in (".", self._piece[0]):
            return [literal(self._piece[1], None, self._line)]
        if columns := self._columns.get(name):
            return self._values(path, [self._row.cells], columns)
        if found := self._joined_column(name):
            return self._values(path, found[0].rows, found[1])
        return None

    def each(self, path: str) -> Sequence[Source] | None:
        name = plain(path)
        if table := self._tables.get(name):
            singles = ({name: table._replace(rows=[row])} for row in table.rows)
            return [self._confined({**self._tables, **single}, self._piece) for single in singles]
        values = self.at(path)
        if values is None:
            return None
        pieces = [piece for value in values for piece in cells.pieces(value.text)]
        return [self._confined(self._tables, (name, piece)) for piece in pieces]

    def place(self, path: str) -> Place:
        if columns := self._columns.get(plain(path)):
            return place_of(self._row.headings, columns[0], self._line)
        return Place(path or None, self._line)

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

    def as_xml(self) -> etree._Element:
        """For a stylesheet: `<row><cell name="Title">…</cell><joined name="images"><row>…`."""
        root = _row_element(self._row.headings, self._row.cells)
        for name, table in self._tables.items():
            rows = (_row_element(table.headings, row) for row in table.rows)
            etree.SubElement(root, "joined", name=cells.clean(name)).extend(rows)
        return root

    def _confined(self, tables: Mapping[str, Joined], piece: tuple[str, str] | None) -> Self:
        part = copy(self)
        part._tables, part._piece = tables, piece
        return part

    def _joined_column(self, name: str) -> tuple[Joined, list[int]] | None:
        for alias, table in self._tables.items():
            heading = name[len(alias) + 1 :].strip() if name.startswith(f"{alias}.") else ""
            if columns := positions(table.headings).get(heading):
                return table, columns
        return None

    def _values(self, path: str, rows: list[Cells], columns: list[int]) -> list[Value]:
        found = []
        for cell in [row[column] for row in rows for column in columns if column < len(row)]:
            for text in cells.values(cell) if cell else ():
                if text in cells.ERRORS:
                    self._note(
                        path, causes.FORMULA_ERROR(f"The cell holds {text}.", self.place(path))
                    )
                else:
                    found.append(literal(text, None, self._line))
        return found

    def _doubt_date(self, text: str, doubt: str, path: str) -> None:
        cause, why = {
            "order": (causes.DATE_ORDER, "could have the day or the month first"),
            "century": (causes.DATE_UNCLEAR, "has no century"),
            "serial": (causes.DATE_UNCLEAR, "may be Excel's count of days"),
        }[doubt]
        self._note(path, cause(f"{text!r} {why}, so it stays as it was typed.", self.place(path)))

    def _note(self, path: str, finding: Finding) -> None:
        self.findings.setdefault((finding.code, path), finding)


def place_of(headings: Headings, column: int, line: int) -> Place:
    heading = " ".join(cells.clean(headings[column]).split()).encode(errors="replace").decode()
    return Place(f"{heading} (column {letters(column)})", line)


def _row_element(headings: Headings, row: Cells) -> etree._Element:
    element = etree.Element("row")
    for heading, cell in zip(headings, row, strict=False):
        for text in cells.values(cell):
            etree.SubElement(element, "cell", name=cells.clean(heading)).text = text
    return element
