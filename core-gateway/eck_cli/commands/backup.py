"""`eck backup`: the database and the data folder in one file."""

from contextlib import closing
from pathlib import Path

import click

from eck_cli.backup.archive import back_up
from eck_cli.options.server import storage_options
from eck_shared.db import Database
from eck_shared.settings import load_settings


@click.command("backup")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@storage_options
def command(file: Path, **flags: object) -> None:
    """Write everything that ECK stores to FILE, a zip. ECK may be running."""
    settings = load_settings(**flags)
    if not settings.data.is_dir():
        raise click.BadParameter(f"There is no folder {settings.data}.", param_hint="--data")
    with closing(Database(settings)) as database:
        back_up(database, settings.data, file)
    click.echo(f"Wrote {file} ({file.stat().st_size / 1e6:,.1f} MB).")
