"""Gathers what records link to, so that they can be judged by it. The caller does the fetching."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol

from eck_profiles.checks.media import MediaFacts, links
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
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


class Linked(NamedTuple):
    media: dict[str, MediaFacts]  # for `process`
    refusals: list[str]  # why some links were not tried


def check_links(
    sources: Sequence[SourceRecord],
    options: RecordOptions,
    probe_all: Callable[[Iterable[str]], Mapping[str, Probe]],
) -> Iterator[Linked]:
    """One for each source. The links of all are fetched together."""
    wanted = [links(edm) if (edm := process(each, options).edm) else [] for each in sources]
    probes = probe_all(url for urls in wanted for url in urls)
    for urls in wanted:
        refusals = (str(probes[url].problem) for url in urls if not probes[url].checked)
        media = {url: _facts(probes[url]) for url in urls if probes[url].checked}
        yield Linked(media, list(dict.fromkeys(refusals)))


def _facts(probe: Probe) -> MediaFacts:
    reachable = probe.problem is None
    return MediaFacts(reachable, probe.mime_type, probe.width, probe.height, probe.problem)
