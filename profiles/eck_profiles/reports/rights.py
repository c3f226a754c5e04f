"""Which statements the records go out under, and which wordings wait for the museum's decision."""

from collections import Counter
from dataclasses import dataclass, field
from shlex import quote
from typing import Any, NamedTuple, Self

from eck_profiles.model import Verdict
from eck_profiles.values.rights_wordings import proposal

MOST_WORDINGS = 1000  # with a holder's name in each, there may be one for every record
SOURCES = {
    "record": "the record",
    "decision": "a decision",
    "default": "the default",
    "rule": "a rule",
    "amendment": "an amendment",
}


class Statement(NamedTuple):
    statement: str
    source: str  # a key of SOURCES
    records: int


class Wording(NamedTuple):
    wording: str
    records: int
    waiting: int  # of those, how many have no statement until it is decided
    proposal: str | None

    @property
    def option(self) -> str:
        return "--rights-map " + quote(f"{self.wording}={self.proposal or 'URI'}")


@dataclass(slots=True)
class RightsSummary:
    by_statement: Counter[tuple[str, str]] = field(default_factory=Counter)  # of accepted records
    by_wording: Counter[str] = field(default_factory=Counter)
    waiting: Counter[str] = field(default_factory=Counter)
    unlisted: int = 0  # records with a wording beyond the limit

    def add(self, verdict: Verdict) -> None:
        if verdict.accepted and verdict.rights:
            self.by_statement[verdict.rights, str(verdict.rights_from)] += 1
        is_full = len(self.by_wording) >= MOST_WORDINGS
        listed = [each for each in verdict.wordings if not is_full or each in self.by_wording]
        self.by_wording.update(listed)
        self.waiting.update(() if verdict.rights else listed)
        self.unlisted += len(listed) < len(verdict.wordings)

    @property
    def statements(self) -> list[Statement]:
        return [Statement(*key, count) for key, count in self.by_statement.most_common()]

    @property
    def wordings(self) -> list[Wording]:
        """Those that hold most records back come first."""
        found = (Wording(w, n, self.waiting[w], proposal(w)) for w, n in self.by_wording.items())
        return sorted(found, key=lambda each: (-each.waiting, -each.records, each.wording))

    def to_json(self) -> dict[str, Any]:
        return {
            "statements": [each._asdict() for each in self.statements],
            "wordings": [each._asdict() for each in self.wordings],
            "unlisted": self.unlisted,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        statements, wordings = data.get("statements", ()), data.get("wordings", ())
        return cls(
            Counter({(each["statement"], each["source"]): each["records"] for each in statements}),
            Counter({each["wording"]: each["records"] for each in wordings}),
            Counter({each["wording"]: each["waiting"] for each in wordings}),
            data.get("unlisted", 0),
        )
