"""What a format is given to split: an open file, and the limits that apply to it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, Any

from eck_profiles.model import UNREADABLE, Options, SourceRecord
from eck_profiles.model.findings import Cause, Place
from eck_shared import charsets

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


@dataclass(slots=True)
class Export:
    """All the files that came together, for a format whose records draw on several."""

    # Goes through them once more, and gives the function each file of the format named.
    revisit: Callable[[str, Callable[["Input"], None]], None]
    companions: int = 0  # files that serve another's records: media, joined tables, rules
    state: dict[str, Any] = field(default_factory=dict)  # what each format keeps between files


@dataclass(frozen=True, slots=True)
class Input:
    name: str  # as the user knows it
    stream: IO[bytes]  # at its start; it can seek, though slowly in a zip
    head: bytes  # its first bytes
    options: Options
    limits: Limits
    export: Export

    def start(self) -> str:
        """The first 64 kB as text, as far as they are Unicode."""
        sample = self.stream.read(1 << 16)
        self.stream.seek(0)
        return sample.decode(charsets.marked(sample) or "utf-8", "replace")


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
