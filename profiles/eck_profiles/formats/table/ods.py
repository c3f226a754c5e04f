"""OpenDocument spreadsheets. A cell is read as it is shown, and a date in ISO form."""

import re
from collections.abc import Iterator
from itertools import groupby

from lxml import etree

from eck_profiles.formats.files.inputs import Input
from eck_profiles.formats.table.hyperlinks import Hyperlink
from eck_profiles.formats.table.sheets import Line, Sheet
from eck_profiles.formats.table.workbooks import MOST_COLUMNS, damage_reported, elements, opened

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_HREF = "{http://www.w3.org/1999/xlink}href"
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_MOST_ROWS = 1 << 20
_PADDED = re.compile(r"[^\d.,]*\d+")


def sheets(source: Input) -> Iterator[Sheet]:
    with opened(source) as archive:
        hidden_styles: set[str | None] = set()

        def rows() -> Iterator[etree._Element]:
            for element in elements(archive, "content.xml", "table-row", "style"):
                if element.tag == f"{_TABLE}table-row":
                    yield element
                elif element.find(f"*[@{_TABLE}display='false']") is not None:
                    hidden_styles.add(element.get(f"{_STYLE}name"))

        for (name, style), own in groupby(rows(), _sheet_of):
            yield Sheet.of("ods", name, _lines(own), hidden=style in hidden_styles)


def _sheet_of(row: etree._Element) -> tuple[str, str]:
    for table in row.iterancestors(f"{_TABLE}table"):
        return table.get(f"{_TABLE}name", ""), table.get(f"{_TABLE}style-name", "")
    return "", ""


def _lines(rows: Iterator[etree._Element]) -> Iterator[Line]:
    number = 1
    with damage_reported():
        for row in rows:
            cells, times = _cells(row), int(row.get(f"{_TABLE}number-rows-repeated", 1))
            for repeat in range(min(times, _MOST_ROWS - number) if cells else 0):
                yield Line(number + repeat, cells)
            number += times


def _cells(row: etree._Element) -> list[str]:
    cells: list[str] = []
    column = 0
    for cell in row:
        times = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if column + times <= MOST_COLUMNS and (text := _shown(cell)):
            cells += [""] * (column - len(cells)) + [text] * times
        column += times
    return cells


def _shown(cell: etree._Element) -> str:
    if moment := cell.get(f"{_OFFICE}date-value"):
        shown = "".join(cell.itertext()).strip()
        return shown if shown == moment[:4] else moment.removesuffix("T00:00:00").replace("T", " ")
    text = "\n".join(map(_text, cell.iterchildren(f"{_TEXT}p")))
    if cell.get(f"{_OFFICE}value-type") == "float":
        return _number(cell.get(f"{_OFFICE}value", text), text)
    for link in cell.iterfind(f"{_TEXT}p/{_TEXT}a"):
        if _text(link) == text:
            return Hyperlink.of(text, link.get(_HREF, ""))
    return text or cell.get(f"{_OFFICE}string-value", "")


def _number(value: str, shown: str) -> str:
    """The value, with the zeros that its format adds but without the user's decimal comma."""
    pointed = shown.replace(",", ".")
    if _PADDED.fullmatch(shown) and shown.endswith(value):
        return shown
    return pointed if "." in value and pointed.strip("0") == value.strip("0") else value


def _text(element: etree._Element) -> str:
    inner = (_SPACES.get(str(child.tag)) or _text(child) for child in element)
    tails = (child.tail or "" for child in element)
    return (element.text or "") + "".join(map(str.__add__, inner, tails))
