"""A record's source laid out for reading, with each finding beside the line or cell it names."""

import json
import re
from collections import defaultdict
from typing import NamedTuple

from eck_console.gateway import Json
from eck_profiles.formats.table.row import FORMATS, letters

_MOST_LINES = 10_000


class Line(NamedTuple):
    label: str  # its number in the file, or its column's heading
    text: str
    findings: list[Json]


def is_row(source: Json) -> bool:
    return source["format"] in FORMATS


def marked_lines(source: Json, findings: list[Json]) -> list[Line]:
    if is_row(source):
        return _cells(json.loads(source["text"]), findings)
    texts = re.split(r"\r\n?|\n", source["text"].rstrip())[:_MOST_LINES]
    first = source["line"] or 1
    by_line = defaultdict(list)
    for finding in findings:
        if finding["line"]:
            by_line[min(max(finding["line"], first), first + len(texts) - 1)].append(finding)
    return [Line(str(number), text, by_line[number]) for number, text in enumerate(texts, first)]


def _cells(row: Json, findings: list[Json]) -> list[Line]:
    def at(column: int) -> list[Json]:
        place = f"(column {letters(column)})"
        return [each for each in findings if (each["path"] or "").endswith(place)]

    own = zip(row["headings"], row["cells"], strict=False)
    lines = [Line(heading, cell, at(column)) for column, (heading, cell) in enumerate(own)]
    for table in row.get("joined", ()):
        for cells in table["rows"]:
            pairs = zip(table["headings"], cells, strict=False)
            lines += [Line(f"{table['table']}: {name}", cell, []) for name, cell in pairs if cell]
    return lines
