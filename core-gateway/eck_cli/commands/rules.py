"""`eck rules`: write a first rules file for a spreadsheet, check one, and save it on a server."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

import click

from eck_cli.options.record import record_options
from eck_cli.options.server import gateway_options
from eck_cli.terminal import counted
from eck_profiles import intake
from eck_profiles.mapping.suggestions import Overview
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import verdict_on
from eck_shared.rules_files import rules_text

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.group("rules")
def command() -> None:
    """Write, check and save mapping rules."""


@command.command()
@click.argument(
    "paths", metavar="FILE...", nargs=-1, required=True, type=click.Path(True, path_type=Path)
)
@click.option(
    "--out", type=click.Path(dir_okay=False, path_type=Path), help="A new file for the rules."
)
@record_options
def suggest(paths: Sequence[Path], out: Path | None, typed_options: list[tuple[str, str]]) -> None:
    """Print rules for a spreadsheet, with what they leave out and what Europeana still needs."""
    if out and out.exists():
        raise click.UsageError(f"{out} exists, and may hold your changes. Choose another name.")
    options = RecordOptions().updated(typed_options)
    rules = Overview.of(intake.split_paths(paths, options), options, verdict_on).rules()
    if out:
        out.write_text(rules, encoding="utf-8")
        click.echo(f"Wrote {out}. Read it through, then pass --rules {out}.")
    else:
        click.echo(rules.encode(), nl=False)


@command.command()
@click.argument("file", type=_FILE)
def check(file: Path) -> None:
    """Name the bad lines of a rules file or a stylesheet."""
    RecordOptions().updated([("rules", rules_text(file.read_bytes()))])
    click.echo(f"{file} can be read.")


@command.command()
@click.argument("file", type=_FILE)
@click.option("--provider", required=True, help="The institution's code.")
@click.option("--name", required=True, help="The name to give with --mapping.")
@click.option("--yes", is_flag=True, help="Allow the identifiers of published records to change.")
@gateway_options
def save(file: Path, provider: str, name: str, yes: bool, url: str | None, key: str | None) -> None:
    """Save a new version of a mapping, and convert the sets that use it again."""
    from eck_cli.remote import connected, follow  # the others need no HTTP client
    from eck_client import File

    path = f"/api/v1/mappings/{quote(provider, safe='')}/{quote(name, safe='')}"
    with connected(url, key) as client:
        files, fields = [File(file.name, file)], [("confirm", str(yes))]
        saved = client.request("PUT", path, files=files, fields=fields).json()
        click.echo(f"Saved {name} as version {saved['version']}.")
        for set_code, job in saved["sets"].items():
            again = counted(follow(client, job)["report"].get("converted_again", 0), "record")
            click.echo(f"{provider}/{set_code}: {again} converted again. Commit to publish them.")
