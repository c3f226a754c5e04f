import io
import zipfile

import pytest
from lxml import etree

from support import lido
from support.server import eventually
from support.zips import zipped

GOOD, BAD = lido.record("obj-1"), lido.record("obj-2", rights=None)
JSON = {"Accept": "application/json"}


def finished(server, path, **arguments):
    eventually(lambda: server.get(f"{path}/status").json()["status_code"] != "1")
    return server.get(f"{path}/result", **arguments)


@pytest.mark.parametrize(
    ("record", "status", "result"),
    [(GOOD, 200, "success"), (BAD, 412, "failure")],
    ids=["ok", "bad"],
)
def test_every_root_gives_the_same_report_at_once(server, provider, record, status, result):
    answers = [
        server.post(f"/ECKCore2/{root}/{provider}/single/validate/lido", files={"record": record})
        for root in ("Validation", "Validation2", "Validate", "Validate2")
    ]

    assert {(each.status_code, each.content) for each in answers} == {(status, answers[0].content)}
    report = etree.fromstring(answers[0].content)
    assert (report.get("provider"), report.get("set")) == (provider, "single")
    assert report.find("record").get("result") == result


def test_a_json_report_has_codes_lines_and_no_null(server, provider):
    path = f"/Validation/{provider}/single/validate/LIDO"

    answer = server.post(path, data=lido.wrap(GOOD, BAD), headers=JSON)

    good, bad = answer.json()["Record"]
    assert (good["Id"], good["Result"], good["Error"]) == ("obj-1", "success", [])
    assert "rights" in bad["Error"][0]["Code"]
    assert bad["Error"][0]["Line"] > bad["Line"] > good["Line"]
    assert "null" not in answer.text


def test_record_options_are_parameters(server, provider):
    path = f"/Validation/{provider}/single/validate"

    assert server.post(path, data=BAD, params={"Rights": lido.CC0}).status_code == 200
    assert server.post(path, data=BAD, params={"rights": "ours"}).status_code == 400


def test_edm_is_judged_too(server, provider):
    edm = server.client.transform(provider, lido.wrap(GOOD))

    [verdict] = server.client.validate(provider, edm, profile="edm")

    assert (verdict["Format"], verdict["Result"]) == ("edm", "success")


@pytest.mark.parametrize(
    ("profile", "body", "status"), [("lido", "", 400), ("lido", "<a>", 412), ("none", "<a/>", 404)]
)
def test_bad_requests_are_told_apart(server, provider, profile, body, status):
    answer = server.post(f"/Validation/{provider}/single/validate/{profile}", data=body)

    assert answer.status_code == status


def test_a_zip_is_a_batch_that_keeps_its_name_until_it_is_deleted(server, provider):
    batch, files = f"/Validation/{provider}/jugs", zipped({"a.xml": GOOD, "b.xml": BAD})

    accepted = server.post(f"{batch}/validate/lido", data=files)
    report = etree.fromstring(finished(server, batch).content)

    assert accepted.status_code == 202
    assert [record.get("result") for record in report] == ["success", "failure"]
    fetched = zipfile.ZipFile(io.BytesIO(server.get(f"{batch}/fetch").content))
    assert fetched.namelist() == ["report.xml", "report.json", "report.csv", "report.html"]
    [listed] = server.get(f"/Validation2/{provider}/sets").json()
    assert (listed["set"], listed["succeeded"], listed["failed"]) == ("jugs", 1, 1)
    assert server.post(f"{batch}/validate/lido", data=files).status_code == 409
    assert server.request("DELETE", batch).status_code == 200
    assert server.get(f"{batch}/result").status_code == 404
