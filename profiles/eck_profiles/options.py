"""Record options: the same on the command line, in a request and in a set's settings."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from eck_profiles.model import option_checks
from eck_shared.errors import BadInputError


@dataclass(frozen=True, slots=True)
class RecordOptions:
    """Build these with `updated`, which checks what the user typed."""

    id_from: str | None = None
    rights: str | None = None
    rights_map: tuple[tuple[str, str], ...] = ()
    type: str | None = None
    language: str | None = None
    data_provider: str | None = None
    shown_at: str | None = None
    media_base: str | None = None
    aggregator: str | None = None
    base_uri: str | None = None
    pid: str | None = None
    lenient: bool = False
    hide: tuple[str, ...] = ()
    encoding: str | None = None
    date_order: str | None = None
    sheet: str | None = None
    rules: str | None = None  # their text, or that of a stylesheet
    mapping: str | None = None  # the name under which `rules` are saved, if they are

    @property
    def code_page(self) -> str | None:
        """`encoding`, unless that names a character set that only MARC files have."""
        return None if self.encoding in option_checks.MARC_CHARSETS else self.encoding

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


_FIELDS = {_plain(field): field for field in RecordOptions.__dataclass_fields__}


def option_named(name: str) -> str | None:
    """The field of `RecordOptions` that a parameter's name stands for."""
    return _FIELDS.get(_plain(name))


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


def _checked_rules(text: str) -> str | None:
    """The text is not trimmed, so that its lines keep their numbers."""
    if not text.strip():
        return None
    from eck_profiles.mapping.conversion import check  # which needs these options

    check(text)
    return text


def _parse(field: str, text: str, before: Any) -> Any:
    if not text:
        return getattr(RecordOptions(), field)
    try:
        value: Any = option_checks.check(field, text)
    except ValueError as problem:
        flag = "--" + field.replace("_", "-")
        raise BadInputError("bad-option", f"{flag} {text[:200]!r}: {problem}") from None
    if field == "hide":
        return tuple(dict.fromkeys((*before, value)))
    if field == "rights_map":
        return tuple(dict((*before, value)).items())
    return value
