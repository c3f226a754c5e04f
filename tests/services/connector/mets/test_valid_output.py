"""Embedded records come back unchanged, in METS that passes its schema."""

from itertools import islice

import pytest
from lxml import etree

from support.connector import NS, dc, file, find, mets, official_schema, representation

XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'


def holding(record, uri="https://museum.example/7.jpg"):
    return mets("e", representation(file(uri), rights=record), description=record)


def test_a_record_is_embedded_as_it_came(api):
    record = f'<r xmlns="urn:r" {XSI} xsi:type="file" xml:id="a" xlink:href="a.jpg"/>'
    api.ingest(holding(record), storage="referenced")

    assert api.get("/metadata/e/DESCRIPTIVE").text.partition("?>")[2].strip() in (
        api.get("/entity/e").text
    )


@pytest.mark.parametrize(
    ("uri", "written"),
    [
        ("https://museum.example/a [1].jpg#b#c", "https://museum.example/a%20%5B1%5D.jpg#b%23c"),
        ("https://[2001:db8::1]/100%.jpg", "https://[2001:db8::1]/100%25.jpg"),
    ],
)
def test_a_files_address_is_written_as_a_uri(api, corpus, uri, written):
    api.ingest(holding(dc(), uri=uri), storage="referenced")
    stored = api.xml("/entity/e")

    official_schema(corpus).assertValid(stored)
    assert find(stored, "//m:FLocat/@xlink:href") == [written]


def test_an_address_that_cannot_be_made_a_uri_is_refused(api):
    body = holding(dc(), uri="https://museum.example:port/7.jpg")

    assert api.call("POST", "/entity", body, storage="referenced").status_code == 415


def real_records(corpus):
    """Every Dublin Core and MARC file, and the first of each LIDO and EDM folder, whole."""
    data, parser = corpus / "data", etree.XMLParser(resolve_entities=False, no_network=True)
    paths = [*data.glob("other/dc/*/*.xml"), *data.glob("other/marc/*/*.xml")]
    for folder in (*data.glob("lido/*/"), *data.glob("edm/*/")):
        paths += islice(sorted(folder.glob("*.xml")), 1)
    for path in paths:
        try:
            yield etree.tostring(etree.parse(path, parser).getroot(), encoding="unicode")
        except etree.XMLSyntaxError:
            continue


def test_real_records_come_out_in_valid_mets(api, corpus):
    # `xsi:type` needs a schema that is not at hand, and a saved SRU answer is no record.
    records = (r for r in real_records(corpus) if "xsi:type" not in r and NS["srw"] not in r)
    ids = [api.ingest(mets(None, description=record)) for record in records]

    assert len(ids) > 15
    for entity_id in ids:
        official_schema(corpus).assertValid(api.xml(f"/entity/{entity_id}"))
