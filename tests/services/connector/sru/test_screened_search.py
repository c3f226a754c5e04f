"""What a set hides or ECK withholds is neither returned by a search nor found by one."""

import pytest
from lxml import etree

from support import lido
from support.connector import IN_SET, dc, find, mets

WORD = "Zqxword"
MARC = (
    '<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nkm a2200000 a 4500</leader>'
    '<datafield tag="245" ind1="0" ind2="0"><subfield code="a">Blue vase</subfield></datafield>'
    '<datafield tag="{}" ind1="0" ind2=" "><subfield code="a">Zqxword</subfield></datafield>'
    "</record>"
)
VALUED = (
    '<lido:objectDescriptionSet lido:type="insurance value">'
    f"<lido:descriptiveNoteValue>{WORD}</lido:descriptiveNoteValue></lido:objectDescriptionSet>"
)
DESCRIBED = {
    "dc": (dc(description=WORD), "description"),
    "lido": (lido.record("1", "Blue vase", description=WORD), "objectDescriptionSet"),
    "marc": (MARC.format("520"), "520"),
}


def exposure(api):
    """Whether the word finds the entity, and whether the entity comes with the word."""
    hits = find(api.xml("/sru/entities", query=WORD), "string(//srw:numberOfRecords)")
    answer = api.xml("/sru/entities", query="dc.title = vase")
    assert find(answer, "//m:mets/@OBJID") == ["vase"]
    return hits == "1", WORD in etree.tostring(answer, encoding="unicode")


def change(api, method, path="", **body):
    answer = api.server.request(method, f"/api/v1/sets/{api.provider}/art{path}", json=body)
    api.server.client.wait(answer.json()["jobs"])


@pytest.mark.parametrize("name", DESCRIBED)
def test_a_search_follows_what_the_set_hides(api, name):
    description, path = DESCRIBED[name]
    api.ingest(mets("vase", description=description), **IN_SET)
    assert exposure(api) == (True, True)

    change(api, "PATCH", options={"hide": [path]})
    assert exposure(api) == (False, False)
    assert WORD in api.get("/entity/vase").text

    change(api, "PATCH", options={"hide": []})
    assert exposure(api) == (True, True)


@pytest.mark.parametrize("name", DESCRIBED)
def test_and_what_an_amendment_hides(api, name):
    api.ingest(mets("vase", description=DESCRIBED[name][0]), **IN_SET)
    assert exposure(api) == (True, True)

    hiding = {"record": "vase", "action": "hide", "field": "dc.description", "old": WORD}
    change(api, "POST", "/amendments", amendments=[hiding])
    assert exposure(api) == (False, False)

    path = f"/api/v1/sets/{api.provider}/art/records/vase?include=amendments"
    (made,) = api.server.get(path).json()["amendments"]
    change(api, "DELETE", f"/records/vase/amendments/{made['id']}")
    assert exposure(api) == (True, True)


@pytest.mark.parametrize(
    "description",
    [
        lido.record("1", "Blue vase", descriptions=VALUED),
        MARC.format("541"),
        dc(valuation=WORD),
        f'<object xmlns="urn:own"><title>Blue vase</title><valuation>{WORD}</valuation></object>',
    ],
    ids=["lido", "marc", "dc", "unknown"],
)
def test_a_private_field_is_withheld_also_outside_a_set(api, description):
    api.ingest(mets("vase", description=description))

    assert exposure(api) == (False, False)


def test_a_released_field_is_found(api):
    description = lido.record("1", "Blue vase", descriptions=VALUED)
    api.ingest(mets("vase", description=description), publish="objectDescriptionSet", **IN_SET)

    assert exposure(api) == (True, True)
