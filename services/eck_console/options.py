"""Record options as form fields: a set's settings, and the remedies in its report."""

from collections.abc import Mapping
from typing import NamedTuple

from eck_profiles.model import options as table
from eck_profiles.model.options import Option


class Field(NamedTuple):
    label: str
    help: str = ""
    kind: str = "text"  # an input's type, "lines" for a list, or "boxes" for several choices
    choices: Mapping[str, str] | None = None
    example: str = ""
    required: bool = False


def _field(option: Option) -> Field:
    kind = "lines" if option.repeatable else "text" if option.metavar else "checkbox"
    example = "" if option.choices else option.example
    return Field(option.label, option.help, kind, option.choices, example)


OPTIONS = {name: _field(option) for name, option in table.OPTIONS.items() if option.group}
GROUPS = {
    group: [name for name, option in table.OPTIONS.items() if option.group == group]
    for group in table.GROUPS
}


def option_of(flag: str | None) -> str:
    """`--rights-map OLD=NEW` is the option `rights_map`."""
    return (flag or "").removeprefix("--").partition(" ")[0].replace("-", "_")
