"""Versions, test ingestions, going back, and amendments."""

import pytest

from eck_client import ApiError
from support import oai
from support.lido import CC0, record


def titles(server, provider):
    return {key: item.text("dc:title") for key, item in oai.live(server, provider).items()}


def amend(api, key, action, field, **change):
    body = {"amendments": [{"record": key, "action": action, "field": field, **change}]}
    return api("/amendments", "POST", body)


def test_every_version_is_kept_and_two_can_be_compared(api, supply):
    supply(record("a/1", "Old jug"), commit=True)
    supply(record("a/1", "New jug"))
    supply(delete=["a/1"])

    versions = api("/records/a%2F1/versions")
    assert [(v["state"], v["live"], v["working"]) for v in versions] == [
        ("valid", True, False),
        ("valid", False, False),
        ("deleted", False, True),
    ]
    assert "Old jug" in api("/records/a%2F1/versions/1")["source"]["text"]
    difference = api("/records/a%2F1/difference", to="2")
    assert difference["fields"] == {
        "dc.title": {
            "removed": [{"value": "Old jug", "lang": "en"}],
            "added": [{"value": "New jug", "lang": "en"}],
        }
    }
    assert [line[0] for line in difference["source"].splitlines() if "jug</lido:app" in line] == [
        "-",
        "+",
    ]


def test_records_come_in_pages_from_either_end_and_by_id(api, supply):
    supply(*(record(f"j{n}") for n in range(5)))

    def ids(page):
        return [item["id"] for item in page["items"]]

    first, last = api("/records", limit="2", total="yes"), api("/records", limit="2", before="0")
    middle = api("/records", limit="2", after=str(first["next"]))
    assert (ids(first), ids(middle), ids(last)) == (["j0", "j1"], ["j2", "j3"], ["j3", "j4"])
    assert (first["total"], "previous" in first, "next" in last) == (5, False, False)
    assert ids(api("/records", limit="2", before=str(middle["previous"]))) == ["j0", "j1"]
    (item,) = api("/records", "POST", {"ids": ["j3", "none"]}, include="fields,lido")["items"]
    assert (item["fields"]["edm.type"], item["lido"][:10]) == ([{"value": "IMAGE"}], "<lido:lido")


def test_a_test_ingestion_says_what_a_commit_would_do_and_does_nothing(
    api, supply, server, provider
):
    supply(record("same"), record("changed"), record("gone"), commit=True)
    supply(
        record("same"),
        record("changed", "Other"),
        record("new"),
        record("bad", rights=None),
        replace=True,
    )

    changes = api("/changes")

    assert [changes[kind] for kind in ("new", "changed", "withdrawn", "rejected")] == [1, 1, 1, 1]
    listed = {item["id"]: item["change"] for item in changes["items"]}
    assert listed == {"changed": "changed", "gone": "withdrawn", "new": "new"}
    assert set(oai.live(server, provider)) == {"same", "changed", "gone"}


def test_going_back_is_a_new_commit_of_the_old_state(api, supply, server, provider):
    supply(record("a", "A"), record("b", "B"), record("c", "C"), commit=True)
    supply(record("a", "A"), record("b", "Spoilt"), record("d", "D"), replace=True, commit=True)
    first = api("/commits")["items"][-1]["id"]

    api(f"/commits/{first}/restore", "POST")

    assert titles(server, provider) == {"a": "A", "b": "B", "c": "C"}
    assert [commit["changes"] for commit in api("/commits")["items"]] == [3, 3, 3]
    assert api("/records/b")["title"] == "B"
    assert api("/records", query="spoilt")["items"] == []


def test_going_back_cannot_reveal_what_is_hidden_now(api, supply):
    supply(record("a"), commit=True)
    supply(options={"hide": ["objectDescriptionSet"]}, commit=True)

    with pytest.raises(ApiError, match="hidden now"):
        api(f"/commits/{api('/commits')['items'][-1]['id']}/restore", "POST")


def test_an_amendment_mends_a_record_survives_an_upload_and_can_be_undone(
    api, supply, server, provider
):
    supply(record("a", "Jgu", rights=None))
    amend(api, "a", "add", "edm.rights", value=CC0)
    amend(api, "a", "replace", "dc.title", value="Jug", lang="en", origin="task:spelling")

    supply(record("a", "Jgu", rights=None, work_type="pitcher"), commit=True)
    assert titles(server, provider) == {"a": "Jug"}
    assert "Jgu" in api("/records/a")["source"]["text"]

    spelling = api("/records/a/amendments")[1]
    assert spelling["origin"] == "task:spelling"
    api(f"/records/a/amendments/{spelling['id']}", "DELETE")
    supply(commit=True)
    assert titles(server, provider) == {"a": "Jgu"}


def test_the_same_amendment_again_adds_nothing(api, supply):
    supply(record("a"))

    for _ in range(2):
        amend(api, "a", "add", "dc.subject", value="tulips")

    assert len(api("/records/a/amendments")) == 1


def test_a_value_hidden_by_amendment_leaves_every_format(api, supply, server, provider):
    supply(record("a", description="Kept in vault 7, insured for a fortune."))

    amend(api, "a", "hide", "dc.description")

    shown = api("/records/a", include="edm,lido,oai_dc")
    assert not any("vault" in shown[name] for name in ("edm", "lido", "oai_dc"))


def test_going_back_keeps_hidden_what_an_amendment_hides(api, supply, server, provider):
    supply(record("a", "Old", description="Kept in vault 7."), commit=True)
    amend(api, "a", "hide", "dc.description")
    supply(record("a", "New", description="Kept in vault 7."), commit=True)

    api(f"/commits/{api('/commits')['items'][-1]['id']}/restore", "POST")

    (shown,) = api("/records", side="live", include="edm,lido")["items"]
    assert titles(server, provider) == {"a": "Old"}
    assert "vault" not in shown["edm"] + shown["lido"]


def test_a_hidden_value_leaves_the_live_version_of_a_rejected_record(api, supply, server, provider):
    supply(record("a", description="Kept in vault 7."), record("b", shown_at=None), commit=True)
    supply(record("a", description="Kept in vault 7.", rights=None))
    amend(api, "a", "hide", "dc.description")
    amend(api, "b", "hide", "edm.isShownBy")  # its only link

    supply(commit=True)

    (shown,) = api("/records", side="live", include="edm,lido")["items"]
    assert (shown["id"], "vault" in shown["edm"] + shown["lido"]) == ("a", False)


def test_amendments_follow_their_records_to_new_keys_even_when_two_swap(
    api, supply, server, provider
):
    supply(record("a", "First", record_id="b"), record("b", "Second", record_id="a"))
    amend(api, "a", "replace", "dc.title", value="First, amended")

    supply(options={"id_from": "recordID"}, commit=True)

    assert titles(server, provider) == {"b": "First, amended", "a": "Second"}
    assert [len(api(f"/records/{key}/amendments")) for key in "ab"] == [0, 1]


def test_the_thumbnail_is_chosen_from_the_records_own_media(api, supply):
    supply(record("a"))
    image = "https://museum.example/images/a.jpg"
    with pytest.raises(ApiError, match=image):
        api("/records/a/thumbnail", "PUT", {"url": "https://elsewhere.example/b.jpg"})

    api("/records/a/thumbnail", "PUT", {"url": image})

    assert api("/records/a")["fields"]["edm.object"] == [{"value": image, "is_reference": True}]


@pytest.mark.parametrize(
    ("key", "field", "said"), [("a", "dc.colour", "no field"), ("b", "dc.title", "no record 'b'")]
)
def test_an_amendment_that_cannot_apply_is_refused(api, supply, key, field, said):
    supply(record("a"))

    with pytest.raises(ApiError, match=said):
        amend(api, key, "add", field, value="blue")
