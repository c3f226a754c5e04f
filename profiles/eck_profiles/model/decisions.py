"""`--rights-map`: what the museum has decided a wording or a statement to mean."""

import re
from fnmatch import fnmatchcase
from functools import lru_cache

from eck_profiles.model.edm import EdmRecord, Given, Value, reference
from eck_profiles.model.options import Options
from eck_profiles.model.texts import origins_of
from eck_profiles.values import rights

DECISION = "decision"  # as an origin, it has the left side of the pair as its name
DEFAULT = Given("option", "rights")
CONSTANT = Given("rule", "constant")  # the text of a PUT rule
CHOSEN = Given("rule", "chosen")  # by a LOOKUP, or by a condition on the rights of the record

_SPELLING = re.compile(r"^https?://(?:www\.)?|/+$")

Pairs = tuple[tuple[str, str], ...]


def decided(value: Value, options: Options) -> Value | None:
    """The statement to put in the place of this one, or of these words."""
    pair = _pair_for(value.text, options.rights_map) if options.rights_map else None
    return pair and reference(pair[1], *value.origins, Given(DECISION, pair[0]))


def is_decided(value: Value) -> bool:
    return any(isinstance(each, Given) and each.by == DECISION for each in value.origins)


@lru_cache(maxsize=4096)
def _pair_for(text: str, pairs: Pairs) -> tuple[str, str] | None:
    """The very words come first, then the pattern that says most."""
    exact, patterns = _sorted(pairs)
    if pair := exact.get(plain := _plain(text)):
        return pair
    # `*` is meant for wordings. It must not take away the statements that records have.
    is_statement = bool(rights.uris_in(text)) and " " not in text.strip()
    for pattern, pair in patterns:
        if fnmatchcase(plain, pattern) and (not is_statement or ".org/" in pattern):
            return pair
    return None


@lru_cache(maxsize=16)
def _sorted(pairs: Pairs) -> tuple[dict[str, tuple[str, str]], list[tuple[str, tuple[str, str]]]]:
    exact = {_plain(pair[0]): pair for pair in pairs}
    patterns = [
        (re.sub(r"[\[?]", r"[\g<0>]", old), pair) for old, pair in exact.items() if "*" in old
    ]
    return exact, sorted(patterns, key=lambda each: -len(each[0].replace("*", "")))


def _plain(statement: str) -> str:
    return _SPELLING.sub("", " ".join(rights.repair(statement).casefold().split()))


def decisions_used(edm: EdmRecord, options: Options) -> dict[str, bool]:
    """As in `Verdict.matches`."""
    if not options.rights_map:
        return {}
    said = (
        v for each in (edm.aggregation, *edm.related) for v in each.properties.get("edm:rights", ())
    )
    origins = origins_of(said)
    return {f"--rights-map {old}": Given(DECISION, old) in origins for old, _ in options.rights_map}
