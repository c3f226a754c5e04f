"""`eck provider`: providers, keys and addresses. It works at the database, with no server."""

from collections.abc import Callable
from contextlib import closing
from functools import wraps
from typing import Any

import click
import sqlalchemy as sa

from eck_cli.options.server import storage_options
from eck_gateway import credentials
from eck_shared.db import Database
from eck_shared.db.upgrades import migrate
from eck_shared.http import OPERATOR
from eck_shared.settings import load_settings


def _at_the_database(work: Callable[..., list[str]]) -> Callable[..., None]:
    """Run `work` in a transaction, and print its lines once that is committed."""

    @storage_options
    @wraps(work)
    def subcommand(data: str | None, database: str | None, **arguments: Any) -> None:
        with closing(Database(load_settings(data=data, database=database))) as opened:
            migrate(opened, "eck_gateway")
            lines = opened.writing(work, **arguments)
        click.echo("\n".join(lines))

    return subcommand


@click.group("provider")
def command() -> None:
    """Add providers, issue and revoke keys, and list addresses."""


@command.command()
@click.argument("code")
@click.option("--name", help="The institution's name. Renames a provider that exists.")
@_at_the_database
def add(connection: sa.Connection, code: str, name: str | None) -> list[str]:
    """Add a provider."""
    credentials.add_provider(connection, code, name)
    return [f"The provider {code} is ready. Give it a key with: eck provider key {code}"]


@command.command()
@click.argument("code", required=False)
@click.option("--operator", is_flag=True, help="Issue a key for the operator instead.")
@_at_the_database
def key(connection: sa.Connection, code: str | None, operator: bool) -> list[str]:
    """Issue a key. After the first one, every caller needs a key or a listed address."""
    if bool(code) == operator:
        raise click.UsageError("Name a provider, or give --operator.")
    issued = credentials.issue_key(connection, code or OPERATOR)
    lines = [f"Key for {_owner(each.owner)}: {each.key}" for each in issued]
    return [*lines, "Keep a copy now. ECK stores only a hash and cannot show a key again."]


@command.command()
@click.argument("key_id")
@_at_the_database
def revoke(connection: sa.Connection, key_id: str) -> list[str]:
    """Revoke a key, given its id or the key itself."""
    credentials.revoke_key(connection, key_id)
    return ["The key is revoked."]


@command.command()
@click.argument("code")
@click.argument("address")
@_at_the_database
def allow(connection: sa.Connection, code: str, address: str) -> list[str]:
    """Let an IP address or network act for a provider without a key."""
    credentials.allow_address(connection, code, address)
    note = [] if credentials.has_keys(connection) else ["This counts once a first key exists."]
    return [f"{address} may act for {code}.", *note]


@command.command()
@click.argument("code")
@click.argument("address")
@_at_the_database
def disallow(connection: sa.Connection, code: str, address: str) -> list[str]:
    """Take an address off a provider's list."""
    credentials.remove_address(connection, code, address)
    return [f"{address} may no longer act for {code}."]


@command.command("list")
@_at_the_database
def list_all(connection: sa.Connection) -> list[str]:
    """Show each provider with the ids of its keys, and its addresses."""
    lines = []
    for provider in credentials.list_providers(connection):
        code, name = provider["code"], provider["name"]
        lines += [code if name == code else f"{code} ({name})", *_key_lines(provider["keys"])]
        lines += [f"  address {network}" for network in provider["addresses"]]
    if keys := credentials.list_keys(connection, OPERATOR):
        lines += [_owner(OPERATOR), *_key_lines(keys)]
    return lines or ["There is no provider yet. Add one with: eck provider add CODE"]


def _owner(code: str) -> str:
    return "the operator" if code == OPERATOR else code


def _key_lines(keys: list[dict[str, str]]) -> list[str]:
    return [f"  key {key['id']}, issued {key['created']}" for key in keys]
