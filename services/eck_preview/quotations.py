"""A page can be passed on by its link, so its findings must not quote what the record hides."""

import re
from collections.abc import Iterable, Sequence

from eck_profiles.formats import registry
from eck_profiles.model import Options, SourceRecord
from eck_profiles.model.amendments import Amendment
from eck_profiles.model.findings import Finding, cause_of
from eck_profiles.pipeline import Outcome, process

_WORD = re.compile(r"\w+")


def discreet_outcome(
    source: SourceRecord, options: Options, amendments: Sequence[Amendment]
) -> Outcome:
    """A finding that has a word of a hidden value gives its general explanation instead."""
    outcome = process(source, options, amendments=amendments)
    is_retracted = any(each.retracts for each in amendments)
    if not (outcome.document and (outcome.document.removed or is_retracted)):
        return outcome
    whole = registry.formats()[source.format].parse(source, options, True)
    gone = _words([whole.serialize().decode()]) - _words([outcome.document.serialize().decode()])
    if is_retracted:
        gone |= _published(process(source, options))
    gone -= _published(outcome)
    outcome.verdict.findings[:] = [_without(gone, each) for each in outcome.verdict.findings]
    return outcome


def _words(texts: Iterable[str]) -> set[str]:
    return {word for text in texts for word in _WORD.findall(text.casefold())}


def _published(outcome: Outcome) -> set[str]:
    return _words(each.value.text for each in outcome.edm.statements()) if outcome.edm else set()


def _without(gone: set[str], finding: Finding) -> Finding:
    cause = cause_of(finding.code)
    explanation, fix = (cause.explanation, cause.fix) if cause else (finding.code, "")
    harmless = _words([explanation, fix, finding.path or ""])
    if gone.isdisjoint(_words([finding.message, finding.fix]) - harmless):
        return finding
    return finding._replace(message=explanation, fix=fix)
