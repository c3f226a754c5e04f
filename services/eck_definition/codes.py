"""Every code that another module can answer with about a record."""

from functools import cache

from eck_profiles.model.findings import Cause, Level, all_causes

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
    """In alphabetical order."""
    return dict(sorted(all_causes().items())) | {each.code: each for each in SET_MANAGER_CODES}
