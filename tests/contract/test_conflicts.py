"""Where the original's specification, client and server disagree, ECK serves each as it can."""

import io
import zipfile

import pytest
from lxml import etree

from support import oai
from support.europeana import KEY, Europeana, published
from support.lido import record, wrap
from support.server import eventually
from support.supplied_set import SuppliedSet
from support.sword import Target
from support.zips import zipped

PID = {"institutionUrl": "museum.example", "recordType": "object", "accessionNumber": "7"}
FIGURES = {
    "dateTime": "2024-03-01T10:00:00Z",
    "duration": 90,
    "itemsProcessed": 3,
    "numberFailed": 1,
}


@pytest.fixture
def transform(server, provider):
    def post(data, base="", **params):
        return server.post(
            f"{base}/DataTransformation/{provider}/b/Transform", data=data, params=params
        )

    return post


@pytest.fixture
def manager(server, provider):
    return lambda action, **params: server.get(f"/Set/{provider}/s/{action}", params=params)


def test_01_every_root_and_both_orders_of_the_statistics_path(server, provider):
    assert (
        server.get("/ECKCore/PIDGeneration/generate", params=PID).json()
        == "museum.example_object_7"
    )
    assert server.get(f"/Validate2/{provider}/profiles").status_code == 200
    server.get(f"/Statistic/update/{provider}", params=FIGURES)

    assert len(server.get(f"/Statistics/{provider}/DEFAULT/query/items").json()) == 1


def test_02_a_pid_by_get_or_post_with_keys_in_any_case(server):
    capitalised = {key[0].upper() + key[1:]: value for key, value in PID.items()}

    posted = server.post("/PIDGenerate/generate", json=capitalised).json()

    assert posted == server.get("/PIDGenerate/generate", params=capitalised).json()
    assert posted == "museum.example_object_7"


def test_03_a_zip_gets_202_except_under_the_clients_base(transform):
    upload = zipped({"a.xml": record()})

    answers = [transform(upload, base) for base in ("", "/ECKCore", "/ECKCore2")]

    assert [answer.status_code for answer in answers] == [202, 202, 200]
    assert all(answer.json()["request_id"] in answer.headers["Location"] for answer in answers)


def test_04_one_record_comes_back_at_once_except_under_the_clients_base(transform):
    assert "<edm:ProvidedCHO" in transform(wrap(record())).text
    assert "request_id" in transform(wrap(record()), "/ECKCore2").json()


def test_05_status_fetch_and_result_with_202_while_running(server, provider):
    batch = f"/Validation/{provider}/b"
    server.post(
        f"{batch}/validate/lido", data=zipped({f"{n}.xml": record(str(n)) for n in range(600)})
    )

    assert server.get(f"{batch}/result").status_code == 202
    eventually(lambda: server.get(f"{batch}/status").json()["status"] == "complete")
    assert server.get(f"{batch}/result").text.count('result="success"') == 600
    assert zipfile.is_zipfile(io.BytesIO(server.get(f"{batch}/fetch").content))


def test_06_parameters_go_by_all_their_names_in_any_case(server, provider, transform, manager):
    request_id = transform(wrap(record()), "/ECKCore2").json()["request_id"]
    status = server.get(f"/DataTransformation/{provider}/other/status?requestId={request_id}")

    assert status.json()["request_id"] == request_id
    assert manager("edit", europenaId="1", COLLECTION="c").json()["pushCollection"] == "c"
    assert manager("edit").json()["europeanaId"] == "1"


def test_07_the_formats_default_to_lido_and_edm(transform):
    spelt_out = transform(wrap(record()), sourceFormat="lido", targetFormat="EDM")

    assert (spelt_out.status_code, spelt_out.text) == (200, transform(wrap(record())).text)


def test_08_the_servers_words_for_states(server, provider, manager):
    server.client.supply(provider, "s", [wrap(*(record(str(n)) for n in range(1200)))], commit=True)
    seen = []

    def committed():
        seen.append(manager("status").json()["workingSet"]["status"])
        return seen[-1] == "Committed"

    eventually(committed)
    assert (
        {"Validating", "Committed"}
        <= set(seen)
        <= {"Dirty", "Validating", "Committing", "Committed"}
    )


def test_09_a_valid_record_is_a_success_in_xml(server, provider):
    report = server.post(f"/Validation/{provider}/single/validate/lido", data=wrap(record()))

    assert etree.fromstring(report.content).find("record").get("result") == "success"


def test_10_push_answers_in_both_sets_of_keys_and_never_null(server, provider, manager):
    target = Target()
    refusal = 415, '<error xmlns="urn:x"><title>Not wanted</title></error>', {}
    target.habit = lambda seen: "b" in seen.members and refusal
    server.supply(provider, "s", wrap(*map(record, "abc")), commit=True)
    server.supply(provider, "s", delete=["c"], commit=True)

    nowhere, answer = manager("push").json(), manager("push", swordURL=target.url).json()
    target.stop()

    assert nowhere["IllegalArgument"] == nowhere["illegalArgument"]
    assert None not in nowhere.values()
    assert answer == {
        **dict.fromkeys(("SuccessfulDepostis", "successfulDeposits"), 1),
        **dict.fromkeys(("FailedDepostis", "failedDeposits", "Notsent"), 1),
        "ErrorMessages": ["b: HTTP 415: Not wanted"],
        "errorMessages": ["b: HTTP 415: Not wanted"],
    }


def test_11_record_without_an_id_is_a_zip(server, provider, manager):
    server.supply(provider, "s", wrap(record("a")))

    assert zipfile.ZipFile(io.BytesIO(manager("record").content)).namelist() == ["a.xml"]


def test_12_valid_lido_that_gives_no_valid_edm_is_an_error(server, provider, manager):
    server.supply(provider, "s", wrap(record("a", rights=None)), commit=True)

    assert manager("list").json()[0]["validationStatus"] == "Error"
    assert oai.harvest(server, provider) == []


@pytest.mark.parametrize("accept", ["application/zip", "application/octet-stream"])
def test_13_a_preview_bundle_for_either_type(server, provider, accept):
    path = f"/Preview/{provider}/single/preview/lido"

    bundle = server.post(path, data=wrap(record()), headers={"Accept": accept})

    assert zipfile.is_zipfile(io.BytesIO(bundle.content))


def test_14_lidorecid_wins_over_a_star(start_server):
    with Europeana() as api:
        api.publish(*(published(f"/123/urn_eck_acme_coins_{key}") for key in "ab"))
        eck = start_server(allow_hosts="127.0.0.1", europeana_url=api.url)
        eck.supply("acme", "coins", wrap(record("a"), record("b")), commit=True)
        coins = SuppliedSet(eck, "acme", "coins")
        coins.put("europeana", dataset="123", key=KEY)
        coins.run("europeana")
    path = "/Aggregator/SetManager/enrichmentRecord/acme"

    assert eck.get(f"{path}/*?lidoRecID=b").json()["lidoRecID"] == "b"
    assert eck.get(f"{path}?lidoRecID=b").json()["lidoRecID"] == "b"
    assert [each["lidoRecID"] for each in eck.get(f"{path}/*").json()] == ["a", "b"]


def test_15_statistics_use_the_codes_spelling(server, provider):
    server.get(f"/Statistics/{provider}/g/update", params=FIGURES)

    assert "statisticDate" in server.get(f"/Statistics/{provider}/g/query/items").json()[0]
    assert (
        server.get(f"/Statistics/{provider}/g/query/status?days=9999").json()["slowestTime"] == 30
    )


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("PREPEND,/lidoRecID,No.,dc:subject", ["No. a-1"]),
        ("PREPEND,No.,/lidoRecID,dc:subject", ["No. a-1"]),
        ("APPEND,/lidoRecID,(old),dc:subject", ["a-1 (old)"]),
        ("PUT,jug,dc:subject\nAPPEND,/lidoRecID,dc:subject", ["jug a-1"]),
        ("COMBINE,/lidoRecID;{number},dc:subject", ["a-1 7"]),
        ("COMBINE,(,/lidoRecID;{number},),dc:subject", ["a-1 (7)"]),
        ("COPY,/lidoRecID;{number},dc:subject", ["a-1", "7"]),
        ("{unless}ELSE[PUT,no,dc:subject]\n}}", ["no"]),
        ("{unless}ELSE[DO(PUT,no,dc:subject)]\n}}", ["no"]),
        ("SPLIT,/lidoRecID,-,dc:subject", ["a", "1"]),
    ],
)
def test_16_to_18_every_form_of_a_rule(server, provider, rule, expected):
    rules = (
        "PUT,Jug,dc:title\nPUT,jug,dc:type\nPUT,IMAGE,edm:type\nPUT,Museum,edm:dataProvider\n"
        "PUT,https://museum.example/a,edm:isShownAt\n"
        "PUT,http://creativecommons.org/publicdomain/zero/1.0/,edm:rights\n"
    ) + rule.format(
        number="/administrativeMetadata/recordWrap/recordID",
        unless='CONDITION,{\nIF[/lidoRecID,EQUALS,"b",DO(PUT,yes,dc:subject)]\n',
    )
    parts = {"record": wrap(record("a-1", record_id="7")), "mappingRulesFile": rules}

    mapped = server.post(f"/DataMapping/{provider}/b/Transform", files=parts)

    assert (
        etree.fromstring(mapped.content).xpath("//dc:subject/text()", namespaces=oai.NS) == expected
    )


def test_19_one_record_is_bare_and_several_are_a_list(transform):
    answers = [transform(wrap(*map(record, ids))) for ids in ("a", "ab")]

    roots = [etree.QName(etree.fromstring(answer.content)).localname for answer in answers]
    assert roots == ["RDF", "list"]
