"""`eck resolve`: where a persistent identifier leads."""

import json

import click

from eck_cli.remote import with_client
from eck_client import Client


@click.command("resolve")
@click.argument("identifier", metavar="ID")
@click.option("--json", "as_json", is_flag=True, help="Print the scheme and the resolver too.")
@with_client
def command(client: Client, identifier: str, as_json: bool) -> None:
    """Print the address of the object that a URN:NBN, DOI, Handle, ARK or other PID names."""
    response = client.request(
        "GET",
        "/resolve",
        params={"id": identifier},
        headers={"Accept": "application/json"},
        accept=[400, 404, 410, 502, 504],
    )
    answer = response.json()
    if remark := answer.get("warning") or answer.get("detail"):
        click.echo(remark, err=True)
    if response.status != 200:
        click.get_current_context().exit(2 if response.status >= 500 else 1)
    click.echo(json.dumps(answer, indent=2) if as_json else answer["url"])
