"""Findings: what is wrong with a record, where, and how to mend it."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from importlib import import_module
from pkgutil import walk_packages
from typing import Any, NamedTuple, Self

import eck_profiles


class Level(StrEnum):
    ERROR = "error"  # the record is not accepted
    WARNING = "warning"
    NOTE = "note"


class Place(NamedTuple):
    """A spot in the file that the museum exported."""

    path: str | None = None
    line: int | None = None


NOWHERE = Place()


class Finding(NamedTuple):
    code: str
    level: Level
    message: str
    fix: str
    path: str | None
    line: int | None

    def to_json(self) -> dict[str, Any]:
        return self._asdict()

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(**data)._replace(level=Level(data["level"]))


@dataclass(frozen=True, slots=True)
class Cause:
    """A kind of finding. Call it to report one."""

    code: str
    level: Level
    explanation: str
    fix: str
    option: str | None = None  # a record option that mends every record with this cause

    @property
    def with_level(self) -> str:
        """As a set lists it in a record's `causes`: `warning:field-withheld`."""
        return f"{self.level}:{self.code}"

    def __call__(
        self,
        message: str | None = None,
        at: Place = NOWHERE,
        *,
        fix: str | None = None,
        level: Level | None = None,
    ) -> Finding:
        return Finding(
            self.code, level or self.level, message or self.explanation, fix or self.fix, *at
        )


_CAUSES: dict[str, Cause] = {}
_OPTIONAL = "eck_profiles.mapping.saxon"  # it declares no code, and needs an extra


def cause(code: str, level: Level, explanation: str, fix: str, option: str | None = None) -> Cause:
    """Declare a finding code, beside the check that reports it. Codes are for ever."""
    if code in _CAUSES:
        raise ValueError(f"The finding code {code!r} is declared twice.")
    _CAUSES[code] = Cause(code, level, explanation, fix, option)
    return _CAUSES[code]


def _declarer(level: Level) -> Callable[..., Cause]:
    return lambda code, *texts, **named: cause(code, level, *texts, **named)


# `error_cause(code, explanation, fix, option)` is short for `cause` with that level.
error_cause, warning_cause, note_cause = map(_declarer, Level)


@cache
def all_causes() -> dict[str, Cause]:
    """A code is declared when its check's module is imported, so this imports them all."""
    for module in walk_packages(eck_profiles.__path__, f"{eck_profiles.__name__}."):
        if module.name != _OPTIONAL:
            import_module(module.name)
    return _CAUSES


def cause_of(code: str) -> Cause | None:
    """Also if the finding was made in another process, by a reader that this one never loaded."""
    return _CAUSES.get(code) or all_causes().get(code)
