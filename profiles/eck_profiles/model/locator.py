"""Turns a spot in the model into a spot in the file that the museum exported."""

from eck_profiles.formats.base import Locator
from eck_profiles.model.edm import Resource, Value
from eck_profiles.model.edm_table import AGGREGATION, CHO, WEB_RESOURCE
from eck_profiles.model.findings import Place


def place_of(locate: Locator, resource: Resource, name: str, value: Value | None = None) -> Place:
    """A reader may know the spot as `class/property`, or only by one of the two."""
    kind = resource.kind
    halves = (name, kind) if kind in (CHO, AGGREGATION, WEB_RESOURCE) else (kind, name)
    for key in (f"{kind}/{name}", *halves):
        place = locate(key)
        if place.path:
            break
    return Place(place.path, (value and value.line) or resource.line or place.line)
