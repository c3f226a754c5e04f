"""`eck restore`: a backup into an empty database of either kind."""

from contextlib import closing
from pathlib import Path

import click

from eck_cli.backup.archive import restore
from eck_cli.options.server import storage_options
from eck_shared.db import Database
from eck_shared.settings import load_settings


@click.command("restore")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@storage_options
def command(file: Path, **flags: object) -> None:
    """Fill a new database and data folder from what `eck backup` wrote."""
    settings = load_settings(**flags)
    with closing(Database(settings)) as database:
        made = restore(database, settings.data, file)
    click.echo(f"Restored the state of {made}.")
    click.echo("Whoever has harvested since then must harvest everything again.")
