"""Turns a spot in the model into a spot in the file that the museum exported."""

from collections.abc import Callable
from typing import NamedTuple

from eck_profiles.model.edm import Given, Node, Resource, Value
from eck_profiles.model.edm_table import AGGREGATION, CHO, WEB_RESOURCE
from eck_profiles.model.findings import Place


class Locator(NamedTuple):
    field: Callable[
        [str], Place
    ]  # where a property such as "edm:rights" is, or would be, filled in
    line_of: Callable[[Node], int]

    def value(self, resource: Resource, name: str, value: Value | None = None) -> Place:
        """A format may know the field as `class/property`, or only by one of the two."""
        kind = resource.kind
        halves = (name, kind) if kind in (CHO, AGGREGATION, WEB_RESOURCE) else (kind, name)
        for key in (f"{kind}/{name}", *halves):
            place = self.field(key)
            if place.path:
                break
        for origin in (*(value.origins[:1] if value else ()), *resource.origins[:1]):
            if not isinstance(origin, Given):
                return Place(place.path, self.line_of(origin))
        return place
