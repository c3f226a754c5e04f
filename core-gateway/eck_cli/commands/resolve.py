"""`eck resolve`: where a persistent identifier leads."""

import json

import click

from eck_cli.options.server import gateway_options
from eck_cli.remote import connected


@click.command("resolve")
@click.argument("identifier", metavar="ID")
@click.option("--json", "as_json", is_flag=True, help="Print the scheme and the resolver too.")
@gateway_options
def command(identifier: str, as_json: bool, url: str | None, key: str | None) -> None:
    """Print the address of the object that a URN:NBN, DOI, Handle, ARK or other PID names."""
    with connected(url, key) as client:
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
