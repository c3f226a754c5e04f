"""What a set's report says before a commit: rights, changed fields and idle settings."""

import pytest

from eck_client import File
from support import oai
from support.inventory import FORMATS
from support.lido import CC0, record

CLOSED = "http://rightsstatements.org/vocab/InC/1.0/"
RESERVED = "All rights reserved"


def sheet(*rows, name="export.csv"):
    """Each row is an id and its further cells, by heading."""
    full = [
        {"ID": key, "Title": f"Jug {key}", "Object type": "jug"}
        | {"Image": f"https://museum.example/{key}.jpg"}
        | cells
        for key, cells in rows
    ]
    headings = list({heading: 0 for row in full for heading in row})
    lines = [headings, *([row.get(heading, "") for heading in headings] for row in full)]
    return File(name, "\n".join(map(",".join, lines)).encode())


@pytest.fixture
def send(server, provider):
    def send(*rows, options=(), **arguments):
        options = {"data_provider": "Example Museum"} | dict(options)
        files = [sheet(*rows)] if rows else []
        return server.supply(provider, "jugs", *files, options=options, **arguments)

    return send


def published(server, provider):
    asked = ({"verb": "ListRecords", "metadataPrefix": prefix} for prefix in FORMATS)
    return "".join(server.get(f"/oai/{provider}", params=each).text for each in asked)


def cause(status, code):
    return next((each for each in status["summary"]["causes"] if each["code"] == code), None)


def test_statements_and_wordings_follow_the_working_side(send, api):
    def rights():
        found = api()["summary"]["rights"]
        return (
            {(each["statement"], each["source"]): each["records"] for each in found["statements"]},
            [(each["wording"], each["records"], each["waiting"]) for each in found["wordings"]],
        )

    words = {"Rights": RESERVED}
    send(("a", words), ("b", words), ("c", {}), ("d", {"Rights": CLOSED}), options={"rights": CC0})
    assert rights() == ({(CC0, "default"): 1, (CLOSED, "record"): 1}, [(RESERVED, 2, 2)])
    send(delete=["a", "d"])
    assert rights() == ({(CC0, "default"): 1}, [(RESERVED, 1, 1)])
    send(options={"rights_map": f"{RESERVED}={CLOSED}"})
    assert rights() == ({(CC0, "default"): 1, (CLOSED, "decision"): 1}, [])


def test_a_commit_that_opens_records_is_foretold(send, api):
    send(("a", {}), ("b", {}), ("c", {"Rights": CLOSED}), options={"rights": CLOSED}, commit=True)
    send(("new", {}), options={"rights": CC0})
    change = {"from": CLOSED, "to": CC0, "records": 2, "example": "a"}
    assert api()["more_open"] == {"records": 2, "changes": [change]}
    send(delete=["a"])
    assert api()["more_open"]["changes"] == [change | {"records": 1, "example": "b"}]
    send(commit=True)
    send(options={"rights": CLOSED})
    assert api()["more_open"] == {"records": 0, "changes": []}


def test_new_and_gone_fields(send, api):
    options = {"rights": CC0, "hide": "Donor"}
    send(("a", {"Donor": "Smith"}), ("b", {}), options=options)
    assert api()["fields"] == {"new": [], "gone": []}
    send(commit=True)
    send(("a", {"Given by": "Smith"}))
    assert api()["fields"] == {"new": [{"path": "Given by", "records": 1}], "gone": []}
    for _ in range(2):  # the second time, both are recognised and not converted
        send(("a", {"Given by": "Smith"}), ("b", {}))
        assert api()["fields"] == {
            "new": [{"path": "Given by", "records": 2}],
            "gone": [{"path": "Donor", "named_by": ["--hide Donor"]}],
        }
    (example,) = cause(api(), "setting-matches-nothing")["examples"]
    assert "--hide 'Donor' matches nothing" in example["message"]
    send(commit=True)
    assert api()["fields"] == {"new": [], "gone": []}


def test_a_gone_field_names_the_rules_that_read_it(send, api):
    rules = "ID,ID\nCOPY,Title,dc:title\nCOPY,Maker,dc:creator\n"
    send(("a", {"Maker": "Roe"}), options={"rights": CC0, "rules": rules}, commit=True)
    send(("a", {"Makers": "Roe"}))
    status = api()
    assert status["fields"]["gone"] == [{"path": "Maker", "named_by": ["rule 3"]}]
    (example,) = cause(status, "setting-matches-nothing")["examples"]
    assert example["message"].endswith("The nearest name is 'Makers'.")


def test_a_setting_that_one_record_matches_is_not_idle(send, api):
    send(("a", {"Donor": "Smith"}), options={"rights": CC0, "hide": "Donor"})
    send(("b", {}))
    assert cause(api(), "setting-matches-nothing") is None
    send(delete=["a"])
    assert cause(api(), "setting-matches-nothing")
    send(delete=["b"])
    assert cause(api(), "setting-matches-nothing") is None


def test_a_partial_commit_settles_only_its_own_records(send, api, manager, server):
    send(("a", {}), ("b", {}), options={"rights": CLOSED}, commit=True)
    send(("a", {"Material": "tin"}), options={"rights": CC0})
    send(("b", {"Maker": "Roe"}))
    jobs = manager("commit", params={"query": "id = a"}).json()["jobs"]
    report, status = server.client.wait(jobs)["report"], api()
    assert report["fields"]["new"] == [{"path": "Material", "records": 1}]
    assert [each["example"] for each in report["more_open"]["changes"]] == ["a"]
    assert status["fields"]["new"] == [{"path": "Maker", "records": 1}]
    assert status["more_open"]["records"] == report["more_open"]["records"] == 1


def test_a_field_of_a_rejected_record_is_new_again_when_it_is_mended(send, api):
    send(("a", {}), options={"rights": CC0})
    send(("b", {"Title": "", "Maker": "Roe"}), commit=True)
    assert api()["fields"]["new"] == []
    send(("b", {"Maker": "Roe"}))
    assert api()["fields"]["new"] == [{"path": "Maker", "records": 1}]


def test_the_wordings_that_hold_most_back_are_listed(send, api):
    rows = [(f"n{n}", {"Rights": f"{RESERVED} {n} {'ü' * 400}"}) for n in range(1010)]
    send(*rows, *((key, {"Rights": RESERVED}) for key in "yz"), options={"rights": CC0})
    rights = api()["summary"]["rights"]
    assert (len(rights["wordings"]), rights["unlisted"]) == (1000, 11)
    assert rights["wordings"][0]["wording"] == RESERVED


def test_a_file_that_becomes_more_open_counts(supply, api):
    def with_second_file(statement):
        return record(
            resources="<lido:resourceSet><lido:resourceRepresentation><lido:linkResource>"
            "https://museum.example/back.jpg</lido:linkResource></lido:resourceRepresentation>"
            '<lido:rightsResource><lido:rightsType><lido:conceptID lido:type="URI">'
            f"{statement}</lido:conceptID></lido:rightsType></lido:rightsResource></lido:resourceSet>"
        )

    supply(with_second_file(CLOSED), commit=True)
    supply(with_second_file(CC0))
    assert [(each["from"], each["to"]) for each in api()["more_open"]["changes"]] == [(CLOSED, CC0)]


def test_a_held_back_record_keeps_its_old_version_and_still_loses_hidden_fields(
    send, api, server, provider
):
    send(("a", {"Description": "From Smith"}), options={"rights": CC0}, commit=True)
    send(("a", {"Rights": RESERVED}), commit=True)
    assert cause(api(), "rights-old-version-published")["records"] == 1
    assert "From Smith" in published(server, provider)
    send(options={"hide": "Description"}, commit=True)
    assert list(oai.live(server, provider, set="jugs")) == ["a"]
    assert "From Smith" not in published(server, provider)


def test_a_field_that_is_no_longer_released_leaves_older_versions(supply, api, server, provider):
    valued = (
        '<lido:objectDescriptionSet lido:type="valuation"><lido:descriptiveNoteValue>48000 EUR'
        "</lido:descriptiveNoteValue></lido:objectDescriptionSet>"
    )
    supply(record(descriptions=valued), options={"publish": "objectDescriptionSet"}, commit=True)
    assert "48000" in published(server, provider)
    supply(record(image=None, shown_at=None))
    supply(options={"publish": ""}, commit=True)
    assert list(oai.live(server, provider, set="jugs")) == ["obj-1"]
    assert "48000" not in published(server, provider)
    first = api("/commits")["items"][-1]["id"]
    refusal = server.post(f"/api/v1/sets/{provider}/jugs/commits/{first}/restore")
    assert (refusal.status_code, "withheld now" in refusal.text) == (409, True)


def test_going_back_keeps_a_licence_that_was_closed_since(send, api, server, provider):
    send(("a", {"Title": "Old"}), ("b", {"Rights": CC0}), options={"rights": CC0}, commit=True)
    send(("a", {"Maker": "Roe"}), options={"rights": CLOSED}, commit=True)
    report = api(f"/commits/{api('/commits')['items'][-1]['id']}/restore", "POST")["report"]
    restored = oai.live(server, provider, set="jugs")["a"]
    assert restored.text("dc:title") == "Old"
    assert report["more_open"]["records"] == 0
    assert [field["path"] for field in report["fields"]["gone"]] == ["Maker"]
    statements = api()["summary"]["rights"]["statements"]
    assert {(each["statement"], each["records"]) for each in statements} == {(CLOSED, 1), (CC0, 1)}


def test_the_command_says_what_changes_before_it_commits(send, server, provider, tmp_path):
    send(("a", {"Maker": "Roe"}), options={"rights": CLOSED}, commit=True)
    export = tmp_path / "export.csv"
    export.write_bytes(
        sheet(("a", {"Makers": "Roe", "Rights": ""}), ("b", {"Rights": RESERVED})).content
    )
    which = ("--provider", provider, "--set", "jugs")
    said = server.eck(
        "supply", export, *which, "--rights", CC0, "--hide", "Donr", "--commit"
    ).stdout
    before, _, after = said.partition("2 records: 1 accepted")
    assert f"1 from {CLOSED} to {CC0}, such as a" in before
    assert "New field since the last commit: Makers, in 2 records." in before
    assert "Field gone since the last commit: Maker." in before
    for text in (after, server.eck("status", f"{provider}/jugs").stdout):
        assert f"Rights: 1 under {CC0} from the default" in text
        assert f"1 held back. To decide it: --rights-map '{RESERVED}={CLOSED}'" in text
        assert "--hide 'Donr' matches nothing" in text


def test_every_withheld_field_is_listed_with_its_count(send, api):
    headings = [f"Insurance value {year}" for year in range(2000, 2012)]
    send(
        *((str(n), dict.fromkeys(headings[: n + 1], "9")) for n in range(12)),
        options={"rights": CC0},
    )
    send(delete=["11"])

    examples = cause(api(), "field-withheld")["examples"]

    assert [(each["path"], each["records"]) for each in examples] == [
        (heading, 11 - n) for n, heading in enumerate(headings[:11])
    ]
    assert examples[-1]["fix"].endswith("--publish 'Insurance value 2010'.")
