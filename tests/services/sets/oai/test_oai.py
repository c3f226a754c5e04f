"""The OAI-PMH repository. The shared server's pages hold five records."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from lxml import etree
from sickle import Sickle

from support import oai
from support.lido import record, wrap
from support.oai import NS, ask, error_of, harvest, items_of, token_of


def jugs(numbers, title="Jug"):
    return wrap(*(record(f"j{n}", f"{title} {n}") for n in numbers))


def next_second():
    time.sleep(1.05 - time.time() % 1)


def response_date(server):
    return ask(server, "/oai", verb="Identify").findtext("oai:responseDate", namespaces=NS)


@pytest.fixture(scope="module")
def published(server):
    """A provider with twelve jugs, one of them withdrawn, two coins, and an uncommitted set."""
    server.supply("oai", "jugs", jugs(range(12)), commit=True)
    server.supply("oai", "jugs", delete=["j3"], commit=True)
    server.supply("oai", "coins", wrap(record("c1"), record("c2")), commit=True)
    server.supply("oai", "draft", wrap(record("d1")))
    return "/oai/oai"


def test_a_list_is_split_counted_and_ends_with_an_empty_token(server, published):
    pages = list(oai.pages(server, published))

    tokens = [page.find(".//oai:resumptionToken", NS) for page in pages]
    assert [(t.get("cursor"), t.get("completeListSize")) for t in tokens] == [
        (cursor, "14") for cursor in ("0", "5", "10")
    ]
    assert tokens[-1].text is None
    assert len({item.identifier for page in pages for item in items_of(page)}) == 14


def test_a_token_gives_the_same_page_again_and_keeps_its_filters(server, published):
    token = token_of(
        ask(server, published, verb="ListIdentifiers", metadataPrefix="edm", set="jugs")
    )
    again = [ask(server, published, verb="ListIdentifiers", resumptionToken=token) for _ in "12"]

    assert items_of(again[0]) == items_of(again[1])
    assert [item.sets for item in harvest(server, "oai", set="jugs")] == [["jugs"]] * 12


def test_a_withdrawn_record_is_a_header_without_metadata(server, published):
    (gone,) = (item for item in harvest(server, "oai") if item.deleted)
    page = ask(
        server, published, verb="GetRecord", metadataPrefix="lido", identifier=gone.identifier
    )

    assert gone.identifier == "oai:eck.local:oai/jugs/j3"
    assert items_of(page) == [gone]
    assert gone.metadata is None


def test_the_common_feed_has_a_set_for_each_provider_above_its_own(server, published):
    def specs(path):
        return ask(server, path, verb="ListSets").xpath("//oai:setSpec/text()", namespaces=NS)

    assert specs(published) == ["coins", "jugs"]
    assert {"oai", "oai:coins", "oai:jugs"} <= set(specs("/oai"))
    items = [item for page in oai.pages(server, "/oai", set="oai") for item in items_of(page)]
    assert len(items) == 14
    assert {spec for item in items for spec in item.sets} == {"oai:coins", "oai:jugs"}


def test_a_day_covers_all_of_itself(server, published):
    days = sorted(item.datestamp[:10] for item in harvest(server, "oai"))

    assert len(harvest(server, "oai", start=days[0], until=days[-1])) == 14


LIST, OURS = "verb=ListRecords&metadataPrefix=edm", "oai:eck.local:oai/"
ERRORS = [
    ("", "badVerb"),
    ("verb=Fetch", "badVerb"),
    ("verb=Identify&verb=Identify", "badVerb"),
    ("verb=Identify&set=jugs", "badArgument"),
    ("verb=ListRecords", "badArgument"),
    (f"{LIST}&metadataPrefix=edm", "badArgument"),
    (f"{LIST}&from_=2020-01-01", "badArgument"),
    (f"{LIST}&from=2020-02-30", "badArgument"),
    (f"{LIST}&from=2020-01-01T00:00:00.5Z", "badArgument"),
    (f"{LIST}&from=2021-01-01&until=2020-01-01", "badArgument"),
    (f"{LIST}&from=2020-01-01&until=2099-01-01T00:00:00Z", "badArgument"),
    (f"{LIST}&resumptionToken=x", "badArgument"),
    ("verb=ListRecords&metadataPrefix=e%0Bdm", "badArgument"),
    ("verb=ListRecords&resumptionToken=garbled%0B%3C", "badResumptionToken"),
    ("verb=ListRecords&resumptionToken=AAAAAHt9", "badResumptionToken"),
    ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
    ("verb=ListRecords&metadataPrefix=marc", "cannotDisseminateFormat"),
    (f"verb=GetRecord&metadataPrefix=marc&identifier={OURS}jugs/j1", "cannotDisseminateFormat"),
    (f"verb=GetRecord&metadataPrefix=edm&identifier={OURS}draft/d1", "idDoesNotExist"),
    ("verb=GetRecord&metadataPrefix=edm&identifier=invalid%22id%25", "idDoesNotExist"),
    (f"verb=ListMetadataFormats&identifier={OURS}jugs/%2500", "idDoesNotExist"),
    (f"{LIST}&set=draft", "noRecordsMatch"),
    (f"{LIST}&set=jug", "noRecordsMatch"),
    (f"{LIST}&until=0001-01-01", "noRecordsMatch"),
]


@pytest.mark.parametrize(("query", "code"), ERRORS)
def test_protocol_errors_are_pages(server, published, query, code):
    response = server.get(f"{published}?{query}")
    page = etree.fromstring(response.content)

    assert (response.status_code, error_of(page)) == (200, code)
    assert bool(page.find("oai:request", NS).attrib) == (code not in ("badVerb", "badArgument"))


def test_every_kind_of_answer_passes_the_official_schemas(server, published, corpus):
    queries = [query for query, _ in ERRORS]
    queries += ["verb=Identify", "verb=ListSets", "verb=ListMetadataFormats"]
    for prefix in ("edm", "lido", "oai_dc"):
        queries += [
            f"verb={verb}&metadataPrefix={prefix}" for verb in ("ListRecords", "ListIdentifiers")
        ]
        queries += [
            f"verb=GetRecord&metadataPrefix={prefix}&identifier={OURS}jugs/j{n}" for n in (1, 3)
        ]

    for query in queries:
        oai.assert_valid(corpus, etree.fromstring(server.get(f"{published}?{query}").content))


def test_one_providers_feed_holds_no_others_record(server, published, provider):
    server.supply(provider, "jugs", jugs([1]), commit=True)
    other = {"metadataPrefix": "edm", "identifier": "oai:eck.local:oai/jugs/j1"}

    assert error_of(ask(server, f"/oai/{provider}", verb="GetRecord", **other)) == "idDoesNotExist"
    assert server.get("/oai/nobody?verb=Identify").status_code == 404


def test_the_old_address_verbs_and_prefixes_still_work(server, published):
    path = "/ECKCore/SetManager/Oai/oai"
    form = {"verb": "listrecords", "metadataPrefix": "lido_raw", "set": "coins"}

    page = etree.fromstring(server.post(path, data=form).content)

    assert page.findtext("oai:request", namespaces=NS) == server.url + path
    assert [etree.QName(item.metadata).localname for item in items_of(page)] == ["lido"] * 2


@pytest.mark.parametrize(("accepted", "sent"), [("gzip", "gzip"), ("gzip;q=0", None), ("", None)])
def test_pages_are_compressed_only_on_request(server, accepted, sent):
    response = server.get("/oai?verb=Identify", headers={"Accept-Encoding": accepted})

    assert response.headers.get("Content-Encoding") == sent
    assert "<compression>gzip</compression>" in response.text


def test_sickle_harvests_every_format(server, published):
    for prefix in ("edm", "lido", "oai_dc"):
        found = Sickle(server.url + published).ListRecords(
            metadataPrefix=prefix, ignore_deleted=True
        )
        assert len(list(found)) == 13


def test_an_incremental_harvest_shows_just_the_change_and_the_deletion(server, provider):
    server.supply(provider, "jugs", jugs(range(8)), commit=True)
    next_second()
    since = response_date(server)

    everything = wrap(*(record(f"j{n}", "Mended" if n == 2 else f"Jug {n}") for n in range(7)))
    server.supply(provider, "jugs", everything, delete=["j7"], commit=True)

    changes = [(item.key, item.deleted) for item in harvest(server, provider, start=since)]
    assert changes == [("j2", False), ("j7", True)]


def test_a_commit_in_the_middle_of_a_list_loses_nothing(server, provider):
    server.supply(provider, "jugs", jugs(range(12)), commit=True)
    pages = oai.pages(server, f"/oai/{provider}")
    items = items_of(next(pages))

    server.supply(provider, "jugs", jugs([1, 8, 20], "New"), delete=["j2", "j9"], commit=True)
    items += [item for page in pages for item in items_of(page)]

    mirror = {item.key: item.deleted or item.text("dc:title") for item in items}
    now = {item.key: item.deleted or item.text("dc:title") for item in harvest(server, provider)}
    assert mirror == now
    assert (now["j1"], now["j9"]) == ("New 1", True)


def test_a_commit_is_seen_whole_or_not_at_all(server, provider):
    server.supply(provider, "jugs", jugs(range(6)), commit=True)
    server.supply(provider, "jugs", jugs(range(6, 2200)))
    sizes = set()

    def size():
        page = ask(
            server,
            f"/oai/{provider}",
            verb="ListIdentifiers",
            metadataPrefix="edm",
            start="2000-01-01",
        )
        return page.xpath("string(//@completeListSize)")

    with ThreadPoolExecutor() as pool:
        commit = pool.submit(server.supply, provider, "jugs", commit=True)
        while not commit.done():
            sizes.add(size())

    assert sizes <= {"6", "2200"}
    assert size() == "2200"


def test_a_set_chooses_its_formats_and_a_new_one_reaches_harvesters(server, provider):
    def offer(*formats):
        changed = server.request(
            "PATCH", f"/api/v1/sets/{provider}/jugs", json={"formats": formats}
        )
        server.client.wait(changed.json()["jobs"])

    offer("edm")
    server.supply(provider, "jugs", jugs([1]), commit=True)
    feed = f"/oai/{provider}"
    prefixes = ask(server, feed, verb="ListMetadataFormats").xpath(
        "//oai:metadataPrefix/text()", namespaces=NS
    )
    assert prefixes == ["edm", "oai_dc"]
    one = {"identifier": f"oai:eck.local:{provider}/jugs/j1", "metadataPrefix": "lido"}
    assert error_of(ask(server, feed, verb="GetRecord", **one)) == "cannotDisseminateFormat"
    next_second()
    since = response_date(server)

    offer("edm", "lido")

    assert [item.key for item in harvest(server, provider, metadataPrefix="lido", start=since)] == [
        "j1"
    ]
