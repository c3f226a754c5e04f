"""Ties a hidden value to its source field, so that it stays hidden whatever it becomes."""

from collections.abc import Sequence

from eck_profiles.model import SourceRecord
from eck_profiles.model.amendments import Amendment, Change
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import process

# A record's source, the amendments that it has, and those to pin.
Case = tuple[SourceRecord, Sequence[Change], Sequence[Amendment]]


def pin_all(options: RecordOptions, cases: Sequence[Case]) -> list[list[Amendment]]:
    return [_pin(options, *case) for case in cases]


def _pin(
    options: RecordOptions, source: SourceRecord, had: Sequence[Change], new: Sequence[Amendment]
) -> list[Amendment]:
    """A value that the source does not have may be an earlier amendment's correction of it."""
    pinned = list(new)
    for applied in ((), had) if had else ((),):
        if all(each.paths for each in pinned):
            break
        outcome = process(source, options, amendments=applied)
        if outcome.edm and outcome.document:
            edm, paths_of = outcome.edm, outcome.document.paths_behind
            pinned = [each if each.paths else each.pinned(edm, paths_of) for each in pinned]
    return pinned
