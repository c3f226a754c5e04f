"""The work list: a row per finding."""

import codecs
import csv
import re
from collections.abc import Iterator
from typing import IO

from eck_profiles.model import Verdict
from eck_profiles.model.findings import Level
from eck_profiles.reports.fields import FieldReport
from eck_profiles.reports.summary import Summary
from eck_profiles.values.text import legible

Cell = str | int | None

COLUMNS = (
    *("id", "accepted", "level", "code", "message", "fix"),
    *("file", "line", "path", "content_tier", "metadata_tier"),
)

# Where the list separator is a semicolon, Excel starts a cell there even inside our quotes.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")


def rows(verdict: Verdict) -> Iterator[tuple[Cell, ...]]:
    accepted = "yes" if verdict.accepted else "no"
    for level in Level:
        for finding in verdict.findings:
            if finding.level is level:
                yield (
                    *(verdict.id, accepted, str(level), finding.code, finding.message, finding.fix),
                    *(verdict.file, finding.line or verdict.line, finding.path),
                    *(verdict.content_tier, verdict.metadata_tier),
                )


def inert(cell: Cell) -> Cell:
    """A CSV cell that no spreadsheet takes for a formula."""
    return _FORMULA_START.sub(r"\1'", legible(cell)) if isinstance(cell, str) else cell


class CsvWorkList:
    def __init__(self, out: IO[bytes]) -> None:
        # Without a byte-order mark Excel takes the file for a Windows code page.
        self._writer = csv.writer(codecs.getwriter("utf-8-sig")(out))
        self._writer.writerow(COLUMNS)

    def add(self, verdict: Verdict) -> None:
        self._writer.writerows(map(inert, row) for row in rows(verdict))

    def finish(self, summary: Summary, fields: FieldReport | None = None) -> None:
        """Every row is already written."""
