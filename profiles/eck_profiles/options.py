"""Record options: the same on the command line, in a request and in a set's settings."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from eck_profiles.documents import parse_path
from eck_profiles.mapping.compiler import compiled
from eck_profiles.mapping.conversion import check_rules
from eck_profiles.model import Options
from eck_profiles.model.options import OPTIONS, Join
from eck_shared.errors import BadInputError

_CONTROL = re.compile(r"[\x00-\x1f\ud800-\udfff]")


@dataclass(frozen=True, slots=True)
class RecordOptions(Options):
    """Build these with `updated`, which checks what the user typed."""

    @property
    def key_rule(self) -> str | None:
        return compiled(self.rules).key if self.rules else None

    @property
    def joins(self) -> list[Join]:
        return compiled(self.rules).joins if self.rules else []

    def updated(self, typed: Iterable[tuple[str, str]]) -> Self:
        """These options with what a user typed, as (name, value) pairs, laid over them.

        `id-from`, `id_from` and `idFrom` are one name; names of no option are passed over. An
        empty value clears an option. `hide` and `rights-map` add to what is there, so that
        hiding one more field never reveals another.
        """
        options = self
        for name, text in typed:
            field = option_named(name)
            if field == "rules" or (field == "mapping" and not text.strip()):
                options = replace(options, rules=_checked_rules(text), mapping=None)
            elif field:
                value = _parse(field, text.strip(), getattr(options, field))
                options = replace(options, **{field: value})
        return options

    def as_typed(self) -> list[tuple[str, str]]:
        """The pairs from which `updated` makes these options."""
        return [
            (name, "=".join(value) if isinstance(value, tuple) else str(value))
            for name, given in self.to_json().items()
            for value in (given if isinstance(given, tuple) else [given])
        ]

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**{name: _frozen(value) for name, value in stored.items()})


def _plain(name: str) -> str:
    return re.sub(r"[-_]", "", name).lower()


_FIELDS = {_plain(field): field for field in OPTIONS}


def option_named(name: str) -> str | None:
    """The field of `RecordOptions` that a parameter's name stands for."""
    return _FIELDS.get(_plain(name))


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


def _checked_rules(text: str) -> str | None:
    """The text is not trimmed, so that its lines keep their numbers."""
    if not text.strip():
        return None
    check_rules(text)
    return text


def _parse(field: str, text: str, before: Any) -> Any:
    if not text:
        return getattr(RecordOptions(), field)
    option = OPTIONS[field]
    try:
        if _CONTROL.search(text):
            raise ValueError("write it on one line, without control characters.")
        value: Any = _path(text) if option.metavar == "PATH" else option.check(text)
    except ValueError as problem:
        flag = "--" + field.replace("_", "-")
        raise BadInputError("bad-option", f"{flag} {text[:200]!r}: {problem}") from None
    if not option.repeatable:
        return value
    if isinstance(value, tuple):  # a new pair takes the place of one with the same left side
        return tuple(dict((*before, value)).items())
    return tuple(dict.fromkeys((*before, value)))


def _path(text: str) -> str:
    """A column can have any name, so only what is clearly meant as a path has to be one."""
    is_path = text.startswith("/") or re.search(r"\w\[?@[\w:]+\s*=", text)
    if is_path and not parse_path(text):
        raise ValueError(
            "give an element's name or a path, such as "
            'repositorySet@lido:type="former"/repositoryName.'
        )
    return text
