"""Cuts spreadsheets into records, each with the rows that other tables hold for it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

from eck_profiles.formats.files import causes as file_causes
from eck_profiles.formats.files.inputs import Export, Input, unreadable
from eck_profiles.formats.table import causes, delimited, joins, ods, workbooks, xlsx
from eck_profiles.formats.table.headings import KEY, recognised
from eck_profiles.formats.table.row import FORMATS, Row, letters, positions, table_name
from eck_profiles.formats.table.sheets import DamagedError, Line, Sheet, known_headings
from eck_profiles.model import Options, SourceRecord
from eck_profiles.model.findings import Finding, Place
from eck_profiles.values.text import plain

Records = Iterator[SourceRecord]

_OLD_OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def detect(source: Input) -> bool:
    if source.head.startswith(b"PK\x03\x04"):
        return workbooks.kind_of(source) is not None
    return source.head.startswith(_OLD_OFFICE) or delimited.is_table(source.name, source.start())


def _sheets(source: Input) -> Iterator[tuple[str, Sheet]]:
    """Each sheet with its name in reports: `book.xlsx` for the first, then `book.xlsx [Images]`."""
    kind = workbooks.kind_of(source)
    if source.head.startswith(_OLD_OFFICE):
        return
    read = {"xlsx": xlsx.sheets, "ods": ods.sheets, None: delimited.sheets}[kind]
    for index, sheet in enumerate(read(source)):
        yield f"{source.name} [{sheet.name}]" if index else source.name, sheet


class Spreadsheets:
    """Those of one run or upload. At the first, all their headings are read, to plan the joins."""

    def __init__(self, options: Options, export: Export) -> None:
        self._options, self._export = options, export

    def split(self, source: Input) -> Records:
        if source.head.startswith(_OLD_OFFICE):
            yield unreadable(source.name, causes.OLD_WORKBOOK)
            return
        try:
            yield from self._records(source)
        except DamagedError as error:
            yield unreadable(source.name, causes.BROKEN_WORKBOOK, f"It cannot be read: {error}")

    def _records(self, source: Input) -> Records:
        joined_files = {link.table.file for link in self._joined.links}
        is_companion, found = True, False
        for file, sheet in _sheets(source):
            if file in joined_files:
                faulty = (line for line in sheet.lines if _is_broken(sheet, line))
                yield from (_broken_join(file, sheet, line) for line in faulty)
                continue
            is_companion = False
            for line in sheet.lines if file not in self._unread else ():
                record = self._record(file, sheet, line)
                if not found:  # what is true of the whole file is said once
                    notes = (*self._left_out(source.name), *self._unused_rows())
                    record = replace(record, findings=(*record.findings, *notes))
                yield record
                found = True
        if is_companion or (source.name in joined_files and not found):
            self._export.companions += 1
        elif not found:
            wanted = self._options.sheet
            where = f"No sheet named {wanted!r} has" if wanted else "It has no"
            yield unreadable(source.name, file_causes.NO_RECORDS, f"{where} rows under headings.")

    def _record(self, file: str, sheet: Sheet, line: Line) -> SourceRecord:
        headings, cells = sheet.headings, line.cells
        faults = _faults(sheet, line)
        if len(cells) > len(headings) and any(map(str.strip, cells[len(headings) :])):
            headings += tuple(f"Column {letters(n)}" for n in range(len(headings), len(cells)))
        cells = cells[: len(headings)] + [""] * (len(headings) - len(cells))
        row = Row(headings, cells, self._joined.of(headings, cells), sheet.encoding)
        return SourceRecord(sheet.format, row.to_bytes(), file, line.number, faults)

    @cached_property
    def _all_sheets(self) -> list[tuple[str, Sheet, joins.Table]]:
        found = []

        def collect(source: Input, file: str, sheet: Sheet) -> None:
            own = [table_name(source.name)] if file == source.name else []
            names = (*own, *([table_name(sheet.name)] if sheet.name else []))
            if sheet.headings:
                bare = replace(sheet, lines=iter(()))
                found.append((source.name, bare, joins.Table(file, names, sheet.headings)))

        self._for_each_sheet(collect)
        return found

    @cached_property
    def _joined(self) -> joins.JoinedRows:
        visible = [table for _, sheet, table in self._all_sheets if not sheet.hidden]
        links = joins.plan(visible, self._options.joins)
        rows, files = joins.JoinedRows(links), {link.table.file for link in links}

        def load(_source: Input, file: str, sheet: Sheet) -> None:
            if file in files:
                whole = (line for line in sheet.lines if not _is_broken(sheet, line))
                rows.load(file, whole, sheet.encoding)

        def mark_used(_source: Input, file: str, sheet: Sheet) -> None:
            if file not in files:
                rows.mark_used(sheet.headings, sheet.lines)

        if links:
            self._for_each_sheet(load)
            self._for_each_sheet(mark_used)
        return rows

    @cached_property
    def _unread(self) -> dict[str, tuple[str, str]]:
        """The sheets that are neither records nor joined: their workbooks and their names."""
        joined = {link.table for link in self._joined.links}
        books: dict[str, list[tuple[Sheet, joins.Table]]] = {}
        for book, sheet, table in self._all_sheets:
            if sheet.name is not None and table not in joined:
                books.setdefault(book, []).append((sheet, table))
        unread: dict[str, tuple[str, str]] = {}
        for book, own in books.items():
            chosen = self._chosen([sheet for sheet, _ in own])
            unread |= {t.file: (book, str(s.name)) for s, t in own if s.name not in chosen}
        return unread

    def _chosen(self, sheets: list[Sheet]) -> list[str | None]:
        if wanted := self._options.sheet:
            return [sheet.name for sheet in sheets if plain(str(sheet.name)) == plain(wanted)]
        visible = [sheet for sheet in sheets if not sheet.hidden]
        chosen = [sheet for sheet in visible if self._lists_objects(sheet)]
        chosen = chosen or sorted(visible, key=lambda sheet: -len(sheet.headings))[:1]
        return [
            sheet.name for sheet in visible if any(sheet.headings == c.headings for c in chosen)
        ]

    def _lists_objects(self, sheet: Sheet) -> bool:
        options = self._options
        if key := options.id_from or options.key_rule:
            return plain(key) in positions(sheet.headings)
        has_key = any(found and found.holds == KEY for found in map(recognised, sheet.headings))
        return has_key and known_headings(sheet.headings) > 1

    def _left_out(self, book: str) -> tuple[Finding, ...]:
        names = [repr(name) for own, name in self._unread.values() if own == book]
        if not names or self._options.sheet:
            return ()
        return (causes.SHEET_LEFT_OUT(f"{book}: these sheets are not read: {', '.join(names)}."),)

    def _unused_rows(self) -> Iterator[Finding]:
        for link, count, first in self._joined.unused():
            yield causes.ROWS_UNJOINED(
                f"{link.table.file} is joined by {link.theirs!r}. Rows of it that belong to no "
                f"record, and are not used: {count:,}, from row {first}."
            )

    def _for_each_sheet(self, look: Callable[[Input, str, Sheet], None]) -> None:
        def each(source: Input) -> None:
            try:
                for file, sheet in _sheets(source):
                    look(source, file, sheet)
            except DamagedError:
                pass  # it is reported when its turn comes

        self._export.revisit(FORMATS[0], each)


def _faults(sheet: Sheet, line: Line) -> tuple[Finding, ...]:
    if line.fault:
        return (line.fault,)
    have, expected = len(line.cells), len(sheet.headings)
    if sheet.format != "csv" or have == expected:  # only in CSV can a separator shift cells
        return ()
    counts = f"The row has {have} cells, and there are {expected} headings."
    if have < expected:
        return (causes.SHORT_ROW(counts, Place(line=line.number)),)
    return (causes.LONG_ROW(counts, Place(f"column {letters(expected)}", line.number)),)


def _is_broken(sheet: Sheet, line: Line) -> bool:
    return any(fault.code != causes.SHORT_ROW.code for fault in _faults(sheet, line))


def _broken_join(file: str, sheet: Sheet, line: Line) -> SourceRecord:
    why = causes.OPEN_QUOTE if line.fault else causes.LONG_ROW
    return unreadable(file, why, line=line.number)
