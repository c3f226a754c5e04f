"""An existing plugin's calls, as the Java client makes them."""

import io
import re
import zipfile

import pytest
from lxml import etree

from support.java_client import multipart
from support.lido import record, wrap
from support.zips import zipped


def test_a_set_is_filled_committed_and_read_back(java, provider):
    jugs = f"/SetManager/Set/{provider}/default"
    bundle = zipped({"c.xml": record("c"), "d.xml": record("d", rights=None)})
    files = (wrap(record("a")), wrap(record("b")), bundle, wrap(record("e")))

    java.json(f"{jugs}/update", multipart(*files, setDescription="Jugs"))
    java.json(f"{jugs}/commit", multipart(delete="b,e"))
    java.json(f"{jugs}/commit", multipart())

    status = java.settled_status(jugs)
    assert (status["description"], status["liveSet"]["numberOfRecords"]) == ("Jugs", 2)
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ", status["liveSet"]["dateCommitted"])
    listed = java.json(f"{jugs}/list?status=valid", may_be_null=["persistentId"])
    assert [item["cmsId"] for item in listed] == ["a", "c"]
    (rejected,) = java.json(f"{jugs}/validate?recordId=d", may_be_null=["persistentId"])
    assert re.match(r"\w+Plugin : ", rejected["errors"][0]["additionalInformation"])
    assert java.json(f"{jugs}/statistics", may_be_null=["europeanaMostRecent"])["rejected"] == 1
    assert "Blue jug" in java.call(f"{jugs}/preview?recordId=a").text


@pytest.mark.parametrize("body", [multipart(), b"", b"\r\n" + multipart()])
def test_a_bare_commit_has_no_parts(java, provider, body):
    (job,) = java.json(f"/SetManager/Set/{provider}/default/commit", body)["jobs"]

    assert job["action"] == "Commit"


@pytest.mark.parametrize("root", ["/Validation", "/Validation2"])
def test_either_validator_gives_a_report_for_valid_and_invalid(java, provider, root):
    def result(lido, status):
        path, body = f"{root}/{provider}/single/validate/lido", multipart(lido.encode())
        java.json(path, body, accept="application/json", statuses=[status])
        report = etree.fromstring(java.call(path, body, "application/xml", [status]).content)
        return report.find("record").get("result"), len(report.findall("record/error"))

    assert result(record(), 200) == ("success", 0)
    assert result(record(rights=None), 412) == ("failure", 1)


def test_a_transformation_is_submitted_polled_and_fetched(java, provider):
    batch = f"/DataTransformation/{provider}/default"
    formats = "sourceFormat=LIDO&targetFormat=EDM"

    answer = java.json(
        f"{batch}/Transform?{formats}", multipart(zipped({"17.xml": record()})), statuses=[200]
    )

    which = f"request_id={answer['request_id']}"
    assert java.json(f"{batch}/status?{which}")["status_code"] == "2"
    result = zipfile.ZipFile(io.BytesIO(java.call(f"{batch}/fetch?{which}").content))
    assert b"Blue jug" in result.read("Transformed_17.xml")


def test_a_preview_is_a_zip_whose_first_entry_is_the_page(java, provider):
    path = f"/Preview/{provider}/default/preview/lido"

    bundle = java.call(path, multipart(record().encode()), "application/octet-stream", [200])

    archive = zipfile.ZipFile(io.BytesIO(bundle.content))
    assert b"Blue jug" in archive.read(archive.namelist()[0])


def test_the_other_modules_answer_json_whatever_the_accept_header(java, provider):
    parts = "institutionUrl=museum.example&recordType=object&accessionNumber=1921.4"
    figures = "dateTime=2024-03-01T10:00:00.000%2B0000&duration=90&itemsProcessed=3&numberFailed=1"

    pid = java.json(f"/PIDGenerate/generate?{parts}")
    java.call(f"/Statistics/{provider}/export/update?{figures}")

    assert java.json(f"/PIDGenerate/lookup/{pid}")["AccessionNumber"] == "1921.4"
    assert java.json(f"/Statistics/{provider}/*/query/items")[0]["set"] == "export"
    assert java.json("/Definition/profiles/en/lido")[0]["fields"]
    assert java.json("/Definition/errors/nl")[0]["definition"]
