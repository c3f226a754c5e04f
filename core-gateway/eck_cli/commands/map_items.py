"""`eck map-items`: show records in further sets, or no longer."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path

import click

from eck_cli.remote import Json, with_client
from eck_cli.terminal import counted
from eck_client import Client, File
from eck_shared.errors import EckError

_RUNS = "/api/v1/collections/runs"


@click.command("map-items")
@click.option(
    "-o",
    "--operation",
    required=True,
    metavar="NAME",
    help="mapped: map by the file's rules. unmapped: map into -d, without a file. "
    "reversed-mapped and reversed: undo those.",
)
@click.option("-s", "--source", "sources", metavar="SETS", multiple=True, help="Sets to look at.")
@click.option(
    "-d", "--destination", "destinations", metavar="SETS", multiple=True, help="Sets to map into."
)
@click.option("-l", "--link", metavar="URL", help="The mapping file's address.")
@click.option(
    "-p",
    "--localpath",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The mapping file on this machine.",
)
@click.option("-t", "--test", is_flag=True, help="A dry run: the same messages, and no change.")
@click.option("--yes", is_flag=True, help="Remove every mapping without asking.")
@with_client
def command(
    client: Client,
    operation: str,
    sources: Sequence[str],
    destinations: Sequence[str],
    link: str | None,
    localpath: Path | None,
    test: bool,
    yes: bool,
) -> None:
    """Show records in further sets without copying them. A set is PROVIDER/SET or its alias."""
    fields = [("operation", operation), ("link", link or "")]
    fields += [("source", each) for each in sources]
    fields += [("destination", each) for each in destinations]
    files = [File(str(localpath), localpath)] if localpath and not link else []
    if operation.lower() == "reversed" and not (destinations or test or yes):
        _ask(_run(client, [*fields, ("test", "yes")], files, lambda _line: None)["changes"])
    errors: list[str] = []

    def show(line: str) -> None:
        click.echo(line)
        errors.extend([line] if line.startswith("ERROR") else [])

    report = _run(client, [*fields, ("test", str(test)), ("confirm", "yes")], files, show)
    verb = "removed" if operation.lower().startswith("reversed") else "made"
    records, changes = counted(report["records"], "record"), counted(report["changes"], "mapping")
    click.echo(f"{records} looked at; {changes} {'would be ' if test else ''}{verb}.")
    click.get_current_context().exit(1 if errors else 0)


def _run(
    client: Client, fields: list[tuple[str, str]], files: list[File], show: Callable[[str], None]
) -> Json:
    (job,) = client.request("POST", _RUNS, fields=fields, files=files).json()["jobs"]
    state: Json = {"next": 0}
    while "next" in state:
        page = state["next"]
        state = client.request("GET", f"{_RUNS}/{job['id']}", params={"page": str(page)}).json()
        for line in state["messages"]:
            show(line)
        if state.get("next") == page:
            time.sleep(0.1)
    return {"records": 0, "changes": 0} | dict(client.wait(job)["report"])


def _ask(mappings: int) -> None:
    if not mappings:
        return
    try:
        click.confirm(f"This removes {counted(mappings, 'mapping')}. Go on?", abort=True, err=True)
    except click.Abort as error:
        message = "Nothing was removed. To go on without asking, give --yes."
        raise EckError("unconfirmed", message) from error
