"""The mapping editor's rows, read from a rules file and written back into it line by line.

Comments, and rules that no row can show, stay exactly as they are.
"""

import re
from typing import NamedTuple

from eck_console.gateway import Json
from eck_profiles.documents.paths import quoted
from eck_profiles.values.text import plain

_ID_RULE = re.compile(r'\s*"?ID"?\s*[,;\t]', re.IGNORECASE)


class Pair(NamedTuple):
    """A rule that copies a column, or puts a fixed text, into a field."""

    line: int  # 0 for one that the file does not have yet
    command: str
    source: str
    field: str
    language: str = ""

    @classmethod
    def from_json(cls, pair: Json) -> "Pair":
        source = pair["column" if "column" in pair else "text"]
        return cls(pair["line"], pair["command"], source, pair["field"], pair.get("language", ""))

    @property
    def rule(self) -> str | None:
        if not (self.field and self.source):
            return None
        target = f"{self.field}@{self.language}" if self.language else self.field
        return f"{self.command},{quoted(self.source)},{quoted(target)}"


class Column(NamedTuple):
    name: str
    samples: list[str]
    pairs: list[Pair]
    other_rules: list[str]  # that read the column too, and that no pair can show


def lines_of(rules: str) -> list[str]:
    return re.split(r"\r\n?|\n", rules.rstrip()) if rules.strip() else []


def columns_with_pairs(sheet: Json, rules: str, parsed: Json) -> list[Column]:
    pairs = [Pair.from_json(each) for each in parsed["pairs"] if "column" in each]
    lines = lines_of(rules)
    others = [lines[number - 1].strip() for number in parsed["other_lines"]]
    columns = []
    for column in sheet["columns"]:
        name = column["name"]
        own = [pair for pair in pairs if plain(pair.source) == plain(name)]
        named = re.compile(rf'[,;\[{{"]\s*{re.escape(plain(name))}\s*(?:[,;}}"]|$)')
        reading = [line for line in others if named.search(plain(line))]
        reading += ["EXTEND"] if parsed["extends"] and column["field"] else []
        columns.append(Column(name, column["samples"], own or [Pair(0, "COPY", name, "")], reading))
    return columns


def rewritten(rules: str, parsed: Json, pairs: list[Pair], key: str) -> str:
    """`parsed` is what the API says of `rules`. An empty `key` leaves the id as it is."""
    before = {each["line"]: Pair.from_json(each) for each in parsed["pairs"]}
    lines: dict[int, str | None] = dict(enumerate(lines_of(rules), 1))
    added = []
    for pair in pairs:
        if pair.line not in before:
            added.append(pair.rule)
        elif pair != before[pair.line]:
            lines[pair.line] = pair.rule
    if key and key != parsed["id"]:
        old = [number for number, line in lines.items() if _ID_RULE.match(line or "")]
        lines |= dict.fromkeys(old) | {old[0] if old else 0: f"ID,{quoted(key)}"}
    kept = [lines[number] for number in sorted(lines)]
    return "".join(f"{line}\n" for line in (*kept, *added) if line is not None)
