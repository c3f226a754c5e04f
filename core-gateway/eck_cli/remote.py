"""What the commands that need a server share: the client, set handles, and waiting for jobs."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

import click
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from eck_cli.options.server import gateway_options
from eck_client import ApiError, Client
from eck_shared.errors import EckError
from eck_shared.settings import load_settings

Json = dict[str, Any]


@contextmanager
def connected(url: str | None, key: str | None) -> Iterator[Client]:
    settings = load_settings(url=url, key=key)
    if not settings.url.startswith(("http://", "https://")):
        raise click.BadParameter("It must start with http:// or https://.", param_hint="--url")
    try:
        with Client(settings.url, settings.key) as client:
            yield client
    except ApiError as error:
        raise EckError(error.code, error.message) from error


def with_client(command: Callable[..., None]) -> Callable[..., None]:
    """Add `--url` and `--key`. The command gets a `Client` as its first argument instead."""

    @gateway_options
    @wraps(command)
    def connect(url: str | None, key: str | None, **flags: Any) -> None:
        with connected(url, key) as client:
            command(client, **flags)

    return connect


def split_handle(handle: str) -> tuple[str, str]:
    provider, _, set_code = handle.partition("/")
    if not (provider and set_code):
        raise click.BadParameter(f"Write {handle!r} as PROVIDER/SET.")
    return provider, set_code


def follow(client: Client, job: Json) -> Json:
    """Wait for a job, showing its progress on a terminal."""
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    console, hidden = Console(stderr=True), not sys.stderr.isatty()
    with Progress(*columns, console=console, transient=True, disable=hidden) as progress:
        bar = progress.add_task(job["action"], total=None)

        def show(now: Json) -> None:
            progress.update(bar, total=now.get("total"), completed=now["done"])

        return client.wait(job, on_progress=show)


def feed_address(client: Client, provider: str, set_code: str) -> str:
    return f"{client.url}/oai/{provider}?verb=ListRecords&metadataPrefix=edm&set={set_code}"
