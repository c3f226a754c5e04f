"""Europeana keeps a record for months after a field is hidden, with what it made of the field."""

import secrets

import pytest

from support.europeana import GHENT, POTTERY, published
from support.lido import record, wrap
from support.supplied_set import SuppliedSet

SUBJECTS = (
    "<lido:subjectSet><lido:subject>"
    "<lido:subjectConcept><lido:term>Earthenware</lido:term></lido:subjectConcept>"
    "</lido:subject></lido:subjectSet>"
)
MADE = (
    "<lido:eventSet><lido:event><lido:eventType><lido:term>Production</lido:term></lido:eventType>"
    "<lido:eventDate><lido:displayDate>1902</lido:displayDate></lido:eventDate>"
    "<lido:eventPlace><lido:displayPlace>Depot 3</lido:displayPlace></lido:eventPlace>"
    "</lido:event></lido:eventSet>"
)
SENT = {
    "dcIdentifier": {"def": ["INV A-1"]},
    "dcSubject": {"en": ["earthenware "]},  # Europeana tidies what it gets
    "dctermsSpatial": {"en": ["Depot 3"]},
    "dctermsCreated": {"def": ["1902"]},
}
PLACE = ("Ghent", GHENT, "Belgium")


@pytest.fixture
def there(europeana):
    found = published(f"/{secrets.randbelow(10**9)}/o_A_1")
    found["proxies"][0] |= SENT
    found["proxies"][1]["dcSubject"] = {"def": [POTTERY]}
    europeana.publish(found)
    return found


@pytest.fixture
def art(eck, provider, there):
    files = wrap(record("A-1", subjects=SUBJECTS, events=MADE))
    eck.supply(provider, "art", files, options={"base_uri": "http://m.example/o/"}, commit=True)
    the_set = SuppliedSet(eck, provider, "art")
    the_set.put("europeana", dataset=there["about"].split("/")[1], rules={"*": "accept"})
    return the_set


def read(art):
    assert art.run("europeana")["status"] == "complete"


def amend(art, **amendment):
    body = {"amendments": [{"record": "A-1", **amendment}]}
    art.server.client.wait(art.call("POST", "sets", "amendments", json=body)["jobs"])
    art.server.supply(art.provider, "art", commit=True)


def outputs(art):
    paths = [art.path("europeana", f"export?format={name}") for name in ("json", "csv", "lido")]
    paths.append(art.path("europeana", "enrichments"))
    contract = f"/Aggregator/SetManager/enrichmentRecord/{art.provider}/*"
    answers = [art.server.get(path) for path in (*paths, contract, contract + "?lidoRecID=A-1")]
    assert all(answer.ok and POTTERY in answer.text for answer in answers)
    return [answer.text for answer in answers]


def shown(art, *texts):
    """How many of the six outputs have any of the texts."""
    return sum(any(text in output for text in texts) for output in outputs(art))


def hide_place(art):
    art.server.supply(art.provider, "art", options={"hide": ["eventPlace"]}, commit=True)


@pytest.mark.parametrize(
    "amendment",
    [
        {"action": "hide"},
        {"action": "hide", "old": "Depot 3"},
        {"action": "hide", "old": GHENT},
        {"action": "replace", "value": "Flanders"},
    ],
)
def test_an_amendment_takes_along_what_europeana_made_of_the_value(art, amendment):
    read(art)
    assert shown(art, *PLACE) == 6

    amend(art, field="dcterms.spatial", **amendment)

    assert shown(art, *PLACE) == 0


@pytest.mark.parametrize("read_before", [True, False])
def test_so_does_the_option_whenever_the_record_is_read(art, read_before):
    if read_before:
        read(art)
    hide_place(art)
    if not read_before:
        read(art)

    assert shown(art, *PLACE) == 0
    listed = art.get("europeana", "enrichments")["items"]
    assert [each["field"] for each in listed if each.get("withheld")] == ["dcterms.spatial"]
    art.server.supply(art.provider, "art", options={"hide": [""]})
    assert shown(art, *PLACE) == 6


def test_a_hidden_date_and_number_are_gone_too(art):
    read(art)
    assert (shown(art, '"1902"', ",1902,", ">1902<"), shown(art, "INV A-1")) == (6, 3)

    amend(art, action="hide", field="dcterms.created")
    art.server.supply(art.provider, "art", options={"hide": ["workID"]}, commit=True)

    assert shown(art, '"1902"', ",1902,", ">1902<", "INV A-1") == 0


def test_only_an_enrichment_that_europeana_makes_without_the_value_is_served(art, there):
    read(art)
    hide_place(art)
    del there["proxies"][0]["dctermsSpatial"]
    spatial = there["proxies"][1].pop("dctermsSpatial")

    read(art)
    assert shown(art, *PLACE) == 0  # the decision is kept, and still rests on the value
    there["proxies"][1]["dctermsSpatial"] = spatial
    read(art)
    assert shown(art, *PLACE) == 6


def test_so_does_a_label_that_has_the_field_withheld(art):
    read(art)
    labelled = MADE.replace("<lido:eventPlace>", '<lido:eventPlace lido:type="storage location">')

    files = wrap(record("A-1", subjects=SUBJECTS, events=labelled))
    art.server.supply(art.provider, "art", files, commit=True)

    assert shown(art, *PLACE) == 0
