"""`eck status`: a set's counts, jobs and causes of rejection."""

import json
from collections.abc import Iterator

import click

from eck_cli import outlook
from eck_cli.remote import Json, feed_address, split_handle, with_client
from eck_cli.terminal import counted, print_summary
from eck_client import Client
from eck_profiles.reports.summary import Summary


@click.command("status")
@click.argument("handle", metavar="PROVIDER/SET")
@click.option("--json", "as_json", is_flag=True, help="Print the gateway's answer as it is.")
@with_client
def command(client: Client, handle: str, as_json: bool) -> None:
    """Show what a set holds, what it has published, and why records are rejected."""
    provider, set_code = split_handle(handle)
    status = client.status(provider, set_code)
    feed = feed_address(client, provider, set_code)
    if as_json:
        click.echo(json.dumps(status, indent=2))
    else:
        print_summary(Summary.from_json(status["summary"]), remarks=list(_remarks(status, feed)))
    failed = any(job["status"] == "failed" for job in status["jobs"][:1])
    click.get_current_context().exit(1 if status["rejected"] or failed else 0)


def _remarks(status: Json, feed: str) -> Iterator[str]:
    yield from outlook.wordings(status["summary"].get("rights", {}).get("wordings", ()))
    yield from outlook.outdated(status)
    if status["committed"]:
        yield f"Published: {counted(status['live'], 'record')}, committed {status['committed']}."
        yield feed
    else:
        yield "Nothing is published yet."
    if changes := [f"{n:,} {kind}" for kind, n in status["next_commit"].items() if n]:
        yield f"The next commit publishes: {', '.join(changes)}."
    yield from outlook.changes(status)
    for position, job in enumerate(status["jobs"]):
        if "finished" not in job:
            yield f"{job['action']} is {job['status']}: {job['done']:,} done."
        elif job["status"] == "failed" and position == 0:
            yield f"{job['action']} failed. {job['error']}"
