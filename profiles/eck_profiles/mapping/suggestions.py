"""A sheet at a glance, for people who write rules: its columns, and a commented rules file."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from textwrap import wrap
from typing import Any

from eck_profiles.documents.paths import quoted
from eck_profiles.formats.table import cells
from eck_profiles.formats.table.headings import is_private
from eck_profiles.formats.table.row import FORMATS, Row
from eck_profiles.formats.table.suggestion import Layout, alias_of, layout_of, suggestion
from eck_profiles.mapping.pairs import as_pairs
from eck_profiles.model import Options, SourceRecord, Verdict
from eck_profiles.model.findings import Level, all_causes
from eck_profiles.values.links import looks_like_url
from eck_profiles.values.text import pieces
from eck_shared.errors import UnprocessableError

ROWS_SAMPLED = 1000
_EXAMPLES = 3
_DATE = re.compile(r"(?:ca?\.? ?)?[12]\d{3}(?:-\d\d-\d\d.*)?|\d\d?[./-]\d\d?[./-]\d{2,4}(?: .*)?")


Judge = Callable[[SourceRecord, Options], Verdict]


@dataclass
class Overview:
    """Of the table that most of the sampled rows belong to."""

    sources: list[SourceRecord]
    layout: Layout
    values: dict[str, list[str]]  # by source path
    options: Options
    judge: Judge

    @classmethod
    def of(cls, records: Iterable[SourceRecord], options: Options, judge: Judge) -> "Overview":
        sampled = list(islice(records, ROWS_SAMPLED))
        rows = [
            (source, Row.from_bytes(source.data).read_as(options.code_page))
            for source in sampled
            if source.format in FORMATS
        ]
        if not rows:
            why = next((finding.message for each in sampled for finding in each.findings), "")
            raise UnprocessableError(
                "no-spreadsheet", f"There are no spreadsheet rows. {why}".strip()
            )
        headings = Counter(row.headings for _, row in rows).most_common(1)[0][0]
        rows = [(source, row) for source, row in rows if row.headings == headings]
        values = _values(row for _, row in rows)
        looks = Counter(look for _, row in rows for look in layout_of(row).looks)
        usual = [look for look, n in looks.items() if 2 * n > len(values[_path(headings[look[0]])])]
        layout = layout_of(rows[0][1])._replace(looks=tuple(sorted(usual)))
        return cls([source for source, _ in rows], layout, values, options, judge)

    def to_json(self) -> dict[str, Any]:
        used, rules = suggestion(self.layout).used, self.rules()
        columns = [
            {"name": path, "filled": len(found), "samples": _examples(found, 200)}
            | {"field": used.get(path)}
            for path, found in self.values.items()
        ]
        return {"rows": len(self.sources), "columns": columns, "rules": rules} | as_pairs(rules)

    def rules(self) -> str:
        suggested = suggestion(self.layout)
        title = f"Suggested for {self.sources[0].file}, from its first {len(self.sources):,} rows."
        lines = [
            *_comment(f"{title} Read the rules through, then pass this file with --rules."),
            "",
        ]
        if not suggested.key:
            lines += self._possible_keys()
        lines += suggested.lines
        if all(line.startswith(("ID,", "JOIN,")) for line in suggested.lines):
            lines += ["# No heading is known. Write a rule for each column to publish.", "EXTEND"]
        lines += self._left_out(suggested.used)
        lines += self._still_needed(replace(self.options, rules="\n".join(lines), mapping=None))
        return "\n".join(lines) + "\n"

    def _possible_keys(self) -> Iterator[str]:
        yield "# No column is known to hold the ids. Choose one whose values never change."
        for path, found in self.values.items():
            is_short = all(len(text) < 40 for text in found)
            if is_short and len(set(found)) == len(found) == len(self.sources):
                yield f"# ID,{quoted(path)}"

    def _left_out(self, used: dict[str, str]) -> Iterator[str]:
        keys = {f"{alias_of(table)}.{theirs}" for table, _, theirs, _ in self.layout.joined}
        paths = [path for path in self.values if path not in used and path not in keys]
        if paths:
            yield from ("", "# Columns that are left out. To publish one, write a rule for it.")
        for path in paths:
            found = self.values[path]
            shown = ", ".join(map(repr, _examples(found, 30))) or "empty"
            yield f"#   {path}: {'it may be private' if is_private(path) else shown}"
            if not is_private(path) and (rule := _possible_rule(path, found)):
                yield f"#     perhaps {rule}"

    def _still_needed(self, options: Options) -> Iterator[str]:
        errors = Counter(
            code
            for source in self.sources
            for code in {
                f.code for f in self.judge(source, options).findings if f.level is Level.ERROR
            }
        )
        yield ""
        yield "# What Europeana still needs:" if errors else "# Europeana needs nothing more."
        for code, count in sorted(errors.items(), key=lambda pair: (-pair[1], pair[0])):
            cause = all_causes()[code]
            rows = f"{count:,} row{'s' if count > 1 else ''}"
            yield from _comment(f"{rows}: {cause.explanation} {cause.fix}", "#   ")


def _values(rows: Iterable[Row]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for row in rows:
        parts = [(f"{alias_of(part.table)}.", part.headings, part.rows) for part in row.joined]
        for prefix, headings, lines in (("", row.headings, [row.cells]), *parts):
            for column, heading in enumerate(headings):
                typed = (line[column] for line in lines if column < len(line))
                texts = (text for cell in typed for text in cells.values(cell))
                found.setdefault(prefix + _path(heading), []).extend(map(_path, texts))
    return found


def _path(text: str) -> str:
    return " ".join(text.split()).encode(errors="replace").decode()


def _examples(found: list[str], length: int) -> list[str]:
    distinct = islice(dict.fromkeys(found), _EXAMPLES)
    return [text if len(text) <= length else text[: length - 1] + "…" for text in distinct]


def _possible_rule(path: str, found: list[str]) -> str | None:
    """Values show what kind of thing a column holds, but not that it is meant for the public."""
    for looks, rule in (
        (_DATE.fullmatch, "COPY,{},dc:date"),
        (looks_like_url, "COPY,{},edm:isShownAt"),
        (lambda text: len(pieces(text)) > 1, "LIST,{},dc:subject"),
    ):
        if 2 * sum(bool(looks(text)) for text in found) > len(found):
            return rule.format(quoted(path))
    return None


def _comment(text: str, start: str = "# ") -> list[str]:
    further = start if start == "# " else f"{start}  "
    return wrap(text, 96, initial_indent=start, subsequent_indent=further, break_on_hyphens=False)
