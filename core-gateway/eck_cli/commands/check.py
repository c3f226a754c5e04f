"""`eck check`: Europeana's verdict on an export, without a server."""

from typing import Any

import click

from eck_cli.offline.run import Run, run_flags


@click.command("check")
@click.option(
    "--fetch-media", is_flag=True, help="Follow the records' links and measure the media."
)
@run_flags
def command(**flags: Any) -> None:
    """Say what Europeana would reject, and how to mend it.

    A PATH is a file, a folder or a zip. Nothing is sent anywhere.
    """
    run = Run(**flags)
    run.conclude(run.summarise())
