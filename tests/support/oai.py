"""A plain OAI-PMH harvester."""

from functools import cache
from typing import NamedTuple

from lxml import etree

NS = {
    "oai": "http://www.openarchives.org/OAI/2.0/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "edm": "http://www.europeana.eu/schemas/edm/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
}


class Item(NamedTuple):
    identifier: str
    datestamp: str
    deleted: bool
    sets: list
    metadata: object

    @property
    def key(self):
        return self.identifier.split("/", 2)[2]

    def text(self, path):
        return self.metadata.findtext(f".//{path}", namespaces=NS)


def ask(server, path, **arguments):
    """One page. `start` stands for the argument `from`."""
    arguments = {"from" if name == "start" else name: value for name, value in arguments.items()}
    response = server.get(path, params=arguments)
    assert response.status_code == 200, response.text
    return etree.fromstring(response.content)


def error_of(page):
    return page.xpath("string(oai:error/@code)", namespaces=NS)


def token_of(page):
    return page.findtext(".//oai:resumptionToken", namespaces=NS)


def items_of(page):
    return [
        Item(
            header.findtext("oai:identifier", namespaces=NS),
            header.findtext("oai:datestamp", namespaces=NS),
            header.get("status") == "deleted",
            header.xpath("oai:setSpec/text()", namespaces=NS),
            next(iter(header.xpath("../oai:metadata/*", namespaces=NS)), None),
        )
        for header in page.iterfind(".//oai:header", NS)
    ]


def pages(server, path, verb="ListRecords", **arguments):
    page = ask(server, path, verb=verb, **{"metadataPrefix": "edm"} | arguments)
    yield page
    while token := token_of(page):
        page = ask(server, path, verb=verb, resumptionToken=token)
        yield page


def harvest(server, provider, **arguments):
    """Every item of a provider's list, in order."""
    items = []
    for page in pages(server, f"/oai/{provider}", **arguments):
        assert error_of(page) in ("", "noRecordsMatch"), etree.tostring(page)
        items += items_of(page)
    return items


def live(server, provider, **arguments):
    """The items that are not tombstones, by key."""
    return {item.key: item for item in harvest(server, provider, **arguments) if not item.deleted}


class _LocalCopies(etree.Resolver):
    def __init__(self, folder):
        self._folder = folder

    def resolve(self, url, _public_id, context):
        local = self._folder / url.rpartition("/")[2]
        return self.resolve_filename(str(local), context) if url.startswith("http") else None


@cache
def _schema(schemas, payload_namespace):
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_LocalCopies(schemas / "oai"))
    own = {NS["rdf"]: "edm/EDM.xsd", "http://www.lido-schema.org": "lido/lido-v1.1.relative.xsd"}
    if payload_namespace not in own:
        return etree.XMLSchema(etree.parse(schemas / "oai/oai-all.xsd", parser))
    imports = {NS["oai"]: "oai/OAI-PMH.xsd", payload_namespace: own[payload_namespace]}
    text = "".join(
        f'<import namespace="{k}" schemaLocation="{schemas / v}"/>' for k, v in imports.items()
    )
    text = f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{text}</schema>'
    return etree.XMLSchema(etree.fromstring(text, parser))


def assert_valid(corpus, page):
    """The page and its payloads pass the official schemas."""
    payload_namespace = page.xpath("namespace-uri(//oai:metadata/*)", namespaces=NS)
    _schema(corpus / "data" / "schemas", payload_namespace).assertValid(page)
