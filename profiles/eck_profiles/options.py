"""Record options: the same on the command line, in a request and in a set's settings."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from eck_profiles import option_values
from eck_profiles.edm.model import EDM_TYPES as EDM_TYPES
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

    def updated(self, typed: Iterable[tuple[str, str]]) -> Self:
        """These options with what a user typed, as (name, value) pairs, laid over them.

        `id-from`, `id_from` and `idFrom` are one name; names of no option are passed over. An
        empty value clears an option. `hide` and `rights-map` add to what is there, so that
        hiding one more field never reveals another.
        """
        options = self
        for name, text in typed:
            if field := option_named(name):
                value = _parse(field, text.strip(), getattr(options, field))
                options = replace(options, **{field: value})
        return options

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


def _parse(field: str, text: str, before: Any) -> Any:
    if not text:
        return getattr(RecordOptions(), field)
    try:
        value: Any = option_values.check(field, text)
    except ValueError as problem:
        flag = "--" + field.replace("_", "-")
        raise BadInputError("bad-option", f"{flag} {text[:200]!r}: {problem}") from None
    if field == "hide":
        return tuple(dict.fromkeys((*before, value)))
    if field == "rights_map":
        return tuple(dict((*before, value)).items())
    return value
