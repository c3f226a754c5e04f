"""Judges records by what their links lead to. The caller does the fetching."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Protocol

from eck_profiles.batch.driver import Conversion, Judged
from eck_profiles.checks.media import MediaFacts, links
from eck_profiles.model import SourceRecord
from eck_profiles.pipeline import process


class Probe(Protocol):
    @property
    def checked(self) -> bool: ...
    @property
    def problem(self) -> str | None: ...
    @property
    def mime_type(self) -> str | None: ...
    @property
    def width(self) -> int | None: ...
    @property
    def height(self) -> int | None: ...


def judge_with_links(
    conversion: Conversion,
    probe_all: Callable[[Iterable[str]], Mapping[str, Probe]],
    sources: list[SourceRecord],
) -> Iterator[tuple[Judged, list[str]]]:
    """Each record, with why some of its links were not tried. All links are fetched together."""
    outcomes = (process(source, conversion.options) for source in sources)
    wanted = [links(outcome.edm) if outcome.edm else [] for outcome in outcomes]
    probes = probe_all(url for urls in wanted for url in urls)
    for source, urls in zip(sources, wanted, strict=True):
        refusals = (str(probes[url].problem) for url in urls if not probes[url].checked)
        media = {url: _facts(probes[url]) for url in urls if probes[url].checked}
        yield conversion.one(source, media=media), list(dict.fromkeys(refusals))


def _facts(probe: Probe) -> MediaFacts:
    reachable = probe.problem is None
    return MediaFacts(reachable, probe.mime_type, probe.width, probe.height, probe.problem)
