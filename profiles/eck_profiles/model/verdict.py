"""The answer about one record: small, and cheap to send between processes."""

from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

from eck_profiles.model.findings import Finding, Level

MEDIA = "media"  # the format of a verdict on a media file, which is not counted as a record

_level = attrgetter("level")


@dataclass(slots=True)
class Verdict:
    id: str | None
    file: str
    line: int
    format: str
    schema_valid: bool | None
    findings: list[Finding]
    content_tier: int | None = None
    metadata_tier: str | None = None
    tiers_estimated: bool = False
    # What checks across a whole collection compare.
    digest: str = ""
    identifiers: dict[str, list[str]] = field(default_factory=dict)
    persistent_id: str | None = None
    about: str | None = None
    titles: tuple[str, ...] = ()
    media: tuple[str, ...] = ()  # the links and file names of its media
    rights: str | None = None  # the statement of its aggregation
    rights_from: str | None = None  # record, decision, default, rule or amendment
    wordings: tuple[str, ...] = ()  # of rights, for which it has no statement of its own
    matches: dict[str, bool] = field(default_factory=dict)  # of settings and rules, if any
    fields: tuple[str, ...] = ()  # the paths that its source has, if they were asked for

    @property
    def accepted(self) -> bool:
        return Level.ERROR not in map(_level, self.findings)

    def to_json(self) -> dict[str, Any]:
        """A line of `eck check --json`."""
        return {
            "id": self.id,
            "file": self.file,
            "line": self.line,
            "format": self.format,
            "schema_valid": self.schema_valid,
            "accepted": self.accepted,
            "content_tier": self.content_tier,
            "metadata_tier": self.metadata_tier,
            "tiers_estimated": self.tiers_estimated,
            "rights": self.rights,
            "rights_from": self.rights_from,
            "findings": [finding.to_json() for finding in self.findings],
        }
