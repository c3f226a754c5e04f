import secrets
import shutil
import subprocess

import pytest
import requests
import sruthi
from lxml import etree

from support import lido
from support.connector import (
    Connector,
    dc,
    file,
    find,
    mets,
    official_schema,
    package,
    representation,
)


@pytest.fixture(scope="module")
def library(server):
    api = Connector(server, f"p{secrets.token_hex(5)}")
    master = representation(file("7.tif", MIMETYPE="image/tiff"), title="Master scan")
    small = representation(file("7.jpg", "f2"), id="r2", title="Access copy")
    api.ingest(package(mets("vase", master, small), {"7.tif": b"x" * 100, "7.jpg": b"x"}))
    api.ingest(mets("copy", description=dc("Old title")))
    api.ingest(mets("jug", description=lido.record("obj-1", "Jug from Liège")))
    api.put("/metadata/copy/DESCRIPTIVE", dc("Green vase", description="A copy"))
    return api


def found(answer):
    return find(answer, "//srw:recordData/m:mets/@OBJID | //srw:recordData/*/s:identifier/*/text()")


@pytest.mark.parametrize(
    ("kind", "query", "expected"),
    [
        ("entities", "vase", "vase copy"),
        ("entities", "old", ""),
        ("entities", "dc.title = liege", "jug"),
        ("entities", 'dc.title any "vase jug" not dc.description = copy', "vase jug"),
        ("entities", "jug or blue AND green", ""),
        ("entities", "jug or (blue and vase)", "vase jug"),
        ("entities", 'DC.TITLE all "vase green"', "copy"),
        ("entities", 'title adj "vase green"', ""),
        ("entities", 'dc.title == "Blue vase"', "vase"),
        ("entities", "dc.title = gr??n or id = j*", "copy jug"),
        ("entities", 'dc.identifier == "K 7" and id <> vase', "copy jug"),
        ("entities", "version > 1", "copy"),
        ("representations", "scan", "r1"),
        ("representations", "entity = vase not dc.title = master", "r2"),
        ("files", 'mimetype = "image/*"', "f1 f2"),
        ("files", "size >= 100 and size < 9000000000", "f1"),
        ("files", 'filename == "7.jpg"', "f2"),
    ],
)
def test_cql_finds_the_newest_versions(library, kind, query, expected):
    answer = library.xml(f"/sru/{kind}", operation="searchRetrieve", version="1.2", query=query)

    assert not find(answer, "//diag:message/text()")
    assert found(answer) == expected.split()
    assert find(answer, "number(srw:numberOfRecords)") == len(expected.split())


def test_results_come_in_pages(library):
    def page(**paging):
        answer = library.xml("/sru/entities", query="cql.allRecords = 1", **paging)
        assert find(answer, "number(srw:numberOfRecords)") == 3
        return found(answer), find(
            answer, "//srw:recordPosition/text() | srw:nextRecordPosition/text()"
        )

    assert page(maximumRecords=2) == (["vase", "copy"], ["1", "2", "3"])
    assert page(startRecord=3, maximumRecords=2) == (["jug"], ["3"])
    assert page(maximumRecords=0) == ([], [])


def test_a_record_can_come_as_a_string_and_a_search_as_a_form(library):
    response = library.call(
        "POST", "/sru/entities", {"query": "id = jug", "recordPacking": "string"}
    )

    (text,) = find(etree.fromstring(response.content), "//srw:recordData/text()")
    assert etree.fromstring(text).get("OBJID") == "jug"


FAULTS = {
    4: {"operation": "scan"},
    5: {"version": "9"},
    6: {"startRecord": "0"},
    7: {"query": "", "operation": "searchRetrieve"},
    8: {"colour": "blue"},
    10: {"query": "(vase"},
    16: {"query": "dc.colour = blue"},
    19: {"query": "dc.title within vase"},
    36: {"query": "version = new"},
    37: {"query": "blue prox vase"},
    61: {"startRecord": "3"},
    66: {"recordSchema": "marc"},
    71: {"recordPacking": "json"},
    80: {"query": "vase sortBy dc.title"},
}


@pytest.mark.parametrize("number", FAULTS)
def test_a_fault_gets_its_diagnostic(library, number):
    answer = library.xml("/sru/entities", **{"query": "vase"} | FAULTS[number])

    assert find(answer, "//diag:uri/text()") == [f"info:srw/diagnostic/1/{number}"]
    assert find(answer, "srw:numberOfRecords/text()") == ["0"]


@pytest.mark.parametrize("kind", ["entities", "representations", "files"])
def test_every_kind_of_answer_passes_the_schemas(library, corpus, kind):
    everything = {"query": "cql.allRecords = 1"}
    for params in (
        *({}, {"version": "9"}, everything, everything | {"maximumRecords": 1}, {"query": "\x01"}),
        *(everything | fault for fault in FAULTS.values()),
    ):
        official_schema(corpus).assertValid(library.xml(f"/sru/{kind}", **params))


def test_sruthi_searches_and_reads_the_explanation(library):
    session, url = requests.Session(), f"{library.server.url}/connector/sru/entities"
    session.auth = library.auth
    client = sruthi.Client(url, maximum_records=1, session=session)

    records, explained = client.searchretrieve("dc.title = vase"), client.explain()

    assert (records.count, [record["OBJID"] for record in records]) == (2, ["vase", "copy"])
    assert explained.server["database"] == "connector/sru/entities"
    assert "title" in explained.index["dc"]
    for prefix, names in explained.index.items():
        for name in names:
            assert client.searchretrieve(f"{prefix}.{name} = 987654").count == 0


@pytest.mark.parametrize("method", ["get", "post"])
def test_yaz_client_searches(library, tmp_path, method):
    if not shutil.which("yaz-client"):
        pytest.skip("install yaz to test SRU with yaz-client")
    commands = f"""sru {method} 1.2
auth {"/".join(library.auth)}
open {library.server.url}/connector/sru/entities
querytype cql
find dc.title = vase
show 2
find dc.colour = blue
explain
quit
"""
    said = subprocess.check_output(
        ["yaz-client"], input=commands, text=True, cwd=tmp_path, timeout=60
    )

    for expected in ("Number of hits: 2", "Green vase", "diagnostic/1/16", "<indexInfo>"):
        assert expected in said
