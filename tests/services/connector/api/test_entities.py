"""The scenarios of SCAPE's test kit, and what it leaves out."""

import email
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from types import SimpleNamespace
from urllib.parse import quote

import metsrw
import pytest
from hypothesis import given, strategies
from lxml import etree

from eck_connector.markup import as_xml_id, from_xml_id
from eck_connector.store.entities import state_of
from eck_shared import clock
from support.connector import (
    NS,
    TEXT_MD,
    dc,
    file,
    find,
    mets,
    official_schema,
    package,
    premis_rights,
    representation,
    wrapped,
)

PICTURE = b"a picture of a blue vase"


def canonical(xml):
    root = etree.fromstring(xml) if isinstance(xml, str | bytes) else xml
    return etree.tostring(root, method="c14n", exclusive=True)


@pytest.fixture
def vase(api, host):
    picture = file(
        host.offer("7.jpg", PICTURE), streams='<stream ID="b1" ADMID="text"/>', ADMID="text"
    )
    api.ingest(mets("vase-7", representation(picture, rights=premis_rights())))
    return api


@pytest.mark.parametrize("given_id", ["vase-7", None, "{1F/é 7%}"])
def test_an_entity_with_only_dc_is_ingested(api, given_id):
    entity_id = api.ingest(mets(given_id))

    stored = api.xml(f"/entity/{quote(entity_id, safe='')}")
    assert stored.get("OBJID") == entity_id == (given_id or entity_id) != ""
    assert find(stored, "m:metsHdr/@RECORDSTATUS") == ["INGESTED"]
    assert find(stored, "m:dmdSec[1]//dc:title/text()") == ["Blue vase"]
    assert api.state(quote(entity_id, safe=""))[0] == "INGESTED"


def test_an_entity_with_an_image_keeps_its_ids(vase):
    stored = vase.xml("/entity/vase-7")

    assert (stored.get("ID"), stored.get("PROFILE")) == ("vase-7", "scape")
    assert find(stored, "m:metsHdr/m:altRecordID[@TYPE='inventory']/text()") == ["K 7"]
    assert find(stored, "//m:div[@TYPE='Intellectual entity']/m:div/@ID") == ["r1"]
    assert vase.get("/file/vase-7/r1/f1").content == PICTURE
    assert vase.get("/bitstream/vase-7/r1/f1/b1").content == PICTURE


def test_an_asynchronous_ingest_is_ingesting_and_then_ingested(api, host):
    body = mets("late", representation(file(host.offer("slow.jpg", PICTURE))))

    response = api.call("POST", "/entity-async", body)

    assert (response.status_code, response.text) == (200, "late")
    assert api.state("late")[0] == "INGESTING"
    assert api.get("/entity/late").status_code == 404
    assert api.call("POST", "/entity", body).status_code == 409
    host.closing.set()
    assert api.settled("late", seconds=15)[0] == "INGESTED"
    assert api.get("/file/late/r1/f1").content == PICTURE


def test_a_failed_asynchronous_ingest_says_why_and_frees_its_id(api, host):
    api.call("POST", "/entity-async", mets("lost", representation(file(f"{host.url}/none.jpg"))))

    state, detail = api.settled("lost")

    assert (state, "f1" in detail, "404" in detail) == ("INGEST_FAILED", True, True)
    assert api.ingest(mets("lost")) == "lost"


@pytest.mark.parametrize(
    ("version", "job_state", "waited", "expected"),
    [(0, "queued", 1, "INGESTING"), (0, "queued", 600, "NEW"), (2, "in progress", 1, "OTHER")],
)
def test_unfinished_work_has_its_state(version, job_state, waited, expected):
    head = SimpleNamespace(version=version, provider="museum", set_code="art")
    job = SimpleNamespace(state=job_state, queued=clock.now() - timedelta(seconds=waited))

    assert state_of(head, job)[0] == expected


def test_what_is_unknown_gives_404(vase):
    for path in (
        *("entity/no", "entity/vase-7/2", "entity/vase-7/0", "lifecycle/no"),
        *("entity-version-list/no", "representation/vase-7/no", "file/vase-7/r1/no"),
        *("bitstream/vase-7/r1/f1/no", "metadata/vase-7/RIGHTS", "metadata/vase-7/9/DESCRIPTIVE"),
    ):
        assert vase.get(f"/{path}").status_code == 404, path
    assert vase.call("PUT", "/entity/no", mets("no")).status_code == 404


@pytest.mark.parametrize("references", ["no", "yes"])
def test_its_own_mets_sent_back_makes_an_equal_version(vase, host, references):
    first = vase.get("/entity/vase-7").content

    vase.put("/entity/vase-7", vase.get("/entity/vase-7", useReferences=references).content)

    listed = vase.xml("/entity-version-list/vase-7")
    assert (listed.get("id"), find(listed, "s:version/text()")) == ("vase-7", ["1", "2"])
    assert find(vase.xml("/entity/vase-7"), "//s:versionMD/@version-number") == ["2"]
    assert vase.get("/entity/vase-7/1").content == first
    assert vase.get("/file/vase-7/r1/f1/2").content == PICTURE
    assert canonical(vase.get("/metadata/vase-7/r1/RIGHTS").content) == canonical(premis_rights())
    assert canonical(vase.get("/metadata/vase-7/r1/f1/b1/TECHNICAL").content) == canonical(TEXT_MD)
    assert len(host.requests) == 1


def test_an_update_leaves_old_versions_as_they_were(vase, host):
    newer = representation(file(host.offer("7.jpg", b"retouched")), title="Retouched")

    vase.put("/entity/vase-7", mets("vase-7", newer, description=dc("Green vase")))

    assert find(vase.xml("/entity/vase-7"), "//dc:title/text()") == ["Green vase"]
    assert find(vase.xml("/metadata/vase-7/1/DESCRIPTIVE"), "dc:title/text()") == ["Blue vase"]
    assert find(vase.xml("/representation/vase-7/r1/1"), "s:title/text()") == ["Master"]
    assert vase.get("/file/vase-7/r1/f1").content == b"retouched"
    assert vase.get("/file/vase-7/r1/f1/1").content == PICTURE
    assert vase.get("/bitstream/vase-7/r1/f1/b1/1").content == PICTURE


def test_a_list_of_entities_comes_as_multipart_or_as_xml(api):
    ids = [api.ingest(mets(name)) for name in ("a", "b")]
    listed = f"# two\r\na\r\n{api.server.url}/connector/entity/b/1\r\n"

    response = api.call("POST", "/entity-list", listed, {"Content-Type": "text/uri-list"})
    as_xml = api.call("POST", "/entity-list", listed, {"Accept": "text/xml"})

    head = f"Content-Type: {response.headers['Content-Type']}\r\n\r\n".encode()
    parts = email.message_from_bytes(head + response.content).get_payload()
    assert [etree.fromstring(p.get_payload(decode=True)).get("OBJID") for p in parts] == ids
    assert find(etree.fromstring(as_xml.content), "/s:entity-list/m:mets/@OBJID") == ids
    assert api.call("POST", "/entity-list", "a\nunknown").status_code == 404


def test_a_representation_is_read_and_updated(vase):
    body = vase.xml("/representation/vase-7/r1")
    assert find(body, "s:identifier/s:value/text()") == ["r1"]
    (stream,) = find(body, "s:files[@filename='7.jpg']/s:bitstream")
    assert find(stream, "s:type/text() | s:identifier/s:value/text()") == ["STREAM", "b1"]
    assert canonical(stream[1]) == canonical(TEXT_MD)

    body.find("s:title", NS).text = "Cleaned"
    vase.put("/representation/vase-7/r1", etree.tostring(body))

    assert find(vase.xml("/entity/vase-7/2"), "//m:div[@ID='r1']/@xlink:label") == ["Cleaned"]
    assert canonical(vase.get("/metadata/vase-7/r1/RIGHTS").content) == canonical(premis_rights())
    assert vase.get("/file/vase-7/r1/f1").content == PICTURE


def test_a_record_is_read_and_updated_unchanged(vase):
    assert canonical(vase.get("/metadata/vase-7/DESCRIPTIVE").content) == canonical(dc())
    sent = '<note kind="a&amp;b"><!-- kept --> Émail\n <b>bleu</b></note>'

    vase.put("/metadata/vase-7/DESCRIPTIVE", sent.encode())
    vase.put("/metadata/vase-7/r1/source", dc("Slide 12"))

    assert vase.get("/metadata/vase-7/DESCRIPTIVE").text.endswith(f"?>\n{sent}")
    assert canonical(find(vase.xml("/entity/vase-7"), "m:dmdSec[1]//note")[0]) == canonical(sent)
    assert find(vase.xml("/entity/vase-7/3"), "//m:sourceMD//dc:title/text()") == ["Slide 12"]


def test_updates_at_the_same_time_lose_nothing(api):
    names = [f"r{number}" for number in range(6)]
    api.ingest(mets("busy", *(representation(id=name) for name in names)))

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda name: api.put(f"/metadata/busy/{name}/SOURCE", dc(name)), names))

    assert find(api.xml("/entity/busy/7"), "//m:sourceMD//dc:title/text()") == names


def test_references_replace_the_records_and_lead_to_them(vase):
    stored = vase.xml("/entity/vase-7", useReferences="true")

    assert not find(stored, "m:dmdSec[1]/m:mdWrap | m:amdSec//m:mdWrap")
    paths = [url.partition("/connector")[2] for url in find(stored, "//m:mdRef/@xlink:href")]
    roots = [etree.QName(vase.xml(path)).localname for path in paths]
    assert roots == ["dublin-core", "textMD", "rights", "textMD", "textMD"]


def test_a_number_is_a_version_unless_a_part_has_that_id(api):
    api.ingest(mets("odd", representation(id="1")))

    assert etree.QName(api.xml("/metadata/odd/1/TECHNICAL")).localname == "textMD"
    assert etree.QName(api.xml("/metadata/odd/1/1/TECHNICAL")).localname == "textMD"


WITH_FILE = mets("bad", representation(file("https://museum.example/7.jpg")))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "empty"),
        (b"<mets", "well-formed"),
        (dc(), "root <mets>"),
        (b"PK\x03\x04 no zip", "damaged"),
        (package(b"", {})[:-30], "damaged"),
        (WITH_FILE.replace(b'FILEID="f1"', b'FILEID="f2"'), "Line 5: FILEID names 'f2'"),
        (WITH_FILE.replace(b'ADMID="text"', b'ADMID="none"'), "ADMID names 'none'"),
        (WITH_FILE.replace(b'ID="r1"', b'ID="f1"'), "used twice"),
        (WITH_FILE.replace(b"xlink:href", b"xlink:role"), "needs an FLocat"),
        (mets("x" * 256), "cannot be an id"),
        (
            mets(
                "bad",
                representation(file("a:b", ADMID="rights-r2")),
                representation(id="r2", rights=dc()),
            ),
            "rights belong to a representation",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_invalid_input_gives_415_and_its_cause(api, body, cause):
    for path in ("/entity", "/entity-async"):
        response = api.call("POST", path, body)

        assert (response.status_code, cause in response.json()["detail"]) == (415, True)
    assert api.get("/lifecycle/bad").status_code == 404


def test_a_wrong_type_or_id_is_refused(vase):
    assert vase.call("POST", "/entity", mets("a"), {"Content-Type": "text/html"}).status_code == 415
    assert vase.call("POST", "/entity", mets("vase-7")).status_code == 409
    assert vase.call("PUT", "/entity/vase-7", mets("another")).status_code == 415
    assert vase.call("PUT", "/representation/vase-7/r1", dc()).status_code == 415
    assert vase.call("PUT", "/metadata/vase-7/DESCRIPTIVE", "<cut").status_code == 415
    assert find(vase.xml("/entity-version-list/vase-7"), "s:version/text()") == ["1"]


@pytest.mark.parametrize("references", ["no", "yes"])
def test_sloppy_mets_comes_out_valid_and_metsrw_reads_it(api, host, corpus, references):
    shared = file(
        host.offer("a b.jpg", PICTURE), "7c9e", '<stream BEGIN="2" END="4"/>', ADMID="text"
    )
    held = [representation(shared, id=name, rights=premis_rights()) for name in ("0a1b", "r2")]
    api.ingest(mets("1 vase", *held).replace(b"<FLocat ", b'<FLocat TITLE="Vase.jpg" '))

    stored = api.xml("/entity/1 vase", useReferences=references)

    official_schema(corpus).assertValid(stored)
    read = metsrw.METSDocument.fromtree(stored)
    assert (read.objid, [each.text for each in read.alternate_ids]) == ("1 vase", ["K 7"])
    items = [entry for entry in read.all_files() if entry.type == "Item"]
    assert {(e.label, e.checksumtype, len(e.amdsecs)) for e in items} == {
        ("Vase.jpg", "SHA-256", 1)
    }
    api.put("/entity/1 vase", etree.tostring(stored))
    assert api.get("/file/1 vase/0a1b/7c9e/2").content == PICTURE


def test_mets_of_another_profile_gets_a_representation_for_each_file_group(api):
    body = f"""<mets xmlns="{NS["m"]}" xmlns:xlink="{NS["xlink"]}"
    xmlns:dc="{NS["dc"]}" OBJID="book">
    {wrapped("dmdSec", "d", "<dc:title>Hours</dc:title><dc:type>book</dc:type>")}
    <amdSec>{wrapped("rightsMD", "open", premis_rights())}
    {wrapped("digiprovMD", "log", "<log/>")}</amdSec>
    <fileSec><fileGrp USE="master">{file("1.tif", "t1")[1]}</fileGrp>
    <fileGrp USE="access" ADMID="open">{file("1.jpg", "j1")[1]}</fileGrp></fileSec>
    <structMap><div><fptr FILEID="t1"/><fptr FILEID="j1"/></div></structMap></mets>"""

    api.ingest(package(body.encode("utf-16"), {"1.tif": b"large", "1.jpg": b"small"}))

    assert find(api.xml("/entity/book"), "//m:div/@xlink:label") == ["master", "access"]
    assert find(api.xml("/metadata/book/DESCRIPTIVE"), "dc:*/text()") == ["Hours", "book"]
    rights = [api.get(f"/metadata/book/rep-{name}/RIGHTS").status_code for name in ("t1", "j1")]
    assert rights == [404, 200]
    assert "Left out: digiprovMD log." in api.state("book")[1]


@given(
    strategies.lists(strategies.sampled_from(["_", "x", "0037", "7", "é", " ", "😀"]), min_size=1)
)
def test_any_id_has_a_form_for_xml_and_comes_back_from_it(pieces):
    text = "".join(pieces)

    assert from_xml_id(etree.Element(as_xml_id(text)).tag) == text
