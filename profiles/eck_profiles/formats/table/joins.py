"""Which tables of an input belong to another's rows, and their rows by key, on disk."""

import marshal
import re
import sqlite3
import weakref
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from typing import NamedTuple

from eck_profiles.formats.table import cells
from eck_profiles.formats.table.headings import KEY, is_about_others, recognised
from eck_profiles.formats.table.row import Headings, Joined, positions, table_name
from eck_profiles.formats.table.sheets import Line
from eck_profiles.model.options import Join
from eck_profiles.values.text import plain

_NOT_DESCRIPTIVE = {KEY, "edm:rights", "dc:rights", "edm:isShownAt", "edm:dataProvider", "role"}
_OF_FILES = {"edm:isShownBy", "edm:object", "image credit"}
_OF_FILES_TOO = {"dc:description", "dc:creator", "dcterms:created"}
_OF_PEOPLE = {"role", "born", "died"}
_NAMES_OBJECTS = {"dc:title", "object name", "dc:type", "dcterms:medium", "dc:description"}
_ORDER = re.compile(r"(sort|display|ranking)[ _]?order|rank|sequence|reihenfolge|ordre|volgorde")
_SPACING = re.compile(r"[\s_.-]")


class Table(NamedTuple):
    file: str  # with the sheet's name, if the workbook has several
    names: tuple[str, ...]  # what a JOIN may call it; the first is stored
    headings: Headings


@dataclass(frozen=True)
class Link:
    table: Table
    ours: str
    theirs: str
    name: str


def plan(tables: Sequence[Table], joins: Sequence[Join]) -> list[Link]:
    """The joins that rules ask for, and then those that the headings of the others show."""
    links = [
        Link(table, join.ours, join.theirs, table_name(join.table))
        for join in joins
        for table in tables
        if table_name(join.table) in table.names and plain(join.theirs) in positions(table.headings)
    ]
    rest = [table for table in tables if all(link.table != table for link in links)]
    if len({table.headings for table in rest}) > 1:
        main = max(rest, key=_rank_as_main_table)
        for table in rest:
            if _adds_to(main, table) and (columns := _shared_key(main.headings, table.headings)):
                links.append(Link(table, *columns, table.names[0]))
    return list(dict.fromkeys(links))


def _meanings(headings: Headings) -> set[str]:
    return {found.holds for found in map(recognised, headings) if found}


def _subjects(headings: Headings) -> set[str]:
    """What the table says of objects. A date in a table of files or people is about those."""
    meanings = _meanings(headings)
    if "dc:creator" in meanings and meanings & _OF_PEOPLE and not meanings & _NAMES_OBJECTS:
        return set()
    return meanings - _NOT_DESCRIPTIVE - (_OF_FILES_TOO if "edm:isShownBy" in meanings else set())


def _rank_as_main_table(table: Table) -> tuple[bool, int]:
    count = len(_subjects(table.headings) - _OF_FILES - {"latitude", "longitude"})
    return count > 1 and not is_about_others(table.names[0]), count


def _adds_to(main: Table, other: Table) -> bool:
    """Two lists of objects say the same things. A table of images or makers says other things.

    One of loans or publications has titles and dates too, so it is told by its name.
    """
    if other.headings == main.headings:
        return False
    if is_about_others(other.names[0]):
        return True
    repeated = _subjects(main.headings) & _subjects(other.headings)
    return bool(_meanings(other.headings) - {KEY}) and not repeated


def _shared_key(main: Headings, other: Headings) -> tuple[str, str] | None:
    """Our heading and theirs. A bare `id` is each table's own, so it joins nothing."""
    keys = [(found, name) for name in main if (found := recognised(name)) and found.holds == KEY]
    for _, ours in sorted(keys):
        if plain(ours) == "id":
            continue
        if plain(ours) in positions(other):
            return ours, ours
        for theirs in other:
            if _SPACING.sub("", plain(ours)) == _SPACING.sub("", plain(theirs)):
                return ours, theirs
    return None


class JoinedRows:
    def __init__(self, links: Sequence[Link]) -> None:
        self.links = links
        self._encodings: dict[int, str | None] = {}
        self._file = sqlite3.connect("", check_same_thread=False)
        self._file.execute("CREATE TABLE rows (link, key, line, cells, used)")
        self._file.execute("CREATE INDEX by_key ON rows (link, key)")
        weakref.finalize(self, self._file.close)

    def load(self, file: str, lines: Iterable[Line], encoding: str | None) -> None:
        own = {n: link for n, link in enumerate(self.links) if link.table.file == file}
        self._encodings |= dict.fromkeys(own, encoding)
        rows = (
            (number, key, line.number, marshal.dumps(line.cells))
            for line in lines
            for number, link in own.items()
            for key in [_key(link.table.headings, line.cells, link.theirs) or None]
        )
        self._file.executemany("INSERT INTO rows VALUES (?, ?, ?, ?, 0)", rows)

    def mark_used(self, headings: Headings, lines: Iterable[Line]) -> None:
        """Note which joined rows these records have."""
        own = self._links_from(headings)
        keys = ((n, _key(headings, line.cells, link.ours)) for line in lines for n, link in own)
        self._file.executemany("UPDATE rows SET used = 1 WHERE link = ? AND key = ?", keys)

    def unused(self) -> list[tuple[Link, int, int]]:
        """For each table with rows that belong to no record: how many, and the first."""
        query = "SELECT link, count(*), min(line) FROM rows WHERE NOT used GROUP BY link"
        return [(self.links[n], count, first) for n, count, first in self._file.execute(query)]

    def of(self, headings: Headings, row: list[str]) -> list[Joined]:
        query = "SELECT cells FROM rows WHERE link = ? AND key = ? ORDER BY rowid"
        joined = []
        for number, link in self._links_from(headings):
            found = self._file.execute(query, (number, _key(headings, row, link.ours)))
            rows = _in_order(link.table.headings, [marshal.loads(row) for (row,) in found])
            about = link.name, link.ours, link.theirs, link.table.headings
            joined.append(Joined(*about, rows, self._encodings.get(number)))
        return joined

    def _links_from(self, headings: Headings) -> list[tuple[int, Link]]:
        return [(n, k) for n, k in enumerate(self.links) if plain(k.ours) in positions(headings)]


@lru_cache(maxsize=256)
def _ranking_column(headings: Headings) -> int | None:
    return next((n for n, name in enumerate(headings) if _ORDER.fullmatch(plain(name))), None)


def _in_order(headings: Headings, rows: list[list[str]]) -> list[list[str]]:
    """The first image is the one that Europeana shows, so a column that ranks the rows counts."""
    column = _ranking_column(headings)
    if column is None:
        return rows

    def rank(row: list[str]) -> float:
        text = row[column].strip() if column < len(row) else ""
        return float(text) if text.isdecimal() else inf

    return sorted(rows, key=rank)


def _key(headings: Headings, row: list[str], column: str) -> bytes:
    index = positions(headings)[plain(column)][0]
    return cells.clean(row[index]).encode(errors="surrogatepass") if index < len(row) else b""
