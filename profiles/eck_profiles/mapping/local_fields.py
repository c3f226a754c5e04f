"""`local.NAME`: a spreadsheet's column, or a path in the source that a set has given a name."""

from collections.abc import Mapping
from typing import Any

from eck_profiles.formats import registry
from eck_profiles.formats.base import UnreadableError
from eck_profiles.model import Options, SourceRecord


def local_fields(
    record: SourceRecord, named: Mapping[str, str], options: Options
) -> dict[str, list[dict[str, Any]]]:
    """In the form of `flat_fields.fields_of`. Nothing is hidden: these are not published."""
    if (kind := registry.formats().get(record.format)) is None:
        return {}
    try:
        document = kind.parse(record, options, verbatim=True)
    except UnreadableError:
        return {}
    paths = {column: column for column in document.columns}
    paths |= {name.removeprefix("local."): path for name, path in named.items()}
    found = {name: document.values(path) for name, path in paths.items()}
    return {
        f"local.{name}": [{"value": value.text} for value in values]
        for name, values in found.items()
        if values
    }
