"""Europeana's two grades of a record, and the smallest change that would raise each."""

from collections.abc import Mapping
from typing import NamedTuple

from eck_profiles.checks.content_tier import content_tier
from eck_profiles.checks.media import MediaFacts
from eck_profiles.checks.media_faults import media_faults
from eck_profiles.checks.metadata_tier import metadata_tier
from eck_profiles.model import EdmRecord, Locator
from eck_profiles.model.findings import Finding


class Tiers(NamedTuple):
    content: int  # 0 to 4
    metadata: str  # "0", "A", "B" or "C"
    estimated: bool  # media was not fetched, or Europeana may look up a vocabulary and find more
    findings: list[Finding]


def grade(edm: EdmRecord, media: Mapping[str, MediaFacts] | None, locate: Locator) -> Tiers:
    """`media` holds what fetching each of `links(edm)` showed, if they were fetched."""
    findings = list(media_faults(edm, media, locate)) if media else []
    content, content_estimated = content_tier(edm, media or {}, locate, findings)
    metadata, metadata_estimated = metadata_tier(edm, locate, findings)
    return Tiers(content, metadata, content_estimated or metadata_estimated, findings)
