"""Excel workbooks. A number is read as its format shows it: as a date, or with leading zeros.

Libraries hold a workbook's shared strings in memory, and those grow with the rows.
"""

import posixpath
import re
import sqlite3
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from lxml import etree

from eck_profiles.formats.files.inputs import Input
from eck_profiles.formats.table import workbooks
from eck_profiles.formats.table.hyperlinks import Hyperlink
from eck_profiles.formats.table.sheets import Line, Sheet
from eck_profiles.formats.table.workbooks import attributes, elements

# The built-in formats that matter here, by number (ECMA-376, 18.8.30).
_FORMATS = {"1": "0", "2": "0.00", "9": "0%", "10": "0.00%", "17": "mmm-yy"}
_FORMATS |= dict.fromkeys(map(str, (14, 15, 16, 22, *range(27, 32), *range(50, 59))), "d-m-yy")
_FORMATS |= dict.fromkeys(("18", "19", "20", "21", "45", "46", "47"), "h:mm:ss")
_NOT_CODE = re.compile(r'"[^"]*"|\\.|\[[^\]]{2,}\]|_.|general', re.IGNORECASE)
_PADDED = re.compile(r'(?:"([^"]*)")?(0+)(?:\.(0+))?')
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_LINK_FORMULA = re.compile(r'HYPERLINK\("([^"]+)"\s*[,;)]', re.IGNORECASE)
_LINK_TABLES = """
    DROP TABLE IF EXISTS targets; CREATE TABLE targets (id PRIMARY KEY, target);
    DROP TABLE IF EXISTS links; CREATE TABLE links (cell PRIMARY KEY, id, fragment);
"""


def sheets(source: Input) -> Iterator[Sheet]:
    with workbooks.opened(source) as archive, closing(sqlite3.connect("")) as db:
        workbook = _Workbook(archive, db)
        for name, member, hidden in workbook.sheets:
            yield Sheet.of("xlsx", name, workbook.lines(member), hidden=hidden)


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, db: sqlite3.Connection) -> None:
        self._archive, self._db = archive, db
        links = list(self._listed("xl/_rels/workbook.xml.rels", "Relationship"))
        members = {link["Id"]: _member(link["Target"]) for link in links}
        by_kind = {link["Type"].rpartition("/")[2]: members[link["Id"]] for link in links}
        parts = list(self._listed("xl/workbook.xml", "sheet", "workbookPr"))
        self._from_1904 = any(part.get("date1904") in ("1", "true") for part in parts)
        self.sheets = [
            (part["name"], members[part["id"]], part.get("state", "visible") != "visible")
            for part in parts
            if "sheetId" in part
        ]
        self._formats = self._read_formats(by_kind["styles"]) if "styles" in by_kind else {}
        db.execute("CREATE TABLE strings (number INTEGER PRIMARY KEY, text)")
        if (member := by_kind.get("sharedStrings", "")) in archive.namelist():
            texts = map(_text, elements(archive, member, "si"))
            db.executemany("INSERT INTO strings VALUES (?, ?)", enumerate(texts))

    def _listed(self, member: str, *names: str) -> Iterator[dict[str, str]]:
        return map(attributes, elements(self._archive, member, *names))

    def _read_formats(self, member: str) -> dict[str, str]:
        """The number format of each style."""
        codes, styles = dict(_FORMATS), list[str]()
        for group in elements(self._archive, member, "numFmts", "cellXfs"):
            for each in map(attributes, group.iterchildren(etree.Element)):
                if "formatCode" in each:
                    codes[each["numFmtId"]] = each["formatCode"]
                else:
                    styles.append(each.get("numFmtId", "0"))
        return {str(index): codes.get(style, "") for index, style in enumerate(styles)}

    def lines(self, member: str) -> Iterator[Line]:
        number = 0
        with workbooks.damage_reported():
            has_links = self._read_links(member)
            for row in elements(self._archive, member, "row"):
                number, column = int(row.get("r") or number + 1), -1
                cells: list[str] = []
                for cell in row.iterchildren("{*}c"):
                    address = cell.get("r", "").rstrip("0123456789")
                    column = _column(address) if address else column + 1
                    if len(cell) and (text := self._shown(cell)):
                        if has_links:
                            text = self._linked(cell.get("r", ""), text)
                        cells += [""] * (column - len(cells)) + [text]
                yield Line(number, cells)

    def _read_links(self, member: str) -> bool:
        """A sheet lists its links after its rows, and their addresses in another file."""
        folder, name = posixpath.split(member)
        if (relations := f"{folder}/_rels/{name}.rels") not in self._archive.namelist():
            return False
        self._db.executescript(_LINK_TABLES)
        listed = self._listed(relations, "Relationship")
        targets = ((r["Id"], r["Target"]) for r in listed if r["Type"].endswith("/hyperlink"))
        if self._db.executemany("REPLACE INTO targets VALUES (?, ?)", targets).rowcount < 1:
            return False
        links = self._listed(member, "row", "hyperlink")  # rows too, so that they are freed
        places = ((a["ref"], a["id"], a.get("location")) for a in links if "id" in a)
        self._db.executemany("REPLACE INTO links VALUES (?, ?, ?)", places)
        return True

    def _linked(self, cell: str, text: str) -> str:
        query = "SELECT target, fragment FROM links JOIN targets USING (id) WHERE cell = ?"
        for target, fragment in self._db.execute(query, (cell,)).fetchall():
            return Hyperlink.of(text, f"{target}#{fragment}" if fragment else target)
        return text

    def _shown(self, cell: etree._Element) -> str:
        if cell.get("t") == "inlineStr":
            return _text(cell)
        value, link = "", None
        for child in cell:
            if str(child.tag).endswith("v"):
                value = child.text or ""
            else:
                link = _LINK_FORMULA.match(child.text or "")
        text = self._formatted(cell, value)
        return Hyperlink.of(text, link[1], is_formula=True) if link else text

    def _formatted(self, cell: etree._Element, value: str) -> str:
        kind = cell.get("t", "n")
        if not value:
            return ""
        if kind == "s":
            query = "SELECT text FROM strings WHERE number = ?"
            return str(self._db.execute(query, (int(value),)).fetchall()[0][0])
        if kind == "n":
            return _number(float(value), self._formats.get(cell.get("s", "0"), ""), self._from_1904)
        return ("FALSE", "TRUE")[value == "1"] if kind == "b" else value.removesuffix("T00:00:00")


def _member(target: str) -> str:
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _text(string: etree._Element) -> str:
    """Without the phonetic guides that Excel adds to Japanese text."""
    etree.strip_elements(string, "{*}rPh")
    text = "".join([run.text or "" for run in string.iter("{*}t")])
    return _ESCAPED.sub(_unescaped, text) if "_x" in text else text


def _unescaped(match: re.Match[str]) -> str:
    code = int(match[1], 16)
    return match[0] if 0xD800 <= code <= 0xDFFF else chr(code)


@lru_cache(maxsize=1024)
def _column(address: str) -> int:
    column = sum(26**power * (int(c, 36) - 9) for power, c in enumerate(reversed(address))) - 1
    if not 0 <= column < workbooks.MOST_COLUMNS:
        raise ValueError(f"there is no column {address}")
    return column


def _number(value: float, code: str, from_1904: bool) -> str:
    code = code.partition(";")[0]
    if padded := _PADDED.fullmatch(code):
        prefix, whole, decimals = padded.groups("")
        if round(value, len(decimals)) == value:  # digits are added, never dropped
            width = len(whole) + len(decimals) + bool(decimals)
            return f"{prefix}{value:0{width}.{len(decimals)}f}"
    elif (parts := set(_NOT_CODE.sub("", code).lower()) & set("ydhms")) and 0 <= value < 2958466:
        return _date_or_time(value, parts, from_1904)
    elif code.endswith("%"):
        return f"{value * 100:.15g}%"
    return format(Decimal(f"{value:.15g}"), "f")


def _date_or_time(days: float, parts: set[str], from_1904: bool) -> str:
    seconds = round(days * 86400)
    if not parts & set("yd") and parts != {"m"}:
        return str(timedelta(seconds=seconds))
    # Excel counts a 29 February 1900 that never was.
    start = "1904-01-01" if from_1904 else "1899-12-30" if days >= 60 else "1899-12-31"
    moment = (datetime.fromisoformat(start) + timedelta(seconds=seconds)).isoformat(" ")
    if "d" not in parts:
        return moment[:7] if "m" in parts else moment[:4]
    return moment.removesuffix(" 00:00:00") if "h" in parts else moment[:10]
