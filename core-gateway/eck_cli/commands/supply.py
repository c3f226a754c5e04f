"""`eck supply`: send an export to a set, and hear the verdict."""

import os
import sys
import zipfile
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from eck_cli import outlook
from eck_cli.options.record import record_options
from eck_cli.remote import Json, feed_address, follow, with_client
from eck_cli.terminal import counted, plain, print_summary, statements
from eck_client import ApiError, Client, File
from eck_profiles.reports.summary import Summary


@click.command("supply")
@click.argument("paths", metavar="PATH...", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--provider", required=True, help="The institution's code.")
@click.option("--set", "set_code", required=True, help="The set's code. It is made if missing.")
@click.option("--commit", is_flag=True, help="Publish the accepted records afterwards.")
@click.option("--replace", is_flag=True, help="Withdraw the set's records that are not supplied.")
@click.option("--delete", metavar="ID", multiple=True, help="Withdraw this record. Repeatable.")
@click.option("--yes", is_flag=True, help="Allow the identifiers of published records to change.")
@click.option(
    "--convert-again", is_flag=True, help="Convert all stored records again, as after an upgrade."
)
@record_options
@with_client
def command(
    client: Client,
    paths: Sequence[Path],
    provider: str,
    set_code: str,
    commit: bool,
    replace: bool,
    delete: Sequence[str],
    yes: bool,
    convert_again: bool,
    typed_options: list[tuple[str, str]],
) -> None:
    """Send records to a set. A PATH is a file, a folder or a zip.

    The set remembers its record options. With no PATH, new options mend the stored records.
    """
    is_change = bool(paths or typed_options or delete)
    if not paths and (replace or not (is_change or commit or convert_again)):
        raise click.UsageError("Name a file, a folder or a zip.")
    report: Json = {}
    if convert_again:
        client.status(provider, set_code)  # a misspelt set must be refused, not made
        report = follow(client, client.convert_again(provider, set_code)[0])["report"]
    if is_change:
        with TemporaryDirectory() as scratch:
            files = [_as_file(path, Path(scratch) / str(n)) for n, path in enumerate(paths)]
            changes: Json = {"options": typed_options, "delete": delete, "replace": replace}
            send = partial(client.supply, provider, set_code, files, **changes)
            report |= follow(client, confirmed(send, yes)[0])["report"]
    conclude(client, provider, set_code, report, _remarks_on(report), commit)


def conclude(
    client: Client, provider: str, set_code: str, report: Json, remarks: list[str], commit: bool
) -> None:
    """Commit if that is asked, once it has been said what changes. Print the report's `summary`."""
    status, objected = _status(client, provider, set_code), report.get("objected", 0)
    if commit:
        _print(outlook.changes(status))
        done = follow(client, client.supply(provider, set_code, commit=True)[0])["report"]
        objected += done.get("objected", 0)
        status = client.status(provider, set_code)
    whole = Summary.from_json(status["summary"])
    summary = Summary.from_json(report["summary"]) if "summary" in report else None
    if summary is None:
        remarks += (line.plain for line in statements(whole))
    remarks += outlook.wordings(status["summary"].get("rights", {}).get("wordings", ()))
    remarks += outlook.of_whole_set(whole)
    remarks += outlook.outdated(status)
    if objected:
        held_back = f"Curation hooks then rejected or held {counted(objected, 'record')}."
        remarks.append(f"{held_back} For the reasons: eck status {provider}/{set_code}")
    if commit:
        if left := done.get("still_showing"):
            remarks.append(
                f"Private fields are still published in {counted(left, 'rejected record')}, "
                "which cannot do without them. Mend or delete those."
            )
        remarks.append(f"{provider}/{set_code} now publishes {counted(done['live'], 'record')}:")
        remarks.append(feed_address(client, provider, set_code))
    else:
        remarks += outlook.changes(status)
        remarks.append(f"To publish: eck supply --provider {provider} --set {set_code} --commit")
    if summary is None:
        _print(remarks)
    else:
        print_summary(summary, remarks=remarks)
    click.get_current_context().exit(1 if (summary and summary.rejected) or objected else 0)


def _status(client: Client, provider: str, set_code: str) -> Json:
    """Nothing, for a set that has had nothing yet."""
    try:
        return client.status(provider, set_code)
    except ApiError as error:
        if error.code != "no-such-set":
            raise
        return {"summary": Summary().to_json()}


def _print(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(plain(line).plain)


def _as_file(path: Path, scratch: Path) -> File:
    """A folder travels as a zip, so that the server reads it just as `eck check` would."""
    if not path.is_dir():
        return File(str(path), path)
    with zipfile.ZipFile(scratch, "w", strict_timestamps=False) as archive:
        for folder, _, names in os.walk(path, onerror=_raise, followlinks=True):
            for file in filter(Path.is_file, (Path(folder, name) for name in names)):
                name = file.relative_to(path).as_posix().encode(errors="replace").decode()
                archive.write(file, name)
    return File(str(path), scratch)


def _raise(error: OSError) -> None:
    raise error  # a folder that is silently skipped would be withdrawn by --replace


def confirmed(send: Callable[..., list[Json]], yes: bool) -> list[Json]:
    try:
        return send(confirm=yes)
    except ApiError as error:
        if error.code != "identifiers-would-change" or not sys.stdin.isatty():
            raise
        click.confirm(f"{error.message}\nGo on now?", abort=True, err=True)
        return send(confirm=True)


def _remarks_on(report: Json) -> list[str]:
    remarks = []
    if again := report.get("converted_again"):
        stored = counted(again, "stored record")
        remarks.append(f"The set's options changed: {stored} converted again.")
    if withdrawn := report.get("withdrawn"):
        remarks.append(f"{counted(withdrawn, 'record')} withdrawn.")
    if unknown := report.get("unknown_ids"):
        remarks.append(f"Not deleted, as the set has no such id: {', '.join(map(repr, unknown))}.")
    if report.get("withheld"):
        remarks.append("Nothing was withdrawn, because some input was unreadable or had no id.")
    return remarks
