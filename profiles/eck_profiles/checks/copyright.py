"""A work that is said to be free of copyright, though its maker's dates say otherwise."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

from eck_profiles.model import EdmRecord, Locator, Resource
from eck_profiles.model.findings import Finding, warning_cause

STILL_PROTECTED = warning_cause(
    "rights-maker-too-recent",
    "The record is marked as public domain, but its maker is alive or died under 70 years ago.",
    "Check the statement. Unless the maker's rights were waived, the work is in copyright.",
)

_TERM = 70  # years after the maker's death, in the European Union
_LONGEST_LIFE = 105
_YEAR = re.compile(r"\s*(\d{4})(?!\d)")
_LIFE = re.compile(
    r"(?:\b(?:b\.|born|geb\.|geboren|née?|f\.|född)|\*) ?(?:in |en )?(\d{4})(?!.*\d{4})"
    r"|(?<!\d)(\d{4}) ?[-–] ?(\d{4})?(?!\d)|(?:\b(?:d\.|died|gest\.)|†) ?(\d{4})"
)
_ACTIVE = re.compile(r"\b(?:active|fl\.|tätig|actif|werkzaam|verksam)", re.IGNORECASE)


def makers_too_recent(edm: EdmRecord, locate: Locator) -> Iterator[Finding]:
    statement = edm.aggregation.first("edm:rights") or ""
    if "/publicdomain/" not in statement and "/NoC-" not in statement:
        return
    for value in edm.cho.properties.get("dc:creator", ()):
        agent = next((each for each in edm.related if each.about == value.text), None)
        born, died = _life_of(agent) if agent and value.is_reference else _life_in(value.text)
        year = datetime.now(UTC).year
        if (died and died + _TERM >= year) or (born and not died and born + _LONGEST_LIFE > year):
            name = (agent and agent.first("skos:prefLabel")) or value.text
            fact = f"died in {died}" if died else f"was born in {born} and may be alive"
            message = f"The record is marked as public domain, but {name} {fact}."
            yield STILL_PROTECTED(message, locate.value(edm.cho, "dc:creator", value))
            return


def _life_of(agent: Resource) -> tuple[int | None, int | None]:
    def year(*names: str) -> int | None:
        found = (_YEAR.match(agent.first(name) or "") for name in names)
        return next((int(match[1]) for match in found if match), None)

    born, died = year("rdaGr2:dateOfBirth", "edm:begin"), year("rdaGr2:dateOfDeath", "edm:end")
    return born, died if died and died <= datetime.now(UTC).year else None


def _life_in(name: str) -> tuple[int | None, int | None]:
    """Of `Roe, Ann (1900-1990)` or `Ann Roe, b. 1950`."""
    if "://" in name or _ACTIVE.search(name) or not (match := _LIFE.search(name)):
        return None, None
    born, died = match[1] or match[2], match[3] or match[4]
    return int(born) if born else None, int(died) if died else None
