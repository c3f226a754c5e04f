"""A table in a file of any kind: its headings, wherever they start, and its rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple, Self

from eck_profiles.formats.table.headings import recognised
from eck_profiles.formats.table.hyperlinks import resolve_links
from eck_profiles.formats.table.row import Cells, Headings, letters
from eck_profiles.model.findings import Finding

_ROWS_SEARCHED = 30
_LONGEST_HEADING = 200
_NUMBER = re.compile(r"[\d\s.,:/-]+")


class Line(NamedTuple):
    number: int  # as a spreadsheet program shows it
    cells: Cells
    fault: Finding | None = None


class DamagedError(Exception):
    """The rest of a workbook cannot be read."""


@dataclass
class Sheet:
    """`lines` streams from the file: read it once, and before the next sheet's."""

    format: str
    name: str | None  # within a workbook
    headings: Headings
    lines: Iterator[Line]
    hidden: bool = False
    encoding: str | None = None  # if it had to be assumed

    @classmethod
    def of(cls, format: str, name: str | None, lines: Iterator[Line], **details: Any) -> Self:
        """Finds the headings, and leaves out empty rows and repeats of the headings."""
        filled = (line for line in lines if line.fault or any(map(str.strip, line.cells)))
        first = list(islice(filled, _ROWS_SEARCHED))
        index = heading_row([line.cells for line in first])
        if index is None:
            return cls(format, name, (), iter(()), **details)
        typed = first[index].cells
        headings = tuple(
            str(heading).strip(" \t\r\n") or f"Column {letters(column)}"
            for column, heading in enumerate(typed)
        )
        rows = (line for line in chain(first[index + 1 :], filled) if line.cells != typed)
        resolved = (Line(n, resolve_links(headings, cells), fault) for n, cells, fault in rows)
        return cls(format, name, headings, resolved, **details)


def heading_row(rows: Sequence[Cells]) -> int | None:
    """The first row of words that spans the table, unless one near it has more known headings."""
    widths = [sum(bool(cell.strip()) for cell in cells) for cells in rows]
    needed = max(2, 0.6 * max(widths, default=0))
    spanning = next((index for index, width in enumerate(widths) if width >= needed), None)
    if spanning is None:
        return None
    near = range(min(spanning + 4, len(rows)))
    best = max(near, key=lambda index: known_headings(rows[index]))
    if known_headings(rows[best]) > max(1, known_headings(rows[spanning])):
        return best
    return spanning if _could_be_headings(rows[spanning]) else None


def known_headings(cells: Sequence[str]) -> int:
    return len({found for cell in cells if len(cell) < 80 and (found := recognised(cell))})


def _could_be_headings(cells: Cells) -> bool:
    words = [cell for cell in cells if cell.strip() and not _NUMBER.fullmatch(cell)]
    return bool(words) and max(map(len, words)) <= _LONGEST_HEADING
