"""Record options: the same on the command line, in a request and in a set's settings."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from eck_shared.errors import BadInputError

EDM_TYPES = ("IMAGE", "TEXT", "SOUND", "VIDEO", "3D")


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
    match field:
        case "lenient":
            return text.lower() in ("yes", "on", "true", "1")
        case "hide":
            return tuple(dict.fromkeys((*before, text)))
        case "rights_map":
            old, _, new = text.rpartition("=")
            return tuple((dict(before) | {old: new}).items())
        case "type" if text.upper() not in EDM_TYPES:
            raise BadInputError("bad-option", f"--type must be one of {', '.join(EDM_TYPES)}.")
        case "type":
            return text.upper()
    return text
