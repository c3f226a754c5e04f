"""All that this service says in words, the finding codes among it, and its translations."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from eck_definition.formats import all_profiles
from eck_profiles.model.findings import Cause, Level, all_causes
from eck_shared.translations import ENGLISH, Catalogues

CATALOGUES = Catalogues(Path(__file__).parent / "locale")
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
def load_texts() -> None:
    """Imports every check and compiles the catalogues."""
    list(all_texts())
    CATALOGUES.translations(ENGLISH)


def all_texts() -> Iterator[str]:
    for cause in all_codes().values():
        yield from (cause.explanation, cause.fix)
    for profile in all_profiles().values():
        yield from (profile.definition, *(field.definition for field in profile.fields))


@cache
def all_codes() -> dict[str, Cause]:
    """Every code that a module can answer with about a record, in alphabetical order."""
    return dict(sorted(all_causes().items())) | {each.code: each for each in SET_MANAGER_CODES}
