"""A run of verdicts in a few lines: counts, tiers, and findings grouped by cause."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from eck_profiles.checks.private_values import LOOKS_PRIVATE
from eck_profiles.formats.screen import FIELD_WITHHELD
from eck_profiles.model import Verdict
from eck_profiles.model.findings import Finding, Level, cause_of
from eck_profiles.model.verdict import MEDIA
from eck_profiles.reports.rights import RightsSummary
from eck_profiles.reports.unmatched import UNMATCHED

PRIVATE = (FIELD_WITHHELD.code, LOOKS_PRIVATE.code)
# Each wording of these names another field or setting to decide on, so examples are not enough.
LISTED_IN_FULL = (*PRIVATE, UNMATCHED.code)
MOST_LISTED = 200

_WORDINGS_COUNTED = 40
_EXAMPLES_KEPT = 10
_LONGEST_MESSAGE = 500


@dataclass(slots=True)
class Example:
    """One wording of a cause: how many records have it, and the first of them."""

    message: str
    fix: str
    id: str | None
    file: str
    line: int
    path: str | None
    records: int = 0


@dataclass(slots=True)
class Group:
    code: str
    level: Level
    explanation: str
    option: str | None  # the record option that would mend the whole group
    records: int = 0
    wordings: dict[str, Example] = field(default_factory=dict)

    @property
    def examples(self) -> list[Example]:
        """Commonest first."""
        most = MOST_LISTED if self.code in LISTED_IN_FULL else _EXAMPLES_KEPT
        return sorted(self.wordings.values(), key=lambda e: -e.records)[:most]

    def count(self, finding: Finding, verdict: Verdict) -> None:
        message = finding.message[:_LONGEST_MESSAGE]
        if message not in self.wordings:
            most = MOST_LISTED if self.code in LISTED_IN_FULL else _WORDINGS_COUNTED
            if len(self.wordings) >= most:
                # The newest gives way unless it has recurred, so a late common one still gets in.
                newest = next(reversed(self.wordings))
                if self.wordings[newest].records > 1:
                    return
                del self.wordings[newest]
            line = finding.line or verdict.line
            self.wordings[message] = Example(
                message, finding.fix, verdict.id, verdict.file, line, finding.path
            )
        self.wordings[message].records += 1

    def to_json(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "level": self.level,
            "explanation": self.explanation,
            "option": self.option,
            "records": self.records,
            "examples": [asdict(example) for example in self.examples],
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        wordings = {example["message"]: Example(**example) for example in data["examples"]}
        level = Level(data["level"])
        return cls(
            data["code"], level, data["explanation"], data["option"], data["records"], wordings
        )


@dataclass(slots=True)
class Summary:
    """Its size depends on the number of causes, not of records. Tiers count accepted records."""

    total: int = 0
    accepted: int = 0
    content_tiers: Counter[str] = field(default_factory=Counter)
    metadata_tiers: Counter[str] = field(default_factory=Counter)
    tiers_estimated: bool = False
    _groups: dict[tuple[str, Level], Group] = field(default_factory=dict)
    rights: RightsSummary = field(default_factory=RightsSummary)

    @property
    def rejected(self) -> int:
        return self.total - self.accepted

    @property
    def causes(self) -> list[Group]:
        """Errors, then warnings, then notes; within each, the commonest first."""
        levels = list(Level)
        return sorted(self._groups.values(), key=lambda g: (levels.index(g.level), -g.records))

    def add(self, verdict: Verdict) -> None:
        if verdict.format != MEDIA:
            self._count_record(verdict)
        self._count_findings(verdict)

    def _count_record(self, verdict: Verdict) -> None:
        self.total += 1
        self.rights.add(verdict)
        if verdict.accepted:
            self.accepted += 1
            self.tiers_estimated |= verdict.tiers_estimated
            if verdict.content_tier is not None:
                self.content_tiers[str(verdict.content_tier)] += 1
            if verdict.metadata_tier is not None:
                self.metadata_tiers[verdict.metadata_tier] += 1

    def _count_findings(self, verdict: Verdict) -> None:
        counted: set[tuple[str, ...]] = set()
        for finding in verdict.findings:
            key = finding.code, finding.level
            group = self._groups.get(key) or self._new_group(finding)
            if key not in counted:
                group.records += 1
            if (wording := (*key, finding.message)) not in counted:
                group.count(finding, verdict)
            counted.update((key, wording))

    def _new_group(self, finding: Finding) -> Group:
        known = cause_of(finding.code)
        explanation, option = (
            (known.explanation, known.option) if known else (finding.message, None)
        )
        group = Group(finding.code, finding.level, explanation, option)
        self._groups[finding.code, finding.level] = group
        return group

    def to_json(self) -> dict[str, Any]:
        return {
            "total": self.total,
            "accepted": self.accepted,
            "rejected": self.rejected,
            "content_tiers": dict(sorted(self.content_tiers.items())),
            "metadata_tiers": dict(sorted(self.metadata_tiers.items())),
            "tiers_estimated": self.tiers_estimated,
            "causes": [group.to_json() for group in self.causes],
            "rights": self.rights.to_json(),
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        groups = map(Group.from_json, data["causes"])
        return cls(
            data["total"],
            data["accepted"],
            Counter(data["content_tiers"]),
            Counter(data["metadata_tiers"]),
            data["tiers_estimated"],
            {(group.code, group.level): group for group in groups},
            RightsSummary.from_json(data.get("rights", {})),
        )
