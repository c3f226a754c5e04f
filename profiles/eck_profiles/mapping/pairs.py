"""Rules as column-to-field pairs, for an editor that shows no rules."""

from typing import Any

from eck_profiles.mapping import syntax, targets
from eck_profiles.mapping.compiler import compiled
from eck_profiles.mapping.syntax import word_of

_SIMPLE = ("COPY", "LIST", "PUT")


def as_pairs(text: str) -> dict[str, Any]:
    """`other_lines` are the rules that no pair can show. An editor must leave them as they are."""
    rules = compiled(text)
    pairs: list[dict[str, Any]] = []
    other_lines: list[int] = []
    depth = 0
    for number, fields in () if syntax.is_stylesheet(text) else syntax.lines(text):
        command = word_of(fields[0]).upper()
        if command in _SIMPLE and not depth and "{" not in fields[-1]:
            target = targets.parse(word_of(fields[2]), None)
            pair = {"text" if command == "PUT" else "column": word_of(fields[1])}
            pair |= {"language": target.language} if target.language else {}
            pairs.append({"line": number, "command": command, "field": target.name} | pair)
        elif command != "ID" or depth:
            other_lines.append(number)
            depth += syntax.opens(fields) - syntax.is_closing(fields)
    return {
        "stylesheet": syntax.is_stylesheet(text),
        "id": rules.key,
        "extends": rules.extends,
        "pairs": pairs,
        "other_lines": other_lines,
    }
