"""`eck curate`: perform tasks on an object, or work off a queue."""

import re
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import IO
from urllib.parse import quote

import click

from eck_cli.remote import Json, follow, with_client
from eck_cli.terminal import counted
from eck_client import ApiError, Client
from eck_shared import charsets

_ROOT = "/api/v1/curation"
_NO_SUCH_TASK = -3
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


@click.command("curate")
@click.option("-t", "--task", "tasks", metavar="NAME", multiple=True, help="A task to perform.")
@click.option("-T", "--taskfile", type=click.File("rb"), help="A file with a task on each line.")
@click.option(
    "-i", "--id", "handle", metavar="ID", help="PROVIDER, PROVIDER/SET, PROVIDER/SET/ID or all."
)
@click.option("-q", "--queue", metavar="NAME", help="Work off this queue instead.")
@click.option("-e", "--eperson", metavar="EMAIL", help="The user to act as.")
@click.option("-l", "--limit", type=click.IntRange(min=1), help="Most records to hold in memory.")
@click.option(
    "-s",
    "--scope",
    type=click.Choice(("open", "curation", "object"), case_sensitive=False),
    default="open",
    help="Save changes at the end (open, the default), after each curation or after each object.",
)
@click.option("-v", "--verbose", is_flag=True, help="Show each object's status as it comes.")
@click.option(
    "-r",
    "--reporter",
    type=click.File("w", encoding="utf-8", lazy=False),
    help="Write the tasks' reports to this file, or with - to standard output.",
)
@with_client
def command(
    client: Client,
    tasks: Sequence[str],
    taskfile: IO[bytes] | None,
    handle: str | None,
    queue: str | None,
    eperson: str | None,
    limit: int | None,
    scope: str,
    verbose: bool,
    reporter: IO[str] | None,
) -> None:
    """Perform curation tasks on a record, a set, a provider or everything."""
    names = [*tasks, *(_names_in(taskfile.read()) if taskfile else ())]
    if queue and (handle or names):
        raise click.UsageError("A queue (-q) names its own objects and tasks.")
    if not (queue or (handle and names)):
        raise click.UsageError("Name a task (-t or -T) and an object (-i), or else a queue (-q).")
    body: Json = {"user": eperson, "scope": scope} | ({"limit": limit} if limit else {})
    if not queue:
        body |= {"id": handle, "tasks": names, "invoked": "batch"}
    path = f"/queues/{quote(queue, safe='')}/run" if queue else "/runs"
    labels = client.request("GET", f"{_ROOT}/tasks").json()["statuses"]
    (job,) = client.request("POST", _ROOT + path, json=body).json()["jobs"]
    address = f"{_ROOT}/runs/{job['id']}"
    try:
        if verbose or reporter:
            _show_results(client, address, verbose, reporter)
        follow(client, job)
    except KeyboardInterrupt:
        with suppress(ApiError):  # it has just ended
            client.request("POST", f"{address}/stop")
        raise
    run = client.request("GET", address).json()
    _conclude(run, labels, has_report=bool(reporter))


def _names_in(content: bytes) -> list[str]:
    text = content.decode(charsets.detect(content, [content])[0], errors="replace")
    return re.sub(r"#[^\r\n]*|[\ufeff\x1a,]", " ", text).split()


def _show_results(client: Client, address: str, verbose: bool, reporter: IO[str] | None) -> None:
    page: Json = {"next": 0}
    while "next" in page:
        paging = {"after": str(page["next"]), "limit": "1000"}
        page = client.request("GET", f"{address}/results", params=paging).json()
        for item in page["items"]:
            if verbose:
                click.echo(_plain(f"{item['task']} on {item['handle']}: {item['label']}"))
            if reporter and item["report"]:
                click.echo(_plain(item["report"]), reporter)
        if not page["items"]:
            time.sleep(0.1)


def _conclude(run: Json, labels: Json, has_report: bool) -> None:
    for task in run["tasks"]:
        counts = [f"{n:,} {labels.get(code, code)}" for code, n in task["counts"].items()]
        ended = "; suspended at the first fault" * ("suspended" in task)
        click.echo(f"{task['name']}: {task['label']} ({', '.join(counts) or 'no objects'}{ended})")
        stands_alone = ended or sum(task["counts"].values()) == 1
        if stands_alone and task["last"]["result"] and not has_report:
            click.echo(_plain(task["last"]["result"]))
    if not run["tasks"]:
        click.echo("Nothing is waiting in this queue.")
    if run["changes"]:
        click.echo(f"{counted(run['changes'], 'change')} made. Commit to publish.")
    if run["failed"] > 1 and not has_report:
        click.echo(f"Each object's result is at {_ROOT}/runs/{run['id']}/results.")
    is_unknown = any(task["status"] == _NO_SUCH_TASK for task in run["tasks"])
    click.get_current_context().exit(2 if is_unknown else 1 if run["failed"] else 0)


def _plain(text: str) -> str:
    """A record's text must not steer the terminal."""
    return _CONTROLS.sub(" ", text)
