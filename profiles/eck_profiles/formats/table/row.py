"""A row as it is stored: all of its cells and joined rows, whatever today's rules use of them."""

import json
import re
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple, Self

from eck_profiles.values.text import plain

FORMATS = ("csv", "xlsx", "ods")

Cells = list[str]
Headings = tuple[str, ...]

_EXTENSION = re.compile(r"\.(csv|tsv|tab|txt|xls[xm]|ods)(\.gz)?$")


class Joined(NamedTuple):
    """The rows of another table that belong to a record."""

    table: str
    ours: str  # the record's column that the join goes by
    theirs: str
    headings: Headings
    rows: list[Cells]
    encoding: str | None = None


@dataclass(frozen=True, slots=True)
class Row:
    headings: Headings
    cells: Cells
    joined: list[Joined] = field(default_factory=list)
    encoding: str | None = None  # the code page that was assumed, so that it can be put right

    def to_bytes(self) -> bytes:
        stored: dict[str, Any] = {"headings": self.headings, "cells": self.cells}
        if self.joined:
            stored["joined"] = [part._asdict() for part in self.joined]
        if self.encoding:
            stored["encoding"] = self.encoding
        # Bytes that did not decode are lone surrogates, which JSON can hold only as escapes.
        return json.dumps(stored, ensure_ascii=False).encode(errors="backslashreplace")

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        stored = json.loads(data)
        parts = [Joined(**p | {"headings": tuple(p["headings"])}) for p in stored.get("joined", ())]
        return cls(tuple(stored["headings"]), stored["cells"], parts, stored.get("encoding"))

    def read_as(self, codec: str | None) -> Self:
        """The row as it would be had its files been read in this code page."""
        if not codec:
            return self

        def recoded(texts: Cells | Headings, assumed: str | None) -> Cells:
            if assumed in (None, codec):
                return list(texts)
            as_saved = (text.encode(str(assumed), "surrogateescape") for text in texts)
            return [data.decode(codec, "surrogateescape") for data in as_saved]

        joined = [
            Joined(
                part.table,
                recoded([part.ours], self.encoding)[0],
                recoded([part.theirs], part.encoding)[0],
                tuple(recoded(part.headings, part.encoding)),
                [recoded(cells, part.encoding) for cells in part.rows],
            )
            for part in self.joined
        ]
        headings, cells = (recoded(texts, self.encoding) for texts in (self.headings, self.cells))
        return replace(self, headings=tuple(headings), cells=cells, joined=joined, encoding=None)


@lru_cache(maxsize=256)
def table_name(file_or_sheet: str) -> str:
    """What a table goes by in a JOIN, so that it may be saved in another folder or format."""
    return _EXTENSION.sub("", plain(re.split(r"[/\\]", file_or_sheet)[-1]))


@lru_cache(maxsize=256)
def positions(headings: Headings) -> dict[str, list[int]]:
    """The columns under each plain heading. Several may share one."""
    found: dict[str, list[int]] = {}
    for index, heading in enumerate(headings):
        found.setdefault(plain(heading), []).append(index)
    return found


def letters(index: int) -> str:
    """A, B, ... Z, AA, as a spreadsheet names its columns."""
    before, last = divmod(index, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)
