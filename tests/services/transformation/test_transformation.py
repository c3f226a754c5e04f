"""Data Mapping and Data Transformation, and saved mappings."""

import io
import zipfile

import pytest
from lxml import etree

from eck_client import ApiError, File
from support import oai
from support.exports import BOOK, DC, DEFAULTS, EAD, delimited, marcxml
from support.lido import record, wrap
from support.server import eventually
from support.zips import zipped

OPTIONS = dict(each.split("=", 1) for each in (*DEFAULTS, "type=IMAGE"))
RULES = "EXTEND\nPUT,Harbour life,dc:subject\n"


def transform(server, provider, root="/DataTransformation", params=None, **files):
    return server.post(
        f"{root}/{provider}/b/Transform", params=OPTIONS | (params or {}), files=files
    )


def fetched(server, provider, root, answer):
    def ask(action):
        return server.get(f"{root}/{provider}/b/{action}", params=answer.json())

    eventually(lambda: str(ask("status").json()["status_code"]) == "2")
    return ask("fetch")


@pytest.mark.parametrize("target", ["EDM", "lido"])
@pytest.mark.parametrize(
    ("source", "content", "count"),
    [("MARC", marcxml(*BOOK), 1), ("dc", DC, 1), ("EAD", EAD, 3)],
    ids=["marc", "dc", "ead"],
)
def test_xml_is_converted_at_once(server, provider, source, content, count, target):
    formats = {"sourceFormat": source, "targetFormat": target}
    answer = transform(server, provider, params=formats, record=content)

    root = "{*}RDF" if target == "EDM" else "{*}lido"
    assert len(list(etree.fromstring(answer.content).iter(root))) == count
    assert "Krug für Öl".encode() in answer.content


def test_the_java_client_gets_an_id_and_finds_each_result_by_name(server, provider):
    root = "/ECKCore2/DataMapping"
    files = {"17.xml": wrap(record("a")), "18.csv": delimited().encode(), "19.xml": b"<lido>"}
    answer = transform(
        server, provider, root, records=("in.zip", zipped(files)), mappingRulesFile=RULES
    )

    assert answer.status_code == 200
    archive = zipfile.ZipFile(io.BytesIO(fetched(server, provider, root, answer).content))
    assert archive.namelist() == ["Transformed_17.xml", "Transformed_18.xml", "rejected.csv"]
    assert archive.read("Transformed_18.xml").count(b">Harbour life<") == 2
    assert b"19.xml" in archive.read("rejected.csv")


def test_the_java_client_fetches_xml_for_xml(server, provider):
    root = "/ECKCore2/DataTransformation"
    result = fetched(server, provider, root, transform(server, provider, root, record=DC))

    assert result.headers["Content-Type"].startswith("application/xml")
    assert "attachment" in result.headers["Content-Disposition"]


def test_a_rejected_record_is_accounted_for(server, provider):
    answer = transform(
        server, provider, record=wrap(record("a"), record("b", title=None, description=None))
    )

    assert (answer.headers["X-Records-Rejected"], "<!-- Rejected" in answer.text) == ("1", True)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ({"other": ""}, 422, "empty"),
        ({"record": DC, "records": DC}, 404, "not both"),
        ({"record": DC, "params": {"sourceFormat": "MODS"}}, 422, "MODS"),
        ({"record": DC, "mappingRulesFile": "EXTEND\nCOPPY,a,dc:title"}, 422, "Line 2"),
        ({"record": "<lido>"}, 422, "No record was converted"),
    ],
)
def test_an_error_is_a_string_that_names_the_cause(server, provider, arguments, status, words):
    answer = transform(server, provider, "/DataMapping", **arguments)

    assert (answer.status_code, words in answer.json()) == (status, True)


def test_the_other_actions(server, provider):
    def get(action, **params):
        return server.get(f"/DataMapping/{provider}/b/{action}", params=params)

    assert {"Source": "MARC", "target": "EDM"} in get("list").json()["Supported Formats"]
    assert str(get("STATUS", requestId="none").json()["status_code"]) == "0"
    assert [get(name).status_code for name in ("status", "nothing", "a/b")] == [422, 404, 422]
    assert get("fetch", request_id="none").status_code == 422
    assert "Statistics" in get("statistics").json()


def test_a_new_version_of_a_mapping_converts_its_sets_again(server, provider):
    def save(rules):
        path = f"/api/v1/mappings/{provider}/ours"
        return server.client.request("PUT", path, fields=[("rules", rules)]).json()

    def published():
        server.supply(provider, "art", commit=True)
        return server.get(f"/oai/{provider}?verb=ListRecords&metadataPrefix=edm").text

    save(RULES)
    sheet = File("a.csv", delimited().encode())
    server.supply(provider, "art", sheet, options=OPTIONS | {"mapping": "ours"})
    assert published().count(">Harbour life<") == 2

    saved = save(RULES.replace("life", "trade"))
    server.client.wait(saved["sets"]["art"], timeout=120)
    assert (saved["version"], published().count(">Harbour trade<")) == (2, 2)

    with pytest.raises(ApiError) as refused:
        save("ID,Title\nEXTEND")
    assert refused.value.status == 409
    assert set(oai.live(server, provider)) == {"007", "008"}
    assert "trade" in server.get(f"/api/v1/mappings/{provider}/ours").text
    assert "Maker" in server.get(f"/api/v1/sets/{provider}/art/columns").json()["rules"]


def test_an_editor_gets_suggested_rules_and_their_pairs(server, provider):
    root = f"/api/v1/rules/{provider}"
    rules = server.post(f"{root}/suggest", files={"file": delimited()}).json()["rules"]
    shown = server.post(f"{root}/pairs", data={"rules": rules}).json()

    assert shown["id"] == "Inventory number"
    assert ("Title", "dc:title") in [(pair["column"], pair["field"]) for pair in shown["pairs"]]


def test_the_account_of_a_rejected_record_quotes_no_hidden_field(server, provider):
    faulty = '<lido:repositorySet lido:sortorder="Zqxword"/>'
    records = wrap(record("a"), record("b", repositories=faulty))

    def delivered(**params):
        answer = transform(server, provider, records=zipped({"a.xml": records}), params=params)
        result = fetched(server, provider, "/DataTransformation", answer)
        listed = zipfile.ZipFile(io.BytesIO(result.content)).read("rejected.csv").decode()
        return listed, transform(server, provider, record=records, params=params).text

    assert all("Zqxword" in each for each in delivered())
    assert not any("Zqxword" in each for each in delivered(hide="repositorySet"))
