"""The working and live sides of a set, through the contract's routes."""

import io
import zipfile

import pytest

from eck_client import ApiError, File
from support import oai
from support.lido import CC0, record, wrap
from support.server import eventually
from support.zips import zipped


def settled(manager):
    return eventually(lambda: not (s := manager("status").json())["queuedActions"] and s)


def listed(manager, **params):
    return [item["cmsId"] for item in manager("list", params=params).json()]


def titles(server, provider):
    return {key: item.text("dc:title") for key, item in oai.live(server, provider).items()}


def codes(report):
    return {group["code"] for group in report["summary"]["causes"] if group["level"] == "error"}


def test_nothing_is_live_before_a_commit(server, provider, manager):
    assert (
        manager("update", "POST", data=wrap(record("a"), record("b", rights=None))).status_code
        == 202
    )

    status = settled(manager)

    assert status["liveSet"] is None
    assert status["workingSet"] == {
        "status": "Dirty",
        "numberOfRecords": 2,
        "numberOfRecordsValid": 1,
        "numberOfRecordsAwaitingValidation": 0,
        "numberOfRecordsValidationErrors": 1,
        "numberOfRecordsDeleted": 0,
    }
    assert oai.harvest(server, provider) == []


def test_a_commit_publishes_the_accepted_and_keeps_the_rejected(server, provider, manager, supply):
    supply(record("a"), record("b", rights=None), commit=True)

    status = settled(manager)
    assert [status[side]["status"] for side in ("workingSet", "liveSet")] == ["Committed"] * 2
    assert [status[side]["numberOfRecords"] for side in ("workingSet", "liveSet")] == [1, 1]
    assert [(h["action"], h["numberOfRecords"]) for h in status["history"]] == [
        ("Commit", 1),
        ("Update", 2),
    ]
    assert len(manager("status?historyItems=1").json()["history"]) == 1
    assert list(oai.live(server, provider)) == listed(manager, live="yes") == ["a"]
    assert listed(manager, status="error") == ["b"]
    (rejected,) = manager("validate").json()
    assert [error["code"] for error in rejected["errors"]] == ["edm-rights-missing"]
    assert rejected["errors"][0]["errorCode"] == "Error999"
    statistics = manager("statistics").json()
    assert [statistics[k] for k in ("accepted", "pending", "rejected", "total")] == [1, 0, 1, 2]


def test_a_rejected_change_leaves_the_older_version_live(server, provider, manager, supply):
    supply(record("a", "Old jug"), commit=True)
    supply(record("a", "New jug", rights=None), commit=True)

    assert titles(server, provider) == {"a": "Old jug"}
    assert "New jug" in manager("record/a").text


def test_the_same_bytes_again_change_nothing(manager, supply):
    supply(record("a"), commit=True)
    supply(record("a"))

    assert settled(manager)["workingSet"]["numberOfRecords"] == 0


@pytest.mark.parametrize("key", ["/Museu:1/2", "a,b", "Inv. 7ä & <b>", "100% + 1"])
def test_any_id_can_be_read_and_deleted(server, provider, manager, supply, key):
    supply(record(key), record("other"), commit=True)
    assert manager("record", params={"recordId": key}).text == record(key)
    (identifier,) = (i.identifier for i in oai.harvest(server, provider) if i.key != "other")
    page = oai.ask(server, "/oai", verb="GetRecord", metadataPrefix="edm", identifier=identifier)
    assert oai.error_of(page) == ""

    supply(delete=[key], commit=True)

    assert list(oai.live(server, provider)) == ["other"]
    assert manager("record", params={"recordId": key}).status_code == 404


def test_an_id_uploaded_in_the_same_request_survives_its_deletion(manager, supply):
    supply(record("a"), record("b"), record("c"))

    manager("update?delete=a, b,unknown", "POST", data=wrap(record("a")))

    settled(manager)
    assert listed(manager, status="deleted") == ["b"]


def test_delete_and_delete_all_are_actions_too(manager, supply):
    supply(record("a"), record("b"), record("c"))

    assert manager("delete/a").status_code == 202
    settled(manager)
    assert listed(manager, status="deleted") == ["a"]
    assert manager("deleteAll").status_code == 202
    settled(manager)
    assert listed(manager, status="valid") == []


def test_a_replacing_upload_withdraws_what_it_lacks(server, provider, supply):
    supply(record("a"), record("b"), commit=True)

    assert supply(record("b"), record("c"), replace=True, commit=True)["withdrawn"] == 1
    assert set(oai.live(server, provider)) == {"b", "c"}


@pytest.mark.parametrize(
    "content",
    [
        wrap(record("b"), record(None)),
        wrap(record("b"), record("c").replace("</lido:titleWrap>", "")),
        wrap(record("b"), record("c"))[:-900],
        wrap(),
        b"PK\x03\x04 not a zip after all",
    ],
    ids=["no id", "ill-formed", "cut short", "no records", "broken zip"],
)
def test_a_replacing_upload_with_unreadable_input_withdraws_nothing(
    server, provider, supply, content
):
    supply(record("a"), commit=True)

    report = server.supply(provider, "jugs", content, replace=True, commit=True)

    assert report["withheld"]
    assert "a" in oai.live(server, provider)


def same_id(number):
    return record("same", f"Jug {number}", record_id=f"r{number}", work_id=f"INV {number}")


def test_records_with_one_id_are_all_kept_and_mended_without_an_upload(server, provider, supply):
    report = supply(same_id(1), same_id(2), same_id(3))
    assert (report["summary"]["accepted"], codes(report)) == (1, {"id-clash"})
    assert "--id-from recordID" in report["summary"]["causes"][0]["examples"][0]["fix"]

    supply(options={"id_from": "recordID"}, commit=True)

    assert titles(server, provider) == {"r1": "Jug 1", "r2": "Jug 2", "r3": "Jug 3"}
    assert len(oai.harvest(server, provider)) == 3
    assert server.client.status(provider, "jugs")["rejected"] == 0


def test_a_later_object_does_not_take_over_an_id(server, provider, supply):
    supply(same_id(1), commit=True)

    assert codes(supply(same_id(2), replace=True, commit=True)) == {"id-clash"}
    assert titles(server, provider) == {"same": "Jug 1"}


def test_a_corrected_inventory_number_is_the_same_object(server, provider, supply):
    supply(record("a", "Old jug", record_id="r1", work_id="INV 1"))
    supply(record("a", "New jug", record_id="r1", work_id="INV 11"), commit=True)

    assert titles(server, provider) == {"a": "New jug"}


def test_a_fault_goes_once_its_record_is_sent_again_mended(manager, supply, server, provider):
    unnamed = {"record_id": "r1", "work_id": "INV 1"}
    supply(record(None, **unnamed))
    server.supply(provider, "jugs", File("b.xml", wrap(record("b"))[:-900]))
    assert len(listed(manager, status="error")) == 3  # the record cut short, and its file

    supply(record("a", **unnamed), name="another name.xml")
    supply(record("b"), name="b.xml")

    assert listed(manager) == ["a", "b"]


def test_new_identifiers_need_confirmation_and_leave_tombstones(server, provider, supply):
    supply(record("a", record_id="b", work_id="1"), record("b", record_id="c"), commit=True)
    with pytest.raises(ApiError) as refusal:
        supply(options={"id_from": "recordID"})
    assert refusal.value.status == 409

    supply(options={"id_from": "recordID"}, confirm=True, commit=True)

    items = {item.key: item.deleted for item in oai.harvest(server, provider)}
    assert items == {"a": True, "b": False, "c": False}


def test_ids_that_europeana_would_merge_are_not_both_published(server, provider, supply):
    supply(record("A-1"))

    assert codes(supply(record("A.1"), commit=True)) == {"europeana-id-clash"}
    assert list(oai.live(server, provider)) == ["A-1"]


def test_a_set_remembers_its_options_and_applies_new_ones_to_stored_records(
    server, provider, supply
):
    supply(record("a", rights=None))

    assert supply(options={"rights": CC0})["converted_again"] == 1
    supply(record("b", rights=None), commit=True)

    assert set(oai.live(server, provider)) == {"a", "b"}


def test_a_hidden_field_leaves_every_format_even_of_a_record_now_rejected(server, provider, supply):
    secret = {"description": "Kept in vault 7, insured for a fortune."}
    supply(record("a", **secret), record("b", **secret), commit=True)
    supply(record("b", rights=None, **secret))

    supply(options={"hide": ["objectDescriptionSet"]})
    supply(options={"hide": ["inscriptionsWrap"]}, commit=True)

    for prefix in ("edm", "lido", "oai_dc"):
        page = server.get(f"/oai/{provider}?verb=ListRecords&metadataPrefix={prefix}").text
        assert page.count("<metadata>") == 2
        assert "vault" not in page


def test_a_title_that_an_earlier_upload_used_is_noticed(supply):
    supply(record("a", "Jug"))

    causes = supply(record("b", "JUG"))["summary"]["causes"]

    assert "title-repeated" in [group["code"] for group in causes]
    assert "title-repeated" not in str(supply(record("a", "Jug")))


def test_the_whole_working_set_comes_as_a_zip(manager, supply):
    supply(record("a"), record("b/c", rights=None))

    archive = zipfile.ZipFile(io.BytesIO(manager("record").content))

    assert archive.namelist() == ["a.xml", "b_c.xml"]
    assert archive.read("a.xml").endswith(record("a").encode())


@pytest.mark.parametrize(
    ("action", "body", "status", "said"),
    [
        ("update", b"", 400, "empty"),
        ("update?type=PICTURE", b"<lido/>", 400, "--type"),
        ("list?status=odd", b"", 400, "status must be one of"),
        ("record/nothing", b"", 404, "no record 'nothing'"),
        ("record/a%00b", b"", 400, "null byte"),
        ("polish", b"", 404, "no action 'polish'"),
    ],
)
def test_a_bad_request_is_told_why(manager, action, body, status, said):
    response = manager(action, "POST", data=body)

    assert (response.status_code, response.headers["Content-Type"][:24]) == (
        status,
        "application/problem+json",
    )
    assert said in response.json()["detail"]


def test_an_empty_file_does_not_empty_a_set(manager):
    response = manager("update?deleteAll=yes", "POST", files={"records": ("export.zip", b"")})

    assert (response.status_code, response.json()["code"]) == (400, "empty-upload")
    assert "export.zip" in response.json()["detail"]


def test_a_set_code_keeps_to_what_a_set_spec_allows(server, provider):
    assert server.get(f"/SetManager/Set/{provider}/a:b c/status").json()["code"] == "bad-set-code"


def test_edit_keeps_details_and_never_shows_the_password(manager):
    details = {
        "swordURL": "https://aggregator.example/sword",
        "username": "acme",
        "password": "hush",
    }
    manager("edit", params=details | {"collection": "c1", "europenaId": "123", "pushFormat": "edm"})

    answer = manager("edit", params={"setDescription": "Jugs", "username": "", "provider": "agg"})

    assert "hush" not in answer.text
    expected = {
        "setDescription": "Jugs",
        "europeanaId": "123",
        "pushCollection": "c1",
        "pushUsername": "acme",
    }
    assert (
        answer.json().items()
        >= (expected | {"pushProviderIdentifier": "agg", "pushFormat": "EDM"}).items()
    )
    assert "pushFormat" in manager("edit?pushFormat=PDF").json()["errors"][0]


def test_revalidation_covers_the_rejected_or_all(server, manager, supply):
    supply(record("a"), record("b", rights=None))

    for option, records in (("revalidate", 1), ("revalidateall", 2)):
        assert manager(f"validate?option={option}").status_code == 202
        latest = settled(manager)["history"][0]
        assert (latest["action"], latest["numberOfRecords"]) == ("ReValidate", records)


def test_a_cancelled_update_publishes_nothing_and_can_be_tried_again(server, provider):
    busy = server.client.supply(provider, "jugs", [wrap(*(record(f"j{n}") for n in range(600)))])
    update, commit = server.client.supply(provider, "jugs", [wrap(record("a"))], commit=True)

    assert server.post(f"/api/v1/jobs/{update['id']}/cancel").status_code == 202

    server.client.wait(busy)
    with pytest.raises(ApiError, match="because the update failed"):
        server.client.wait(commit)
    for job in (update, commit):
        server.client.wait(server.post(f"/api/v1/jobs/{job['id']}/retry").json()["jobs"])
    assert server.client.status(provider, "jugs")["live"] == 601


def test_records_and_the_media_in_their_zip_are_compared(server, provider):
    export = wrap(record("a", image="a.jpg"), record("b", image="b.jpg"))
    upload = zipped({"export.xml": export, "a.jpg": b"\xff\xd8\xff", "c.jpg": b"\xff\xd8\xff"})

    summary = server.supply(provider, "jugs", upload)["summary"]

    said = {group["code"]: group["examples"][0]["message"] for group in summary["causes"]}
    assert ("b.jpg" in said["media-file-missing"], "c.jpg" in said["media-file-unused"]) == (
        True,
        True,
    )
    assert summary["total"] == 2
