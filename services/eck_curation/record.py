"""Records and containers, as a task sees them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from eck_profiles.model import EdmRecord
from eck_profiles.model.amendments import Amendment, amendment_from, apply_amendments
from eck_profiles.model.flat_fields import fields_of, written_edm
from eck_shared.errors import ForbiddenError
from eck_shared.xml import safexml

Json = dict[str, Any]
UNDO = "undo"  # a change that takes back all that its origin did to the record


class Record:
    """`item` is the Set Manager's, plus `set`, `required`, and the run's `staged` changes.

    Changes go to the list `changes`, which is None for a task that is not mutative.
    """

    def __init__(self, item: Json, origin: str, changes: list[Json] | None) -> None:
        self._item, self._origin, self._changes = item, origin, changes
        self.id: str = item["id"]
        self.set: str = item["set"]
        self.handle = f"{self.set}/{self.id}"
        self.required_fields: list[str] = item["required"]
        self.concealed_fields: list[str] = item.get("concealed", [])  # filled, but not to be read

    @cached_property
    def edm(self) -> EdmRecord | None:
        """None for input that could not be read as a record."""
        if "edm" not in self._item:
            return None
        edm = written_edm(self._item["edm"].encode())
        staged = [amendment_from(each) for each in self._item["staged"] if each["action"] != UNDO]
        apply_amendments(staged, edm)
        return edm

    @cached_property
    def fields(self) -> dict[str, list[Json]]:
        """Each value has `value`, and may have `lang`, `is_reference` and `labels`."""
        return (fields_of(self.edm) if self.edm else {}) | dict(self._item.get("fields", {}))

    def values(self, field: str) -> list[str]:
        """A link to something that only the record describes gives its name."""
        return [
            each["labels"][0] if each["value"][:1] == "#" and "labels" in each else each["value"]
            for each in self.fields.get(field, ())
            if each["value"].strip()
        ]

    @property
    def earlier_changes(self) -> list[Amendment]:
        """What this task did to the record in other runs, and is still in force."""
        return [
            amendment_from(each)
            for each in self._item["amendments"]
            if each["origin"] == self._origin and "undone" not in each
        ]

    def add(self, field: str, value: str, **details: Any) -> None:
        self.amend(Amendment("add", field, value, **details))

    def replace(self, field: str, value: str, **details: Any) -> None:
        """In the place of the value `old`, or else of all the field's values."""
        self.amend(Amendment("replace", field, value, **details))

    def hide(self, field: str, **details: Any) -> None:
        self.amend(Amendment("hide", field, **details))

    def amend(self, amendment: Amendment) -> None:
        if safexml.FORBIDDEN.search(f"{amendment.value}{amendment.old}{amendment.about}"):
            raise ValueError(f"A value for {amendment.field} holds a character that XML forbids.")
        self._stage(amendment.to_json())
        if self.edm:
            amendment.apply(self.edm)
        vars(self).pop("fields", None)

    def undo_earlier_changes(self) -> None:
        """Call it before making new ones. `fields` still shows the old values."""
        self._stage({"action": UNDO})

    def _stage(self, change: Json) -> None:
        if self._changes is None:
            raise ForbiddenError("not-mutative", "Only a task with mutative = True may amend.")
        self._changes.append(change | {"set": self.set, "record": self.id, "origin": self._origin})


@dataclass(frozen=True)
class Container:
    """The site, a provider, a set or one record. `records()` goes through it, once."""

    handle: str
    records: Callable[[], Iterator[Record]]
