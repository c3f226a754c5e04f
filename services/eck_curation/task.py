"""What a task is, and what it works with."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any, ClassVar

from eck_client import Client
from eck_curation.http_client import Web
from eck_curation.record import Container, Record
from eck_shared.errors import BadInputError
from eck_shared.settings import Settings


class Status(IntEnum):
    NOTASK = -3
    UNSET = -2
    ERROR = -1  # could not run
    SUCCESS = 0
    FAIL = 1  # ran, and found a fault
    SKIP = 2


@dataclass(frozen=True)
class Properties:
    """A task's settings in eck.toml, by dotted name."""

    task: str
    values: Mapping[str, Any] = field(repr=False)

    def text(self, name: str, default: str = "") -> str:
        return str(self.values.get(name, default))

    def required(self, name: str) -> str:
        if not (text := self.text(name)):
            raise self.fault(name, "is not set")
        return text

    def integer(self, name: str, default: int) -> int:
        if not re.fullmatch(r"-?[0-9]+", text := self.text(name, str(default)).strip()):
            raise self.fault(name, "must be a whole number")
        return int(text)

    def number(self, name: str, default: float) -> float:
        if not re.fullmatch(r"[0-9]+(\.[0-9]+)?", text := self.text(name, str(default)).strip()):
            raise self.fault(name, "must be a number")
        return float(text)

    def flag(self, name: str, default: bool = False) -> bool:
        text = self.text(name, str(default)).strip().lower()
        if text not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
            raise self.fault(name, "must be true or false")
        return text in ("true", "yes", "on", "1")

    def names(self, name: str, default: str = "") -> list[str]:
        """From a list, or from text with commas."""
        given = self.values.get(name, default)
        parts = map(str, given) if isinstance(given, list) else str(given).split(",")
        return [part.strip() for part in parts if part.strip()]

    def fault(self, name: str, what: str) -> BadInputError:
        return BadInputError("bad-setting", f"The property {name} of {self.task} {what}.")


@dataclass(frozen=True)
class Installation:
    settings: Settings
    gateway_url: str
    gateway_key: str = field(repr=False)


class Task:
    """It is built without arguments, in a process of its own, for one run over one target."""

    distributive: ClassVar[bool] = False  # `perform_all` gets the container
    mutative: ClassVar[bool] = False  # it may amend records
    # When the task stops at the first FAIL or ERROR: "any", "interactive", "batch" or "never".
    suspendable: ClassVar[str] = "never"

    name: str
    properties: Properties
    installation: Installation
    result: str | None
    reported: list[str]

    def start(self) -> None:
        """Called once, before the first object."""

    def look_ahead(self, records: Sequence[Record]) -> None:
        """The records that `perform` gets next, so that slow work can begin in the background."""

    def perform(self, record: Record) -> Status:
        raise NotImplementedError("The task has no method perform.")

    def perform_all(self, container: Container) -> Status:
        raise NotImplementedError("A distributive task needs the method perform_all.")

    def perform_id(self, handle: str) -> Status:
        """For a queue entry whose object does not exist."""
        return self.conclude(Status.ERROR, f"There is no {handle}.")

    def report(self, text: object) -> None:
        self.reported.append(str(text))

    def conclude(self, status: Status, result: str) -> Status:
        """Set the result and report it."""
        self.result = result
        self.report(result)
        return status

    @cached_property
    def web(self) -> Web:
        return Web(self.installation.settings)

    @cached_property
    def gateway(self) -> Client:
        """ECK itself, with the operator's rights."""
        return Client(self.installation.gateway_url, self.installation.gateway_key)
