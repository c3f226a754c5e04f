"""What the reader of a format hands to the record function."""

from collections.abc import Callable
from dataclasses import dataclass, field

from eck_profiles.model.edm import EdmRecord
from eck_profiles.model.findings import NOWHERE, Finding, Place

# Where in the source an EDM property (such as "edm:rights") comes from, or would be filled in.
Locator = Callable[[str], Place]


def _nowhere(_property: str) -> Place:
    return NOWHERE


@dataclass(slots=True)
class Reading:
    findings: list[Finding]
    key: str | None = None
    edm: EdmRecord | None = None  # None if the record cannot be read at all
    schema_valid: bool | None = None  # None if the format has no schema
    # Every identifier of the object by its source field; they tell objects with one key apart.
    identifiers: dict[str, list[str]] = field(default_factory=dict)
    persistent_id: str | None = None
    media: tuple[str, ...] = ()  # every link and file name of its media, published or not
    locate: Locator = _nowhere
    # If the source is LIDO: that LIDO as it may be published, without hidden fields.
    lido: Callable[[], bytes] | None = None
