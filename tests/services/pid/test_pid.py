from urllib.parse import quote_plus

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import process
from eck_profiles.values import pid
from support import lido

KEYS = ("InstitutionUrl", "RecordType", "AccessionNumber")
JUG = dict(zip(KEYS, ("museum.example", "object", "1921.4"), strict=True))

letters = st.sampled_from("_~-/ +%2F.?#\n") | st.characters(codec="utf-8", exclude_characters="\0")
parts = st.tuples(*[st.text(letters, min_size=1, max_size=12).filter(str.strip)] * 3)


@given(parts)
@settings(max_examples=500)
def test_lookup_undoes_generate(three):
    assert pid.look_up(pid.generate(pid.Parts(*three))) == three


@given(parts)
@settings(max_examples=60)
def test_any_parts_come_back_over_http_as_the_java_client_asks(server, three):
    sent = dict(zip(KEYS, three, strict=True))
    made = server.client.request("GET", "/ECKCore2/PIDGenerate/generate", params=sent).json()

    found = server.client.request("GET", f"/ECKCore2/PIDGenerate/lookup/{quote_plus(made)}")

    assert found.json() == sent


@pytest.mark.parametrize("root", ["/PIDGenerate", "/PIDGeneration", "/pid"])
def test_simple_parts_are_joined_plainly_however_they_are_sent(server, root):
    lower = {key.lower(): value for key, value in JUG.items()}
    answers = [
        server.get(f"{root}/generate", params=lower),
        server.post(f"{root}/generate", json=JUG),
        server.post(f"{root}/generate", json=lower),
        server.post(f"{root}/generate", data=JUG),
    ]

    assert [answer.text for answer in answers] == ['"museum.example_object_1921.4"'] * 4


def test_an_isil_will_do_and_a_json_number_keeps_its_digits(server):
    body = '{"isil": "DE-MUS-000000", "recordType": "object", "accessionNumber": 1921.40}'

    answer = server.post("/PIDGenerate/generate", data=body)

    assert answer.json() == "DE-MUS-000000_object_1921.40"


def test_a_missing_part_is_named(server):
    answer = server.post("/PIDGenerate/generate", json=JUG | {"RecordType": " "})

    assert answer.status_code == 400
    assert "RecordType" in answer.json()["detail"]


@pytest.mark.parametrize("text", ["jug", "a_b", "a__c", "a_b_", "a~x_b_c"])
def test_what_cannot_be_split_is_not_found(server, text):
    assert server.get(f"/PIDGenerate/lookup/{text}").status_code == 404


def test_a_bad_item_stops_no_other_in_a_batch(server):
    items = [{"accessionNumber": "1"}, {}, "2", JUG]
    shared = {"institution": "m.example", "recordType": "coin"}

    made = server.post("/PIDGenerate/generate", params=shared, json=items).json()
    found = server.post("/PIDGenerate/lookup", json=["jug", made[3]["Pid"]]).json()

    assert made[0] == {"Pid": "m.example_coin_1"}
    assert [list(each) for each in (made[1], made[2], found[0])] == [["Error"]] * 3
    assert found[1] == JUG


def test_the_generic_batch_actions_are_not_implemented(server):
    assert server.get("/PIDGenerate/acme/coins/status").status_code == 501


def test_the_option_leaves_a_records_own_pid_alone():
    own = '<lido:objectPublishedID lido:type="urn">urn:example:7</lido:objectPublishedID>'
    source = SourceRecord("lido", lido.record(published_ids=own).encode(), "jug.xml")

    outcome = process(source, RecordOptions().updated([("pid", "museum.example")]))

    assert outcome.verdict.persistent_id == "urn:example:7"
    assert [value.text for value in outcome.edm.cho.properties["edm:pid"]] == ["urn:example:7"]


def test_a_set_gives_pids_and_they_reach_the_published_edm(server, provider):
    records = lido.wrap(lido.record("obj_1"))
    server.supply(provider, "jugs", records, options={"pid": "museum.example"}, commit=True)

    listed = server.get(f"/SetManager/Set/{provider}/jugs/list").json()
    feed = server.get(f"/oai/{provider}?verb=ListRecords&metadataPrefix=edm").text

    assert listed[0]["persistentId"] == "museum.example_object_obj_1"
    assert "<edm:pid>museum.example_object_obj_1</edm:pid>" in feed
