"""`local.NAME`: a spreadsheet's column, or a path in the source that a set has given a name."""

from collections.abc import Mapping
from typing import Any

from eck_profiles.documents.xml import MarcSource, Source, XmlSource
from eck_profiles.formats.table.document import RowSource
from eck_profiles.formats.table.row import FORMATS, Row
from eck_profiles.formats.xml import parse_record
from eck_profiles.model.findings import Finding
from eck_profiles.model.source import SourceRecord


def local_fields(record: SourceRecord, named: Mapping[str, str]) -> dict[str, list[dict[str, Any]]]:
    """In the form of `fields.fields_of`. Paths are written as in mapping rules."""
    paths = {name.removeprefix("local."): path for name, path in named.items()}
    source: Source
    if record.format in FORMATS:
        row = Row.from_bytes(record.data)
        source = RowSource(row, {}, record.line, None)
        paths = {" ".join(heading.split()): heading for heading in row.headings if heading} | paths
    elif not paths or isinstance(root := parse_record(record), Finding):
        return {}
    else:
        source = (MarcSource if record.format == "marc" else XmlSource)(root, record.line)
    found = {name: source.at(path) for name, path in paths.items()}
    return {
        f"local.{name}": [{"value": v.text} for v in values]
        for name, values in found.items()
        if values
    }
