"""Rows of text with commas, semicolons or tabs between the cells."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, count, islice
from typing import NamedTuple

from eck_profiles.formats.files import causes as file_causes
from eck_profiles.formats.files import companions
from eck_profiles.formats.files.inputs import Input
from eck_profiles.formats.table import causes
from eck_profiles.formats.table.row import Cells
from eck_profiles.formats.table.sheets import Line, Sheet, heading_row, known_headings
from eck_profiles.model.findings import Place
from eck_shared import charsets

_LONGEST_LINE = 10**7
_SEPARATORS = ",;\t|"
_SEP_LINE = re.compile(r'\ufeff*"?sep=(.)"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_JSON = re.compile(r'\s*(?:\{\s*"|\[\s*[\[{"])')

csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_LINE))


class _Fit(NamedTuple):
    """How well a separator explains the start of a file. The greater, the better."""

    known_headings: int
    even_rows: float
    columns: int
    separator: str


def is_table(name: str, start: str) -> bool:
    """Prose has commas too, so a file that is named like a document needs known headings."""
    if len(_BINARY.findall(start)) * 100 > len(start) or _JSON.match(start):
        return False
    fit = _best_fit(start)
    if fit is None:
        return False
    if companions.is_document(name) or companions.is_media(name, b""):
        return fit.known_headings >= 2 and fit.even_rows >= 0.8
    return fit.known_headings >= 2 or fit.even_rows >= 0.6


def sheets(source: Input) -> Iterator[Sheet]:
    fit = _best_fit(source.start())
    codec, certain = charsets.detect(source.head, iter(partial(source.stream.read, 1 << 20), b""))
    source.stream.seek(0)
    if not certain:
        codec = source.options.code_page or codec
    errors = "replace" if codec.startswith(("utf-16", "utf-32")) else "surrogateescape"
    text = io.TextIOWrapper(source.stream, codec, errors, newline=None)
    try:
        text_lines: Iterator[str] = iter(partial(text.readline, _LONGEST_LINE), "")
        first = next(text_lines, "").lstrip("\ufeff")
        text_lines = text_lines if _SEP_LINE.match(first) else chain([first], text_lines)
        rows = lines(text_lines, fit.separator if fit else ",")
        yield Sheet.of("csv", None, rows, encoding=None if certain else codec)
    finally:
        if not source.stream.closed:
            text.detach()  # the stream is its owner's to close


def _best_fit(start: str) -> _Fit | None:
    declared = _SEP_LINE.match(start)
    text = start[declared.end() :] if declared else start
    fits = (_fit(text, each) for each in (declared[1] if declared else _SEPARATORS) if each in text)
    return max(filter(None, fits), default=None)


def _fit(start: str, separator: str) -> _Fit | None:
    found = lines(io.StringIO(start, newline=None), separator)
    rows = list(islice((line.cells for line in found if any(map(str.strip, line.cells))), 30))
    index = None if separator in '"\r\n' else heading_row(rows)
    if index is None:
        return None
    columns, below = len(rows[index]), rows[index + 1 :]
    even = sum(len(cells) == columns for cells in below) / len(below) if below else 0
    known = known_headings(rows[index]) if even or not below[2:] else 0
    return _Fit(known, even, columns, separator)


def lines(text_lines: Iterable[str], separator: str) -> Iterator[Line]:
    """An unclosed quotation mark costs one row: the lines that it swallowed are read again."""
    unread, again, taken = iter(text_lines), deque[str](), list[str]()

    def feed() -> Iterator[str]:
        while line := again.popleft() if again else next(unread, ""):
            taken.append(line)
            yield line

    parse = partial(csv.reader, delimiter=separator, skipinitialspace=separator != " ", strict=True)
    if separator == '"':
        return
    reader = parse(feed())
    for number in count(1):
        taken.clear()
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            line, used = _parse_leniently(number, taken, separator)
            again.extendleft(reversed(taken[used:]))
            reader = parse(feed())
            yield line
        else:
            too_long = len(taken[0]) == _LONGEST_LINE
            fault = file_causes.OVER_LIMIT(at=Place(line=number)) if too_long else None
            yield Line(number, cells, fault)


def _parse_leniently(number: int, taken: list[str], separator: str) -> tuple[Line, int]:
    """A row with padding or text after a closing quotation mark, and how many lines it has."""
    whole = "".join(taken).rstrip("\n")
    mark = re.escape(separator)
    padded = rf' *"((?:[^"]|"")*+)" *(?={mark}|\Z)'
    begun = rf' *"[^"\n{mark}]*"[^\n{mark}]*|(?! *")[^\n{mark}]*'
    cell = re.compile(rf"(?:{padded}|({begun}))({mark}|\Z)")
    cells: Cells = []
    position = 0
    while match := cell.match(whole, position):
        cells.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        position = match.end()
        if not match[3]:
            return Line(number, cells), len(taken)
    fault = causes.OPEN_QUOTE(at=Place(line=number))
    return Line(number, taken[0].rstrip("\n").split(separator), fault), 1
