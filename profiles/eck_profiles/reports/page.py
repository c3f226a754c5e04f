"""The report as one HTML page that needs no other file and runs no script."""

from collections import Counter
from typing import IO, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from eck_profiles.model import Verdict
from eck_profiles.model.findings import Finding, Level
from eck_profiles.reports.fields import FieldReport
from eck_profiles.reports.rights import SOURCES
from eck_profiles.reports.summary import Summary
from eck_profiles.values.text import legible

RECORDS_LISTED = 1000
_FINDINGS_LISTED = 20  # of one record

_CONTENT_TIERS = {
    "4": "Best media, free to reuse",
    "3": "Best media, reuse on terms",
    "2": "Good media",
    "1": "Small media or a web page",
    "0": "No usable media",
}
_METADATA_TIERS = {"C": "Richest", "B": "Richer", "A": "Basic", "0": "Below the minimum"}


class _Bar(NamedTuple):
    tier: str
    meaning: str
    records: int
    percent: float


class _Rejected(NamedTuple):
    id: str | None
    file: str
    line: int
    errors: list[Finding]
    more: int


class Page:
    def __init__(self, out: IO[bytes], subject: str) -> None:
        self._out = out
        self._subject = subject
        self._rejected: list[_Rejected] = []

    def add(self, verdict: Verdict) -> None:
        errors = [finding for finding in verdict.findings if finding.level is Level.ERROR]
        if errors and len(self._rejected) < RECORDS_LISTED:
            listed = errors[:_FINDINGS_LISTED]
            more = len(errors) - len(listed)
            self._rejected.append(_Rejected(verdict.id, verdict.file, verdict.line, listed, more))

    def finish(self, summary: Summary, fields: FieldReport | None = None) -> None:
        templates = Environment(
            loader=PackageLoader("eck_profiles.reports", "."),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        templates.filters["number"] = "{:,}".format
        for text in templates.get_template("page.html").generate(
            subject=self._subject,
            summary=summary,
            rejected=self._rejected,
            fields=fields,
            sources=SOURCES,
            content_tiers=_bars(summary.content_tiers, _CONTENT_TIERS),
            metadata_tiers=_bars(summary.metadata_tiers, _METADATA_TIERS),
        ):
            self._out.write(legible(text).encode())


def _bars(counts: Counter[str], meanings: dict[str, str]) -> list[_Bar]:
    total = counts.total() or 1
    return [
        _Bar(tier, meaning, counts[tier], round(100 * counts[tier] / total, 1))
        for tier, meaning in meanings.items()
    ]
