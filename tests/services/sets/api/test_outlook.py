"""What a set's report says before a commit: rights, changed fields and idle settings."""

import pytest

from eck_client import File
from support.lido import CC0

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
