"""`--fetch-media`: looks at what each record links to before the record is judged."""

from collections.abc import Iterator

import click

from eck_profiles.batch.driver import Batch, Conversion, Judged
from eck_profiles.batch.link_checks import judge_with_links
from eck_profiles.model import SourceRecord
from eck_shared.net.media_probe import blocking_prober
from eck_shared.net.outbound import OutboundPolicy
from eck_shared.settings import load_settings


def run_with_media(batch: Batch, conversion: Conversion) -> Iterator[Judged]:
    """In one process, which keeps count of its requests to each host."""
    refusals: list[str] = []

    def judge(sources: list[SourceRecord]) -> list[Judged]:
        results = list(judge_with_links(conversion, probe_all, sources))
        refusals[:] = refusals or [why for _, reasons in results for why in reasons]
        return [judged for judged, _ in results]

    with blocking_prober(OutboundPolicy.of(load_settings())) as probe_all:
        yield from batch.run(judge)
    if refusals:
        click.echo(f"Some links were not checked. {refusals[0]}", err=True)
