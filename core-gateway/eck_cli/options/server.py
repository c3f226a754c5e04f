"""Flags that several commands share: where the data is, and where the gateway is."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])


def storage_options(command: Command) -> Command:
    data = click.option("--data", metavar="DIR", help="The data folder.  [default: eck-data]")
    database = click.option(
        "--database", metavar="URL", help="postgresql://...  [default: SQLite in the data folder]"
    )
    return data(database(command))


def gateway_options(command: Command) -> Command:
    url = click.option("--url", help="The gateway (ECK_URL).  [default: http://127.0.0.1:8080]")
    key = click.option("--key", help="A provider's or the operator's key (ECK_KEY).")
    return url(key(command))
