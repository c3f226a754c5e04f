"""All that this service says in words, and its translations."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from eck_definition.codes import all_codes
from eck_definition.formats import all_profiles
from eck_shared.translations import ENGLISH, Catalogues

CATALOGUES = Catalogues(Path(__file__).parent / "locale")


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
