"""Turns a spot in the model into a spot in the file that the museum exported."""

from eck_profiles.edm.model import Resource, Value
from eck_profiles.edm.table import AGGREGATION, CHO, WEB_RESOURCE
from eck_profiles.findings import Place
from eck_profiles.reading import Locator


def place_of(locate: Locator, resource: Resource, name: str, value: Value | None = None) -> Place:
    """A reader may know the spot as `class/property`, or only by one of the two."""
    kind = resource.kind
    halves = (name, kind) if kind in (CHO, AGGREGATION, WEB_RESOURCE) else (kind, name)
    for key in (f"{kind}/{name}", *halves):
        place = locate(key)
        if place.path:
            break
    return Place(place.path, (value and value.line) or resource.line or place.line)


def excerpt(text: str, limit: int = 50) -> str:
    """A value as a message quotes it."""
    text = " ".join(text.split())
    return f"“{text if len(text) <= limit else text[: limit - 1] + '…'}”"
