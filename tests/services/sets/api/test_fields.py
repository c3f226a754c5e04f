"""A stored set's field report, and amendments that reach its sources."""

import pytest

from eck_client import ApiError
from support import oai
from support.lido import record


def amend(api, key, action, field, **change):
    body = {"amendments": [{"record": key, "action": action, "field": field, **change}]}
    return api("/amendments", "POST", body)


def by_name(report):
    return {field["path"].rpartition("/")[2]: field for field in report["fields"]}


def test_the_report_covers_every_record_with_its_settings_and_amendments(api, supply):
    records = (record(f"r{n}", description=f"Note {n}") for n in range(120))
    supply(*records, options={"hide": ["workID"]})
    supply(delete=["r0"])
    amend(api, "r1", "hide", "dc.description")

    report = api("/fields")

    notes = by_name(report)["descriptiveNoteValue"]
    assert (report["records"], notes["records"], notes["published_in"]) == (119, 119, 118)
    assert (notes["targets"], notes["samples"]) == (
        ["dc:description"],
        ["Note 2", "Note 3", "Note 4"],
    )
    assert by_name(report)["workID"]["state"] == "hidden"
    assert api("/fields", limit="7")["records"] == 7


def test_an_amendment_with_a_vertical_tab_blocks_nothing(api, supply, server, provider):
    supply(record("a", "Old jug"))

    amend(api, "a", "replace", "dc.title", old="Old jug", value="New\x0bjug")
    supply(record("b", "Pot"), commit=True)

    live = oai.live(server, provider)
    assert {key: item.text("dc:title") for key, item in live.items()} == {
        "a": "New jug",
        "b": "Pot",
    }


def test_a_note_inside_an_upload_cannot_change_its_key(api, supply):
    supply(record("a").replace("</lido:lido>", '<?eck-entity ["b", []]?></lido:lido>'))

    assert [each["id"] for each in api("/records")["items"]] == ["a"]


@pytest.mark.parametrize("text", ["{", '["a"]', '["a", [["url"]]]', "7"])
def test_an_attachment_that_cannot_be_read_is_refused(supply, text):
    with pytest.raises(ApiError, match="attachment must be JSON"):
        supply(record("a"), options={"attachment": text})
