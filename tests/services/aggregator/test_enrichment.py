import csv
import io
import json
import secrets

import pytest
from lxml import etree

from eck_aggregator.enrichment.lido import enriched
from eck_profiles.formats.lido.schema.xsd import compiled
from support.europeana import BELGIUM, GHENT, KEY, MAKER, POTTERY, published
from support.java_client import JavaClient
from support.lido import NAMESPACE, record, wrap
from support.loopback import Loopback
from support.server import eventually
from support.supplied_set import SuppliedSet

NS = {"l": NAMESPACE}


@pytest.fixture
def dataset():
    return str(secrets.randbelow(10**9))


@pytest.fixture
def art(eck, provider, europeana, dataset):
    """Three live records, of which Europeana has two, and one of someone else's."""
    files, options = wrap(*map(record, ["A-1", "A-2", "A-3"])), {"base_uri": "http://m.example/o/"}
    eck.supply(provider, "art", files, options=options, commit=True)
    europeana.publish(
        published(f"/{dataset}/o_A_1"),
        published(f"/{dataset}/o_A_2", older_model=True),
        published(f"/{dataset}/stranger"),
    )
    the_set = SuppliedSet(eck, provider, "art")
    the_set.put("europeana", dataset=dataset)
    return the_set


def read(art):
    job = art.run("europeana")
    assert job["status"] == "complete", job["error"]
    return job["report"]


def states(art, **params):
    found = art.get("europeana", "enrichments", **params)["items"]
    return {(each["record"], each["field"]): each["state"] for each in found}


def decide(art, decision, **which):
    return art.call("POST", "europeana", "decisions", json={"decision": decision, **which})[
        "changed"
    ]


def test_a_reading_shows_what_is_published_and_what_was_added(art, dataset):
    report = read(art)

    assert (report["published"], report["missing"], report["unmatched"]) == (2, 1, 1)
    assert (report["content_tiers"], report["metadata_tiers"]) == ({"3": 2}, {"B": 2})
    assert art.get("europeana", "records", standing="missing")["items"][0]["record"] == "A-3"
    added = art.get("europeana", "enrichments", record="A-1")["items"]
    assert [(each["field"], each["value"], each["label"]) for each in added] == [
        ("dc.subject", POTTERY, "Pottery"),
        ("dcterms.spatial", GHENT, "Ghent"),
        ("edm.year", "1902", None),
    ]
    assert added[0]["origin"] == f"https://www.europeana.eu/item/{dataset}/o_A_1"


def test_decisions_by_record_field_and_rule_outlast_later_readings(art, europeana, dataset):
    read(art)
    assert decide(art, "decline", record="A-1") == 3
    assert decide(art, "accept", field="dc.subject", state="waiting") == 1
    art.put("europeana", dataset=dataset, rules={"*": "accept", "edm.year": "ask"})
    europeana.records[f"/{dataset}/o_A_1"]["proxies"][1]["dcCreator"] = {"def": [MAKER]}

    assert read(art)["newly_waiting"] == 0
    assert states(art) == {
        **{("A-1", field): "declined" for field in ("dc.subject", "dcterms.spatial", "edm.year")},
        ("A-1", "dc.creator"): "accepted",
        ("A-2", "dc.subject"): "accepted",
        ("A-2", "dcterms.spatial"): "accepted",
        ("A-2", "edm.year"): "waiting",
    }


def test_accepted_enrichments_are_exported_and_never_sent_back(art, europeana, dataset):
    europeana.records[f"/{dataset}/o_A_1"]["proxies"][1]["dcCreator"] = {"def": [MAKER]}
    read(art)
    decide(art, "accept", record="A-1")
    art.server.supply(art.provider, "art", commit=True)

    def export(format):
        return art.server.get(art.path("europeana", "export"), params={"format": format}).content

    assert [each["record"] for each in json.loads(export("json"))] == ["A-1"] * 4
    rows = list(csv.DictReader(io.StringIO(export("csv").decode("utf-8-sig"))))
    assert [row["label"] for row in rows] == ["Pottery", "Ghent", "", "'=Potter & Sons"]
    (lido,) = etree.fromstring(export("lido"))
    compiled("1.0").assertValid(lido)
    marked = lido.xpath(".//*[@l:source='Europeana']/text()", namespaces=NS)
    assert sorted(marked) == [MAKER, POTTERY, GHENT]
    for prefix in ("edm", "lido"):
        feed = art.server.get(f"/oai/{art.provider}?verb=ListRecords&metadataPrefix={prefix}").text
        assert "Blue jug" in feed
        assert "data.europeana.eu" not in feed


def test_enriched_lido_is_valid_by_the_official_schema(corpus):
    schema = etree.XMLSchema(file=str(corpus / "data/schemas/lido/lido-v1.0.relative.xsd"))
    entity = {"prefLabel": {"en": ["Added"]}}
    accepted = [
        {"field": field, "value": value, "lang": None, "entity": entity}
        for field in (
            "dc.creator",
            "dc.contributor",
            "dc.subject",
            "dc.type",
            "dc.format",
            "dc.date",
        )
        for value in (POTTERY, "#1902")
    ]
    accepted += [
        accepted[0] | {"field": f} for f in ("dcterms.spatial", "dcterms.temporal", "dc.coverage")
    ]
    files = sorted((corpus / "data/lido/de-ddb-providers").glob("*.xml"))
    records = [each for file in files for each in etree.parse(file).iter(f"{{{NAMESPACE}}}lido")]
    valid = list(filter(schema.validate, records))
    assert len(valid) > 10

    for each in valid:
        result = enriched(etree.tostring(each), accepted)

        schema.assertValid(etree.fromstring(result))
        assert result.count(b">Added<") == len(accepted)


def test_only_a_complete_reading_shows_a_record_to_be_gone(art, europeana, dataset):
    read(art)
    del europeana.records[f"/{dataset}/o_A_1"]
    art.server.supply(art.provider, "art", delete=["A-2"], commit=True)
    europeana.faults += [None, None, 429, 503, 500]

    assert "Page 2: Europeana answered HTTP 500" in art.run("europeana")["error"]
    assert art.get("europeana")["published"] == 2
    europeana.faults.append(429)
    report = read(art)
    assert (report["published"], report["lingering"], report["waiting"]) == (1, 1, 3)


def test_a_key_is_never_shown_and_a_wrong_one_is_named_as_the_cause(art, dataset):
    link = art.put("europeana", dataset=dataset, key="hush-hush")

    error = art.run("europeana")["error"]

    assert "refuses the API key" in error
    assert "hush" not in f"{link} {error} {art.server.log}"


def test_an_alert_tells_of_publication_and_waiting_enrichments_once(art):
    with Loopback() as hook:
        art.put("alerts", "a", webhook=hook.url)
        read(art)
        read(art)
        eventually(lambda: all("finished" in job for job in art.jobs("Alerts")))

    assert [json.loads(request.body)["summary"] for request in hook.requests] == [
        "2 records published at Europeana",
        "6 enrichments waiting for a decision",
    ]


def test_the_java_client_walks_this_aggregator(art):
    read(art)
    java, root = JavaClient(art.server), "/Aggregator/SetManager"

    figures = java.json(
        f"{root}/statistics/{art.provider}/art", may_be_null=["status", "description"]
    )
    numbers = java.json(f"{root}/search/{art.provider}/art?start=1&rows=50")["identifiers"]
    records = [java.json(f"{root}/enrichmentRecord/{art.provider}/{n}") for n in numbers]

    assert (figures["accepted"], figures["total"], figures["europeanaDataSets"]) == (3, 3, [])
    assert [each["lidoRecID"] for each in records] == ["A-1", "A-2"]
    assert java.json(f"{root}/search/{art.provider}/art?start=3")["identifiers"] == []
    assert java.json(f"{root}/enrichmentRecord/{art.provider}/*") == records


def test_the_java_client_walks_europeana(eck, europeana, dataset):
    europeana.publish(*(published(f"/{dataset}/o{n:04}") for n in range(1102)))
    java, root = JavaClient(eck), "/Aggregator/Europeana"

    def search(start):
        found = java.json(f"{root}/search/77/{dataset}?start={start}&rows=2&wskey={KEY}")
        return [item["id"][-4:] for item in found["items"]]

    one = java.json(f"{root}/enrichmentRecord//{dataset}/o0000")

    assert [search(1), search(1000), search(1102), search(1103)] == [
        *(["0000", "0001"], ["0999", "1000"], ["1101"], [])
    ]
    assert (one["identifiers"], one["years"], "agents" in one) == (["INV 1"], ["1902"], False)
    assert [each["about"] for each in one["concepts"] + one["places"]] == [POTTERY, GHENT, BELGIUM]
    assert len(java.json(f"{root}/enrichmentRecord/{dataset}/*")) == 50
    assert eck.get(f"{root}/statistics/77/{dataset}").json()["accepted"] == 1102
    assert "proxies" in eck.get(f"{root}/enrichmentRecord/{dataset}/o0000?rawRequired=yes").json()
    assert eck.get(f"{root}/enrichmentRecord/{dataset}/none").status_code == 404


def test_the_relay_and_the_most_recent_dataset(eck, provider):
    the_set = f"/SetManager/Set/{provider}/art"
    relayed = eck.get(f"/Europeana/provider/77/datasets?wskey={KEY}").json()

    assert relayed == {"success": True, "items": [{"identifier": "122"}, {"identifier": "123"}]}
    for europeana_id, recent in (("78", None), ("77", {"identifier": "123"})):
        eck.get(f"{the_set}/edit?europeanaId={europeana_id}")
        assert eck.get(f"{the_set}/statistics").json()["europeanaMostRecent"] == recent


def test_an_outside_aggregator_is_asked_at_its_url(eck, europeana, monkeypatch):
    monkeypatch.setattr(europeana, "answer", lambda _: (200, {}, b'{"identifiers": [501]}'))

    assert eck.get("/Aggregator/DarkAggregator/search/p/*?rows=1").json() == {"identifiers": [501]}
    assert europeana.requests[-1][:2] == ("/dark/search/p/*", {"rows": "1"})


@pytest.mark.parametrize(
    "path",
    [
        "/Aggregator/Nobody/search/p/c",
        "/Aggregator/SetManager/dance/p/c",
        "/Aggregator/CultureGridLive/search/p/c",
        "/Aggregator/Europeana/search/p/1?wskey=k",
        "/Europeana/providers?wskey=k",
    ],
)
def test_what_is_unknown_or_switched_off_gets_400_in_text(server, path):
    response = server.get(path)

    assert (response.status_code, response.headers["Content-Type"][:10]) == (400, "text/plain")
