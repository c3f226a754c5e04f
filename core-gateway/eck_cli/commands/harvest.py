"""`eck harvest`: fetch a set's records from an OAI-PMH repository."""

import sys
from functools import partial
from hashlib import blake2b
from urllib.parse import quote

import click

from eck_cli.commands.supply import conclude, confirmed
from eck_cli.options.record import record_options
from eck_cli.remote import Json, follow, with_client
from eck_cli.terminal import counted
from eck_client import ApiError, Client
from eck_shared.net.oai_address import list_at


@click.command("harvest")
@click.argument("address", metavar="URL")
@click.option("--provider", required=True, help="The institution's code.")
@click.option("--set", "set_code", required=True, help="The set's code. It is made if missing.")
@click.option("--prefix", help="The repository's metadataPrefix.  [default: lido]")
@click.option("--set-spec", help="Harvest only this set of the repository.")
@click.option("--commit", is_flag=True, help="Publish the accepted records afterwards.")
@click.option("--full", is_flag=True, help="Fetch everything, and withdraw what is not listed.")
@click.option("--yes", is_flag=True, help="Allow a large withdrawal, or a change of identifiers.")
@record_options
@with_client
def command(
    client: Client,
    address: str,
    provider: str,
    set_code: str,
    prefix: str | None,
    set_spec: str | None,
    commit: bool,
    full: bool,
    yes: bool,
    typed_options: list[tuple[str, str]],
) -> None:
    """Harvest the OAI-PMH repository at URL into a set.

    The set remembers the source, so the same command later fetches only what has changed.
    """
    try:
        which = list_at(address, prefix, set_spec)
    except ValueError as error:
        raise click.BadParameter(f"{error}.", param_hint="URL") from error
    sources = f"/api/v1/sources/{quote(provider, safe='')}/{quote(set_code, safe='')}"
    source, is_new = _stored_source(client, sources, which)
    if typed_options:
        send = partial(client.supply, provider, set_code, options=typed_options)
        for job in confirmed(send, yes):
            follow(client, job)
    report = _harvest(client, source, {"full": full, "commit": False, "confirm": yes}, is_new)
    conclude(client, provider, set_code, report, [_what_came(report)], commit)


def _stored_source(client: Client, sources: str, which: Json) -> tuple[str, bool]:
    """The path of the set's source for this list, and whether it had to be made."""
    for source in client.request("GET", sources).json()["items"]:
        if which.items() <= source.items():
            return f"{sources}/{source['name']}", False
    path = f"{sources}/oai-{blake2b(repr(which).encode(), digest_size=4).hexdigest()}"
    client.request("PUT", path, json=which)
    return path, True


def _harvest(client: Client, source: str, asked: Json, is_new: bool = False) -> Json:
    (job,) = client.request("POST", f"{source}/run", json=asked).json()["jobs"]
    try:
        report: Json = follow(client, job)["report"]
    except ApiError as error:
        if error.code != "job-failed":
            raise
        report = client.job(job["id"])["report"]
        _warn(report)
        if is_new and not report.get("records"):  # a mistyped URL must not stay to fail schedules
            client.request("DELETE", source)
        if not (report.get("unconfirmed") and sys.stdin.isatty()):
            raise
        click.confirm(f"Withdraw {counted(report['unconfirmed'], 'record')}?", abort=True, err=True)
        return _harvest(client, source, asked | {"confirm": True})
    _warn(report)
    return report


def _warn(report: Json) -> None:
    for warning in report.get("warnings", ()):
        click.echo(f"Warning: {warning}", err=True)
    if more := report.get("more_warnings"):
        click.echo(f"And {counted(more, 'more warning')}.", err=True)


def _what_came(report: Json) -> str:
    scope = f"changes since {report['since']}" if report["since"] else "the whole list"
    came = f"{counted(report['records'], 'record')} and {counted(report['deleted'], 'deletion')}"
    pages, gone = counted(report["pages"], "page"), counted(report.get("withdrawn", 0), "record")
    return f"Harvested {scope}: {came} in {pages}. {gone} withdrawn."
