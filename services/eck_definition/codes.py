"""Every code that another module can answer with about a record."""

from functools import cache
from importlib import import_module
from pkgutil import walk_packages

import eck_profiles
from eck_profiles.findings import CAUSES, Cause, Level

_OPTIONAL = "eck_profiles.mapping.saxon"  # it declares no code, and needs an extra
_OF_THE_ORIGINAL = "Only the original ECK sent this code. Validate the set again."
SET_MANAGER_CODES = (
    Cause("Error996", Level.ERROR, "Validation failed on the record.", _OF_THE_ORIGINAL),
    Cause("Error997", Level.ERROR, "The validator's report held no record.", _OF_THE_ORIGINAL),
    Cause("Error998", Level.ERROR, "The validator could not be reached.", _OF_THE_ORIGINAL),
    Cause(
        "Error999",
        Level.ERROR,
        "The Set Manager's code for any finding about a record.",
        "Read additionalInformation, or look up the finding's own code.",
    ),
)


@cache
def all_codes() -> dict[str, Cause]:
    """In alphabetical order. A code is declared when its check's module is imported."""
    for module in walk_packages(eck_profiles.__path__, f"{eck_profiles.__name__}."):
        if module.name != _OPTIONAL:
            import_module(module.name)
    return {each.code: each for each in (*sorted(CAUSES.values(), key=_code), *SET_MANAGER_CODES)}


def _code(cause: Cause) -> str:
    return cause.code
