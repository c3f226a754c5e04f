"""What a splitter is given: an open file, and the limits that apply to it."""

from dataclasses import dataclass
from typing import IO

from eck_profiles.model.findings import Cause, Place
from eck_profiles.model.source import UNREADABLE, SourceRecord
from eck_profiles.options import RecordOptions

MB = 10**6
GB = 10**9


@dataclass(frozen=True, slots=True)
class Limits:
    upload: int = 200 * GB  # bytes in one file
    unpacked: int = 1000 * GB  # bytes in all the zips of one run or upload
    ratio: int = 500  # unpacked to packed size of a zip ...
    ratio_from: int = 100 * MB  # ... that unpacks to more than this
    record: int = 50 * MB
    zip_nesting: int = 5
    xml_nesting: int = 200  # elements around a record


@dataclass(frozen=True, slots=True)
class Input:
    name: str  # as the user knows it
    stream: IO[bytes]  # at its start; it can seek, though slowly in a zip
    head: bytes  # its first bytes
    options: RecordOptions
    limits: Limits


def unreadable(
    file: str, why: Cause, detail: str | None = None, line: int = 1, *, fix: str | None = None
) -> SourceRecord:
    """Stands in for whatever records could not be had from this part of a file."""
    finding = why(f"{file}, line {line}: {detail or why.explanation}", Place(line=line), fix=fix)
    return SourceRecord(UNREADABLE, b"", file, line, (finding,))


def in_words(size: int) -> str:
    for unit, name in ((GB, "GB"), (MB, "MB")):
        if size >= unit:
            return f"{size / unit:,.1f} {name}".replace(".0 ", " ")
    return f"{size:,} bytes"
