"""Reads one row: by the user's rules or stylesheet, by the suggested rules, or by both."""

import re
from dataclasses import replace
from functools import lru_cache

from eck_profiles.formats.base import Reading
from eck_profiles.formats.table import causes
from eck_profiles.formats.table.document import RowSource, place_of
from eck_profiles.formats.table.headings import KEY, recognised
from eck_profiles.formats.table.joins import Join
from eck_profiles.formats.table.row import Cells, Headings, Joined, Row, positions, table_name
from eck_profiles.formats.table.suggestion import Layout, alias_of, layout_of, suggestion
from eck_profiles.mapping import xslt
from eck_profiles.mapping.compiler import Rules, compiled
from eck_profiles.mapping.conversion import key_in, run_rules
from eck_profiles.mapping.syntax import is_stylesheet
from eck_profiles.model.builder import Draft
from eck_profiles.model.findings import Finding, Place
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.values.links import record_uri
from eck_profiles.values.text import plain

_EXPONENT = re.compile(r"\d[.,]\d+E\+\d+")
_UNDECODED = re.compile("[\ud800-\udfff]")
_WORD_BEYOND_ASCII = re.compile(r"\S{0,30}[^\x00-\x7f]\S{0,30}")


def read(source: SourceRecord, options: RecordOptions) -> Reading:
    row = Row.from_bytes(source.data).read_as(options.code_page)
    layout, at = layout_of(row), Place(None, source.line)
    row, findings = _without_hidden(row, options.hide, at)
    if faults := _undecoded(row, source.line):
        return Reading(faults)
    findings += _assumed_encoding(row, source.line)
    own = compiled(options.rules) if options.rules else None
    if not own and not _describes(layout):
        findings.append(causes.HEADINGS_UNKNOWN(at=at))
    tables, missing = _tables(row, own.joins if own else [])
    record = RowSource(row, tables, source.line, options.date_order)
    key_path = key_source(layout, options)
    key = key_in(record, key_path) if key_path else None
    if not key_path or not ("{" in key_path or record.is_path(key_path)):
        message = key_path and f"The sheet has no column {key_path!r} to take the ids from."
        return Reading([*findings, causes.NO_ID_COLUMN(message, at, fix=_id_advice(row))])
    if key and _EXPONENT.fullmatch(key):
        return Reading([causes.ROUNDED_ID(f"The id {key} is rounded.", record.place(key_path))])
    if options.rules and is_stylesheet(options.rules):
        mapped = xslt.convert(record.as_xml(), source, options)
    else:
        layers = [own] if own else []
        if not own or own.extends:
            layers.insert(0, _suggested(layout))
        edm = Draft(record_uri(options.base_uri, key or "")).edm
        mapped = run_rules(layers, record, edm, options)
    findings += [causes.JOIN_MISSING(_no_table(join), at) for join in missing]
    findings += [*mapped.findings, *record.findings.values()]
    if not own:
        findings.append(causes.SUGGESTED(at=at))

    def locate(name: str) -> Place:
        return record.place(key_path) if name == "rdf:about" else mapped.locate(name)

    identifiers = {
        plain(path): [found]
        for path in (key_path, *_id_columns(row.headings))
        if (found := key_in(record, path))
    }
    return Reading(findings, key, mapped.edm, None, identifiers, None, mapped.media, locate)


def key_source(layout: Layout, options: RecordOptions) -> str | None:
    """The column, or the template over several, that gives a row's key."""
    ruled = compiled(options.rules).key if options.rules else None
    return options.id_from or ruled or suggestion(layout).key


@lru_cache(maxsize=256)
def _suggested(layout: Layout) -> Rules:
    return compiled("\n".join(("EXTEND", *suggestion(layout).lines)))


@lru_cache(maxsize=256)
def _describes(layout: Layout) -> bool:
    """Without a title or a description, no row can be accepted."""
    return any(re.search(r",dc:(title|description)\b", line) for line in suggestion(layout).lines)


@lru_cache(maxsize=256)
def _id_columns(headings: Headings) -> list[str]:
    return [name for name in headings if (found := recognised(name)) and found.holds == KEY]


def _id_advice(row: Row) -> str:
    names = ", ".join(repr(" ".join(heading.split())) for heading in row.headings[:12])
    more = ", …" if row.headings[12:] else ""
    return (
        f"Pass --id-from with the column whose values are unique and never change: {names}{more}."
    )


def _tables(row: Row, joins: list[Join]) -> tuple[dict[str, Joined], list[Join]]:
    """The joined tables by the names that rules call them, and the joins that have none."""
    tables, missing = {alias_of(part.table): part for part in row.joined}, []
    stored = {(part.table, plain(part.ours), plain(part.theirs)): part for part in row.joined}
    for join in joins:
        if part := stored.get((table_name(join.table), plain(join.ours), plain(join.theirs))):
            tables[join.alias] = part
        else:
            missing.append(join)
    return tables, missing


def _no_table(join: Join) -> str:
    return f"No table {join.table!r}, joined by {join.ours!r}, came with this row."


def _without_hidden(row: Row, hide: tuple[str, ...], at: Place) -> tuple[Row, list[Finding]]:
    """A heading is hidden in every table that has it, and `table.heading` in any joined one."""
    if not hide:
        return row, []
    matched: set[str] = set()

    def blanked(headings: Headings, rows: list[Cells], is_joined: bool) -> list[Cells]:
        columns: set[int] = set()
        for name in hide:
            for heading, own in positions(headings).items():
                if plain(name) == heading or (is_joined and plain(name).endswith(f".{heading}")):
                    matched.add(name)
                    columns.update(own)
        return [["" if n in columns else cell for n, cell in enumerate(each)] for each in rows]

    joined = [part._replace(rows=blanked(part.headings, part.rows, True)) for part in row.joined]
    row = replace(row, cells=blanked(row.headings, [row.cells], False)[0], joined=joined)
    slips = [f"--hide {name!r} names no column." for name in hide if name not in matched]
    return row, [causes.NO_SUCH_HIDDEN(message, at) for message in slips]


def _undecoded(row: Row, line: int) -> list[Finding]:
    joined = [cell for part in row.joined for each in part.rows for cell in each]
    if not _UNDECODED.search("".join((*row.cells, *joined))):
        return []
    column, cell = next((n, c) for n, c in enumerate((*row.cells, *joined)) if _UNDECODED.search(c))
    at = place_of(row.headings, column, line) if column < len(row.cells) else Place(None, line)
    start = _UNDECODED.split(cell)[0][-30:]
    return [
        causes.BAD_BYTES(f"A cell has bytes that do not fit the encoding, after {start!r}.", at)
    ]


def _assumed_encoding(row: Row, line: int) -> list[Finding]:
    """Only a row that would read differently in another code page is in doubt."""
    own = Joined("", "", "", row.headings, [row.cells], row.encoding)
    for part in (own, *row.joined):
        for cells in part.rows if part.encoding else ():
            for column, cell in enumerate(cells[: len(part.headings)]):
                if not cell.isascii() and (word := _WORD_BEYOND_ASCII.search(cell)):
                    name = str(part.encoding).replace("cp125", "windows-125")
                    message = f"The file is not UTF-8. Read as {name}, it says {word[0]!r}."
                    return [causes.ENCODING_ASSUMED(message, place_of(part.headings, column, line))]
    return []
