"""A task gets a spreadsheet's columns as `local` fields, but none that is kept from the public."""

import pytest

from eck_client import File


@pytest.fixture
def supply(art, web):
    def supply(heading, **options):
        sheet = f"ID,Title,Other,{heading}\n1,Jug,{web.url}/seen,See {web.url}/Zqxword\n"
        art.server.supply(art.provider, "art", File("s.csv", sheet.encode()), options=options)

    return supply


def checked(art):
    ((_, result),) = art.perform("checklinks")
    assert "/seen" in result
    return result


@pytest.mark.parametrize(
    ("heading", "showing", "concealing"),
    [
        ("Remarks", {}, {"hide": ["Remarks"]}),
        ("Insurance value", {"publish": ["Insurance value"]}, {"publish": [""]}),
    ],
)
def test_a_hidden_column_reaches_no_task_and_still_counts_as_filled(
    art, supply, heading, showing, concealing
):
    supply(heading, **showing)
    assert "Zqxword" in checked(art)

    supply(heading, **concealing)

    assert "Zqxword" not in checked(art)
    art.call("PUT", f"/sets/{art.handle}", required=[f"local.{heading}"])
    assert art.perform("requiredmetadata")[0][0] == 0


def test_nor_does_the_column_behind_a_hidden_value(art, supply):
    supply("Description")
    hiding = {"record": "1", "action": "hide", "field": "dc.description"}

    art.server.client.wait(art.server.client.amend(art.provider, "art", [hiding]))

    assert "Zqxword" not in checked(art)
