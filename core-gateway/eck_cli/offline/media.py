"""`--fetch-media`: looks at what each record links to before the record is judged."""

from collections.abc import Iterable, Iterator

import click

from eck_cli.offline.batch import Task, chunked
from eck_profiles.batch.link_checks import check_links
from eck_profiles.options import RecordOptions
from eck_shared.net.blocking_prober import blocking_prober
from eck_shared.net.outbound import OutboundPolicy
from eck_shared.settings import load_settings


def with_media(tasks: Iterable[Task], options: RecordOptions) -> Iterator[Task]:
    settings, refusals = load_settings(), list[str]()
    with blocking_prober(OutboundPolicy.of(settings)) as probe_all:
        for chunk in chunked(tasks):
            sources = [task.source for task in chunk]
            for source, linked in zip(
                sources, check_links(sources, options, probe_all), strict=True
            ):
                refusals = refusals or linked.refusals
                yield Task(source, linked.media)
    if refusals:
        click.echo(f"Some links were not checked. {refusals[0]}", err=True)
