"""Settings and rules that matched nothing in a whole run or set, each with the nearest name."""

import re
from collections.abc import Collection, Iterator, Mapping
from difflib import SequenceMatcher

from eck_profiles.model import Verdict
from eck_profiles.model.findings import Finding, warning_cause

UNMATCHED = warning_cause(
    "setting-matches-nothing",
    "A setting or a rule matches nothing in any record, so it has no effect.",
    "Correct its spelling, or remove it. `eck fields` lists the paths that the records have.",
)

_MOST_NAMES = 5000
_STEP_END = re.compile(r'(?<=\S)/(?=\S)(?=[^"]*(?:"[^"]*"[^"]*)*$)')  # not inside quotes
_NAME = re.compile(r"(--[\w-]+) (.*)|rule (\d+) (reads|tests) (.*)", re.DOTALL)


class Matches:
    """Gathers what `unmatched` needs from the verdicts of a run."""

    def __init__(self) -> None:
        self._matches: dict[str, bool] = {}
        self._fields: set[str] = set()
        self._rights: set[str] = set()

    def add(self, verdict: Verdict) -> None:
        for name, matched in verdict.matches.items():
            self._matches[name] = matched or self._matches.get(name, False)
        if verdict.matches and len(self._fields) + len(self._rights) < _MOST_NAMES:
            self._fields.update(verdict.fields)
            self._rights.update(filter(None, (*verdict.wordings, verdict.rights)))

    def findings(self) -> list[Finding]:
        return list(unmatched(self._matches, self._fields, self._rights))


def unmatched(
    matches: Mapping[str, bool], fields: Collection[str], rights: Collection[str]
) -> Iterator[Finding]:
    """`matches` has the keys of `Verdict.matches`, and says whether any record matched."""
    for name, matched in matches.items():
        if matched or not (parts := _NAME.fullmatch(name)):
            continue
        flag, value, line, verb, rest = parts.groups()
        if verb == "tests":
            yield UNMATCHED(f"Line {line} of the rules tests {rest}, which holds for no record.")
            continue
        if not flag:
            message = f"Line {line} of the rules reads {rest!r}, which no record has."
        elif flag == "--publish":
            message = f"--publish {value!r} names no field that is withheld."
        else:
            message = f"{flag} {value!r} matches nothing in any record."
        near = nearest(value or rest, rights if flag == "--rights-map" else _with_parents(fields))
        yield UNMATCHED(message + (f" The nearest name is {near!r}." if near else ""))


def _with_parents(paths: Collection[str]) -> set[str]:
    """A setting may name an element that only holds fields. `Artist/Maker` is just a heading."""
    deep = (path for path in paths if path.count("/") > 1)
    ends = ((path, found.start()) for path in deep for found in _STEP_END.finditer(path))
    return {*paths, *(path[:end] for path, end in ends)}


def nearest(name: str, known: Collection[str]) -> str | None:
    """A path is as near as its whole or its last step is, without a prefix."""

    def forms(text: str) -> list[str]:
        return [text.lower(), re.split(r"[/:]", text.lower().rstrip("/"))[-1]]

    def likeness(other: str) -> float:
        return max(
            SequenceMatcher(None, *pair).ratio()
            for pair in zip(forms(name), forms(other), strict=True)
        )

    best = max(sorted(known), key=likeness, default=None)
    return best if best and best != name and likeness(best) >= 0.5 else None
