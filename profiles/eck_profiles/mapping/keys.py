"""Whether other options or rules would give records other keys."""

from collections.abc import Iterable

from eck_profiles.formats.table import format
from eck_profiles.formats.table.document import RowSource
from eck_profiles.formats.table.row import FORMATS, Row
from eck_profiles.formats.table.suggestion import layout_of
from eck_profiles.mapping.compiler import compiled
from eck_profiles.mapping.conversion import key_in
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.values.text import plain


def may_change(before: RecordOptions, after: RecordOptions) -> bool:
    return (_named(before), before.encoding) != (_named(after), after.encoding)


def would_change(
    before: RecordOptions, after: RecordOptions, sources: Iterable[SourceRecord]
) -> bool:
    """Naming the column that a sheet's keys come from anyway changes nothing."""
    return any(
        _of_row(source, before) != _of_row(source, after)
        if source.format in FORMATS
        else _named(before) != _named(after)
        for source in sources
    )


def _named(options: RecordOptions) -> str:
    ruled = compiled(options.rules).key if options.rules else None
    name = plain(options.id_from or ruled or "lidoRecID")
    return "lidorecid" if name == "/lidorecid" else name


def _of_row(source: SourceRecord, options: RecordOptions) -> tuple[str, str | None]:
    row = Row.from_bytes(source.data).read_as(options.code_page)
    path = format.key_source(layout_of(row), options) or ""
    return plain(path), key_in(RowSource(row, {}, source.line, None), path)
