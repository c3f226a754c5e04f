"""Whatever a record holds, the documents around it pass their schemas and nothing is lost."""

from itertools import islice

import metsrw
import pytest
from lxml import etree

from support.connector import NS, dc, file, find, mets, official_schema, representation

XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
AWKWARD = {
    "type": f'<r xmlns="urn:r" {XSI} xmlns:t="urn:t"><date xsi:type="t:W3CDTF">1902</date></r>',
    "type-unbound": f'<r xmlns="urn:r" {XSI}><date xsi:type="t:W3CDTF">1902</date></r>',
    "type-unmet": f'<r xmlns="urn:r" {XSI} xmlns:x="http://www.w3.org/2001/XMLSchema" '
    'xsi:type="x:date">spring</r>',
    "nil": f'<r xmlns="urn:r" {XSI} xsi:nil="perhaps" xsi:other="1">text</r>',
    "href": '<r xmlns="urn:r" xlink:href="100% [sic]"/>',
    "show": '<r xmlns="urn:r" xlink:show="New" xlink:actuate="onload"/>',
    "ids": '<r xmlns="urn:r" xml:id="f1"><a xml:id="r1"/></r>',
    "mets": '<mets ID="f1"><metsHdr/></mets>',
    "sru": f'<record xmlns="{NS["srw"]}"><diagnostic xmlns="{NS["diag"]}"/></record>',
    "lookalikes": f'<r xmlns="urn:r" {XSI} xsi:type="a" b="> xml:id=">'
    f'<!-- <c xml:id="d"> --><?p <c {XSI}>?> {XSI} xml:id="e"</r>',
}
RECORD_PATHS = ("/metadata/e/{}/DESCRIPTIVE", "/metadata/e/r1/{}/RIGHTS")


def holding(record, entity_id="e", uri="https://museum.example/7.jpg"):
    return mets(entity_id, representation(file(uri), rights=record), description=record)


def test_a_harmless_record_is_embedded_as_it_came(api):
    record = f'<r xmlns="urn:r" {XSI} xsi:schemaLocation="urn:r r.xsd" xlink:href="a.jpg"/>'
    api.ingest(holding(record), storage="referenced")

    assert api.get("/metadata/e/DESCRIPTIVE").text.partition("?>")[2].strip() in (
        api.get("/entity/e").text
    )


@pytest.mark.parametrize("record", AWKWARD.values(), ids=AWKWARD)
def test_an_awkward_record_leaves_answers_valid_and_survives_a_round_trip(api, corpus, record):
    def records(version):
        found = (api.xml(path.format(version)) for path in RECORD_PATHS)
        return [etree.canonicalize(each, with_comments=True) for each in found]

    api.ingest(holding(record), storage="referenced")
    stored = api.xml("/entity/e")
    api.put("/entity/e", etree.tostring(stored))

    official_schema(corpus).assertValid(stored)
    for kind in ("entities", "representations"):
        answer = api.xml(f"/sru/{kind}", query="cql.allRecords = 1")
        assert find(answer, "//srw:numberOfRecords/text()") == ["1"]
        official_schema(corpus).assertValid(answer)
    assert metsrw.METSDocument.fromtree(stored).objid == "e"
    sent = find(etree.fromstring(mets(description=record)), "m:dmdSec/*/m:xmlData/*")[0]
    sent = etree.fromstring(etree.tostring(sent))
    assert records(1) == records(2) == [etree.canonicalize(sent, with_comments=True)] * 2


def test_an_attribute_in_both_forms_is_refused(api):
    body = mets(description='<r xml:id="a" eck-quoted-xml-id="b"/>')

    assert api.call("POST", "/entity", body).status_code == 415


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
    ids = [api.ingest(mets(None, description=record)) for record in real_records(corpus)]

    assert len(ids) > 15
    for entity_id in ids:
        official_schema(corpus).assertValid(api.xml(f"/entity/{entity_id}"))
