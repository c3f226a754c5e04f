"""Turns a spot in the model into a spot in the file that the museum exported."""

from eck_profiles.edm.model import Resource, Value
from eck_profiles.findings import Place
from eck_profiles.reading import Locator


def place_of(locate: Locator, resource: Resource, name: str, value: Value | None = None) -> Place:
    """A reader may know a property as `class/property`, or by its name alone."""
    place = locate(f"{resource.kind}/{name}")
    if place.path is None:
        place = locate(name)
    return Place(place.path, (value and value.line) or resource.line or place.line)


def excerpt(text: str, limit: int = 50) -> str:
    """A value as a message quotes it."""
    text = " ".join(text.split())
    return f"“{text if len(text) <= limit else text[: limit - 1] + '…'}”"
