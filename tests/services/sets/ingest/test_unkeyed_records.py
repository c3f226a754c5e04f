import pytest

from support.lido import record


@pytest.mark.parametrize("again", ["amend", "revalidate"])
def test_a_record_with_anothers_id_never_takes_its_place_when_converted_again(
    server, manager, api, supply, again
):
    supply(record("jug", "The first"), record("jug", "The second"))
    before = [(item["id"], item["state"], item["title"]) for item in api("/records")["items"]]

    if again == "amend":
        note = {"record": before[1][0], "action": "add", "field": "dc.subject", "value": "pots"}
        api("/amendments", "POST", {"amendments": [note]})
    else:
        server.client.wait(manager("validate", params={"option": "revalidate"}).json()["jobs"])

    assert before[0] == ("jug", "valid", "The first")
    assert [(i["id"], i["state"], i["title"]) for i in api("/records")["items"]] == before
