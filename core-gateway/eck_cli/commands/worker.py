"""`eck worker`: takes jobs from the queues, and answers no requests."""

import asyncio

import click

from eck_cli.commands.serve import told_to_stop
from eck_cli.options.server import storage_options
from eck_gateway.server import working
from eck_shared.logs import configure_logging
from eck_shared.settings import Settings, load_settings


@click.command("worker")
@storage_options
def command(**flags: object) -> None:
    """Share the jobs of the ECK that has the same database and data folder."""
    configure_logging()
    asyncio.run(_work(load_settings(**flags)))


async def _work(settings: Settings) -> None:
    stop = told_to_stop()
    async with working(settings):
        click.echo("ECK worker is ready")
        await stop.wait()
