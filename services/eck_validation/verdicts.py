"""Europeana's verdict on each record, and whatever its profile adds."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace

from eck_profiles.batch.driver import Conversion
from eck_profiles.batch.link_checks import judge_with_links
from eck_profiles.checks import service_causes
from eck_profiles.model import SourceRecord, Verdict
from eck_profiles.model.findings import Finding, Place
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import process
from eck_shared.errors import UnprocessableError
from eck_shared.net.media_probe import blocking_prober
from eck_shared.net.outbound import OutboundPolicy
from eck_validation.profiles import Profile

_MOST_OVERRUNS = 3  # after these, the other records of a chunk are not tried
_MOST_FAULTS = 200  # of one record


def verdicts(
    sources: list[SourceRecord],
    profile: Profile,
    options: RecordOptions,
    policy: OutboundPolicy,
) -> Iterator[Verdict]:
    options = options if profile.strict_schema else replace(options, lenient=True)
    if profile.links:
        return _with_links(sources, options, policy)
    if profile.language:
        return _with_own_schema(sources, options, profile)
    return (process(source, options).verdict for source in sources)


def _with_links(
    sources: list[SourceRecord], options: RecordOptions, policy: OutboundPolicy
) -> Iterator[Verdict]:
    with blocking_prober(policy) as probe_all:
        for (verdict, *_), refusals in judge_with_links(Conversion(options), probe_all, sources):
            messages = (f"A link was not checked. {why}" for why in refusals)
            at = Place(line=verdict.line)
            verdict.findings += (service_causes.LINK_NOT_CHECKED(text, at) for text in messages)
            yield verdict


def _with_own_schema(
    sources: Iterable[SourceRecord], options: RecordOptions, profile: Profile
) -> Iterator[Verdict]:
    schema = _OwnSchema(profile)
    with closing(schema.sandbox):
        for source in sources:
            verdict = process(source, options).verdict
            verdict.findings += schema.findings(source, verdict)
            yield verdict


class _OwnSchema:
    def __init__(self, profile: Profile) -> None:
        self._is_xsd = profile.language != "schematron"
        self.sandbox = profile.sandbox()
        self._overruns: list[str] = []

    def findings(self, source: SourceRecord, verdict: Verdict) -> list[Finding]:
        if len(self._overruns) >= _MOST_OVERRUNS:
            message = f"Not tried, after earlier records failed. {self._overruns[-1]}"
            return [service_causes.PROFILE_FAILED(message, _start(source))]
        try:
            faults = self.sandbox(source.data)
        except UnprocessableError as error:
            return self._failure(error, source, verdict)
        if self._is_xsd:
            verdict.schema_valid = verdict.schema_valid is not False and not faults
        cause = service_causes.PROFILE_SCHEMA if self._is_xsd else service_causes.PROFILE_RULE
        return [
            cause(fault.message, Place(fault.path, source.line + fault.line - 1), level=fault.level)
            for fault in faults[:_MOST_FAULTS]
        ]

    def _failure(
        self, error: UnprocessableError, source: SourceRecord, verdict: Verdict
    ) -> list[Finding]:
        if error.code in ("time-limit", "memory-limit"):
            self._overruns.append(error.message)
        if error.code != "not-xml":
            return [service_causes.PROFILE_FAILED(error.message, _start(source))]
        if not verdict.accepted:  # it says already why the record cannot be read
            return []
        message, fix = "This profile can check only XML.", "Choose another profile."
        return [service_causes.PROFILE_FAILED(message, _start(source), fix=fix)]


def _start(source: SourceRecord) -> Place:
    return Place(line=source.line)
