"""Which tables of an input belong to another's rows, and their rows by key, on disk."""

import marshal
import sqlite3
import weakref
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eck_profiles.table import cells
from eck_profiles.table.headings import KEY, recognised
from eck_profiles.table.row import Headings, Joined, plain, positions, table_name
from eck_profiles.table.sheets import Line

_NOT_DESCRIPTIVE = {KEY, "edm:rights", "dc:rights", "edm:isShownAt", "edm:dataProvider", "role"}
_OF_FILES = {"edm:isShownBy", "edm:object", "image credit"}
_OF_FILES_TOO = {"dc:description", "dc:creator", "dcterms:created"}


class Join(NamedTuple):
    """A JOIN rule."""

    alias: str
    table: str
    ours: str
    theirs: str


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
        main = max(rest, key=_claim_to_list_objects)
        for table in rest:
            if column := _shared_key(main.headings, table.headings):
                links.append(Link(table, column, column, table.names[0]))
    return list(dict.fromkeys(links))


def _subjects(headings: Headings) -> set[str]:
    return {found.holds for found in map(recognised, headings) if found} - _NOT_DESCRIPTIVE


def _claim_to_list_objects(table: Table) -> int:
    """A table of files may have many columns, but all of them could be about a file."""
    subjects = _subjects(table.headings)
    return len(subjects - _OF_FILES_TOO - _OF_FILES if "edm:isShownBy" in subjects else subjects)


def _shared_key(main: Headings, other: Headings) -> str | None:
    """Two lists of objects say the same things. A table of images or makers says other things.

    A bare `id` is each table's own, so it joins nothing.
    """
    ours, theirs = _subjects(main), _subjects(other)
    both = ours & theirs - (_OF_FILES_TOO if "edm:isShownBy" in theirs else set())
    if both or not theirs:
        return None
    keys = [
        (found.rank, name) for name in main if (found := recognised(name)) and found.holds == KEY
    ]
    shared = (name for _, name in sorted(keys) if plain(name) in positions(other))
    return next((name for name in shared if plain(name) != "id"), None)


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

    def claim(self, headings: Headings, lines: Iterable[Line]) -> None:
        """Note which joined rows these records have."""
        own = [
            (n, k.ours) for n, k in enumerate(self.links) if plain(k.ours) in positions(headings)
        ]
        keys = ((n, _key(headings, line.cells, column)) for line in lines for n, column in own)
        self._file.executemany("UPDATE rows SET used = 1 WHERE link = ? AND key = ?", keys)

    def unclaimed(self) -> list[tuple[Link, int, int]]:
        """For each table with rows that belong to no record: how many, and the first."""
        query = "SELECT link, count(*), min(line) FROM rows WHERE NOT used GROUP BY link"
        return [(self.links[n], count, first) for n, count, first in self._file.execute(query)]

    def of(self, headings: Headings, row: list[str]) -> list[Joined]:
        query = "SELECT cells FROM rows WHERE link = ? AND key = ? ORDER BY rowid"
        joined = []
        for number, link in enumerate(self.links):
            if plain(link.ours) in positions(headings):
                found = self._file.execute(query, (number, _key(headings, row, link.ours)))
                rows = [marshal.loads(packed) for (packed,) in found]
                about = link.name, link.ours, link.theirs, link.table.headings
                joined.append(Joined(*about, rows, self._encodings.get(number)))
        return joined


def _key(headings: Headings, row: list[str], column: str) -> bytes:
    index = positions(headings)[plain(column)][0]
    return cells.clean(row[index]).encode(errors="surrogatepass") if index < len(row) else b""
