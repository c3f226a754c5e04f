"""`--fetch-media`: looks at what each record links to before the record is judged."""

import asyncio
from collections.abc import Iterable, Iterator

import click

from eck_cli.judging import Task, chunked
from eck_profiles import pipeline
from eck_profiles.edm.media import MediaFacts, links
from eck_profiles.options import RecordOptions
from eck_shared.media_probe import MediaProber, Probe
from eck_shared.outbound import Outbound, OutboundPolicy
from eck_shared.settings import load_settings


def with_media(tasks: Iterable[Task], options: RecordOptions) -> Iterator[Task]:
    refusal = None
    with asyncio.Runner() as loop:
        client = loop.run(_open_client())
        prober = MediaProber(client)
        try:
            for chunk in chunked(tasks):
                wanted = [_links(task, options) for task in chunk]
                probes = loop.run(prober.probe_all(url for urls in wanted for url in urls))
                refusal = refusal or next((p for p in probes.values() if not p.checked), None)
                for task, urls in zip(chunk, wanted, strict=True):
                    facts = {url: _facts(probes[url]) for url in urls if probes[url].checked}
                    yield Task(task.source, facts)
        finally:
            loop.run(client.close())
    if refusal:
        click.echo(f"Some links were not checked. {refusal.problem}", err=True)


async def _open_client() -> Outbound:
    settings = load_settings()
    return Outbound(OutboundPolicy(settings.allow_hosts, settings.offline))


def _links(task: Task, options: RecordOptions) -> list[str]:
    edm = pipeline.process(task.source, options).edm
    return links(edm) if edm else []


def _facts(probe: Probe) -> MediaFacts:
    return MediaFacts(probe.reachable, probe.mime_type, probe.width, probe.height, probe.problem)
