"""`eck serve`: the gateway and the services, all or some, in one process."""

import asyncio
import signal

import click

from eck_cli.demo.demo_set import publish_demo
from eck_cli.options.server import storage_options
from eck_gateway.modules import SERVICES
from eck_gateway.server import GATEWAY, running
from eck_shared.logs import configure_logging
from eck_shared.settings import Settings, load_settings


@click.command("serve")
@click.option("--host", help="The address to listen on.  [default: 127.0.0.1]")
@click.option("--port", type=click.IntRange(0, 65535), help="0 picks a free one.  [default: 8080]")
@storage_options
@click.option(
    "--only",
    multiple=True,
    type=click.Choice((GATEWAY, *SERVICES), case_sensitive=False),
    help="Start just this part. Repeatable.",
)
@click.option("--demo", is_flag=True, help="Publish a small set of invented records.")
def command(only: tuple[str, ...], demo: bool, **flags: object) -> None:
    """Start ECK."""
    if demo and only:
        raise click.UsageError("--demo needs the whole of ECK, so leave out --only.")
    configure_logging()
    asyncio.run(_serve(load_settings(**flags), only, demo))


def told_to_stop() -> asyncio.Event:
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    return stop


async def _serve(settings: Settings, only: tuple[str, ...], demo: bool) -> None:
    stop = told_to_stop()
    async with running(settings, only) as server:
        for name, url in server.addresses.items():
            click.echo(f"ECK {name} is at {url}")
        if demo:
            async with server.runtime.async_gateway() as client:
                click.echo(await publish_demo(client, server.addresses[GATEWAY]))
        await stop.wait()
