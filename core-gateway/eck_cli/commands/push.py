"""`eck push`: send what a set has published since the last push to its SWORD targets."""

import os
import sys
from collections.abc import Iterator, Sequence
from urllib.parse import quote

import click

from eck_cli.remote import Json, follow, split_handle, with_client
from eck_cli.terminal import counted
from eck_client import ApiError, Client
from eck_shared.errors import EckError

_COUNTS = ("sent", "withdrawn", "failed", "unknown", "waiting")
_OUTSTANDING = {
    "failed": "refused by the target. To send again: --again failed",
    "unknown": "without an answer. Look at the target first, then: --again unknown",
    "stranded": "withdrawn here but still at the target. Tell its staff.",
}


@click.command("push")
@click.argument("handle", metavar="PROVIDER/SET")
@click.option("--target", "names", metavar="NAME", multiple=True, help="Only here. Repeatable.")
@click.option(
    "--again",
    type=click.Choice(["failed", "unknown", "sent"]),
    multiple=True,
    help="Also send the records in this state. Repeatable.",
)
@click.option("--to", metavar="URL", help="Store this service document or collection as a target.")
@click.option("--collection", help="With --to: the collection's title or the end of its address.")
@click.option("--sword", type=click.Choice(["1.3", "2.0"]), help="With --to. Default: 2.0.")
@click.option("--format", type=click.Choice(["edm", "lido"]), help="With --to. Default: edm.")
@click.option("--username", help="With --to. The password is ECK_PUSH_PASSWORD, or is asked for.")
@click.option("--on-behalf-of", help="With --to: the user at the target to deposit for.")
@with_client
def command(
    client: Client,
    handle: str,
    names: Sequence[str],
    again: Sequence[str],
    to: str | None,
    **details: str | None,
) -> None:
    """Push a set's published changes to SWORD servers.

    The set remembers its targets. One that --to gives is named by --target, or else "default".
    """
    path = "/api/v1/sets/" + "/".join(quote(code, safe="") for code in split_handle(handle))
    given = {name: value for name, value in details.items() if value}
    if (given and not to) or (to and len(names) > 1):
        raise click.UsageError("Describe one target at a time, with --to.")
    if to:
        client.request("GET", path)  # a mistyped handle must not make a set
        names = names or ["default"]
        target = given | {"url": to} | (_password() if "username" in given else {})
        client.request("PUT", f"{path}/targets/{quote(names[0], safe='')}", json=target)
    asked = {"targets": names, "again": again}
    (job,) = client.request("POST", f"{path}/push", json=asked).json()["jobs"]
    try:
        job = follow(client, job)
    except ApiError:
        job = client.job(job["id"])
    targets = client.request("GET", f"{path}/targets").json()["items"]
    reports = job["report"].get("targets", {})
    pushed = [target for target in targets if target["name"] in reports]
    for target in pushed:
        click.echo("\n".join(_lines(target, reports[target["name"]])))
    if job["status"] != "complete":
        raise EckError("push-stopped", job.get("error", "The push is still under way."))
    faults = any(each["states"]["failed"] or each["states"]["unknown"] for each in pushed)
    click.get_current_context().exit(1 if faults else 0)


def _password() -> Json:
    """Never an argument, which other users of the machine could read."""
    password = os.environ.get("ECK_PUSH_PASSWORD")
    if not password and sys.stdin.isatty():
        password = click.prompt("Password", hide_input=True, err=True)
    return {"password": password} if password else {}


def _lines(target: Json, report: Json) -> Iterator[str]:
    counts = [f"{report[name]:,} {name}" for name in _COUNTS if report[name]]
    yield f"{target['name']} ({target['url']}): {', '.join(counts) or 'nothing to send'}"
    yield from (f"  {error}" for error in report["errors"])
    for state, advice in _OUTSTANDING.items():
        if number := target["states"][state]:
            yield f"  {counted(number, 'record')} {advice}"
