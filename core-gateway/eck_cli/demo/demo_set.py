"""A small set of invented records, two of them faulty, to show ECK at work."""

import tomllib
from importlib.resources import files

import jinja2

from eck_client import AsyncClient, File

PROVIDER, SET = "demo", "household"


def demo_export() -> bytes:
    """The objects of `objects.toml`, as a collection system would export them."""
    here = files(__package__)
    objects = tomllib.loads((here / "objects.toml").read_text(encoding="utf-8"))["object"]
    text = (here / "lido.xml.j2").read_text(encoding="utf-8")
    template: jinja2.Template = jinja2.Template(
        text, autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    return template.render(objects=objects).encode()


async def publish_demo(client: AsyncClient, url: str) -> str:
    """Returns what to tell the user."""
    settings = {"description": "Household things (invented records)"}
    await client.request("PATCH", f"/api/v1/sets/{PROVIDER}/{SET}", json=settings)
    jobs = await client.supply(PROVIDER, SET, [File("demo.xml", demo_export())], commit=True)
    await client.wait(jobs)
    status = await client.status(PROVIDER, SET)
    manager = f"{url}/SetManager/Set/{PROVIDER}/{SET}"
    return (
        f"\nThe demo set {PROVIDER}/{SET} has {status['live']} records published and "
        f"{status['rejected']} rejected.\n"
        f"  Console    {url}/console\n"
        f"  Feed       {url}/oai/{PROVIDER}?verb=ListRecords&metadataPrefix=edm\n"
        f"  Rejected   {manager}/validate\n"
        f"  Status     {manager}/status\n"
        f"  Health     {url}/health\n"
        "Ctrl-C stops ECK."
    )
