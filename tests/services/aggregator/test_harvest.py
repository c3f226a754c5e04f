import pytest
from lxml import etree

from support import oai
from support.lido import CC0, record, wrap
from support.repository import NOW, deleted, item, page
from support.server import eventually
from support.supplied_set import SuppliedSet

DC = (
    '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Map</dc:title></oai_dc:dc>'
)


@pytest.mark.parametrize(
    ("granularity", "since"),
    [("YYYY-MM-DDThh:mm:ssZ", "2026-03-01T08:59:59Z"), ("YYYY-MM-DD", "2026-02-28")],
)
def test_the_next_harvest_asks_from_one_unit_before_the_last(art, repository, granularity, since):
    repository.granularity = granularity
    repository.faults[1] = [page([], now="2026-03-05T00:00:00Z")]

    art.harvest()
    art.harvest()

    assert [asked.get("from") for asked in repository.lists] == [None, since]


def test_another_list_is_harvested_from_its_start(art, repository):
    art.harvest()
    assert art.put("sources", "main", url=repository.url, commit=True)["harvested"] == NOW

    art.put("sources", "main", url=f"{repository.url}?verb=ListRecords&metadataPrefix=edm&set=a:b")
    art.harvest()

    assert repository.lists[-1] == {"verb": "ListRecords", "metadataPrefix": "edm", "set": "a:b"}


def test_deletions_and_new_keys_follow_the_oai_identifier(art, repository):
    art.server.supply(art.provider, "art", wrap(*map(record, ["up1", "up2", "up3"])))
    repository.pages = [[item(key, record_id=f"r-{key}") for key in ("a1", "b1", "c/1", "d1")]]
    art.harvest()
    art.server.supply(art.provider, "art", options={"id_from": "recordID"})
    renamed = item("b1", record("b2", record_id="r-b2"))
    repository.pages = [[deleted("c/1"), renamed, item("d1", "<junk/>"), deleted("unknown")]]

    report = art.harvest()

    assert art.ids() == ["r-a1", "r-b2", "r-d1", "up1", "up2", "up3"]
    assert (report["withdrawn"], report["summary"]["rejected"]) == (2, 1)


def test_a_record_that_moves_to_another_identifier_stays(art, repository):
    repository.pages = [[item("a1")]]
    art.harvest()
    repository.pages = [[item("elsewhere", record("a1")), deleted("a1")]]

    art.harvest()

    assert art.ids() == ["a1"]


def test_converting_again_keeps_the_identifier_under_which_a_record_came_last(art, repository):
    for identifier in ("first", "second"):
        repository.pages = [[item(identifier, record("a1"))]]
        art.harvest()
    art.server.supply(art.provider, "art", options={"aggregator": "Hub"})
    repository.pages = [[deleted("second")]]

    assert art.harvest()["withdrawn"] == 1


def test_dublin_core_is_keyed_by_its_oai_identifier(art, repository):
    repository.pages = [[item("12", DC)]]

    art.harvest()

    assert art.ids("cql.allRecords = 1") == ["oai:peer:21"]


def test_only_a_full_harvest_finds_what_vanished(art, repository):
    art.server.supply(art.provider, "art", wrap(record("uploaded")))
    repository.deletions, repository.pages = "no", [[item("a"), item("b"), item("c")]]
    art.harvest()
    repository.pages = [[item("a"), item("c")]]

    assert "Only a full harvest" in art.harvest()["warnings"][0]
    assert "b" in art.ids()
    assert art.harvest(full=True)["withdrawn"] == 1
    assert art.ids() == ["a", "c", "uploaded"]


def test_a_list_that_is_shorter_than_announced_withdraws_nothing(art, repository):
    repository.pages = [[item("a"), item("b"), item("c")]]
    art.harvest()
    repository.faults[1] = [page([item("a"), item("b")], size=3)]

    assert "announced 3 records and sent 2" in art.harvest(full=True)["warnings"][0]
    assert art.ids() == ["a", "b", "c"]


@pytest.mark.parametrize("later", [[], [[deleted("a"), deleted("b"), deleted("c")]]])
def test_a_large_withdrawal_needs_confirmation(art, repository, later):
    repository.pages = [[item("a"), item("b"), item("c")]]
    art.harvest(commit=True)
    repository.pages, repository.now = later, "2026-04-01T00:00:00Z"

    assert "3 of the set's 3 records" in art.failed_harvest(full=not later, commit=True)
    assert art.ids() == ["a", "b", "c"]
    assert art.harvest(full=not later, commit=True, confirm=True)["live"] == 0


def test_a_harvest_can_be_cancelled_while_it_waits(art, repository):
    repository.faults[1] = [(503, {"Retry-After": "600"}, b"")]
    job = art.start("sources", "main")
    eventually(lambda: repository.lists)

    art.server.post(f"/api/v1/jobs/{job['id']}/cancel")

    assert art.ended(job)["error"] == "It was cancelled."


def test_an_unlisted_private_host_is_not_contacted(art, repository):
    art.put("sources", "main", url=repository.url.replace("127.0.0.1", "localhost"))

    assert "ECK_ALLOW_HOSTS" in art.failed_harvest()
    assert not repository.requests


@pytest.mark.parametrize(
    "url", ["ftp://peer.example", "http://ann:pw@peer.example", "http://[", ""]
)
def test_a_source_needs_a_web_address(art, url):
    response = art.server.request("PUT", art.path("sources", "other"), json={"url": url})

    assert (response.status_code, response.json()["code"]) == (400, "bad-body")


def test_sources_are_listed_and_removed(art):
    assert [each["name"] for each in art.get("sources")["items"]] == ["main"]

    art.call("DELETE", "sources", "main")

    assert art.server.get(f"/api/v1/sources/{art.provider}").json() == {"items": []}
    assert art.server.post(art.path("sources", "main/run")).status_code == 404


def test_a_killed_harvest_resumes_with_every_record_once(start_server, repository):
    repository.pages = [[item(f"k{p}-{n}") for n in range(3)] for p in range(6)]
    repository.faults[4] = [lambda: repository.closing.wait() and page([])]
    art = SuppliedSet(start_server(allow_hosts="127.0.0.1"), "museum", "art")
    art.put("sources", "main", url=repository.url, commit=True)
    job = art.start("sources", "main")
    eventually(lambda: len(repository.lists) == 4)

    art.server.stop(kill=True)
    art.server.start()

    assert art.ended(job)["report"]["live"] == 18
    assert [record["version"] for record in art.records("cql.allRecords = 1").values()] == [1] * 18
    assert len(repository.lists) == 7  # only the page that was cut off came twice


@pytest.mark.parametrize("prefix", ["lido", "edm"])
def test_records_a_change_and_a_withdrawal_travel_between_two_ecks(server, eck, provider, prefix):
    def feed(of):
        items = oai.harvest(of, provider)
        return sorted(etree.tostring(i.metadata, method="c14n") for i in items if not i.deleted)

    def harvest():
        options = ("--provider", provider, "--set", "art", "--prefix", prefix, "--commit")
        done = eck.eck("harvest", f"{server.url}/oai/{provider}", *options)
        assert done.returncode == 0, done.stderr
        assert feed(eck) == feed(server)
        return done.stdout

    server.supply(provider, "art", wrap(*(record(f"j {n}/é") for n in range(12))), commit=True)
    assert "now publishes 12 records" in harvest()

    server.supply(provider, "art", wrap(record("j 1/é", "Red jug")), delete=["j 2/é"], commit=True)
    assert "Harvested changes since" in harvest()
    assert len(feed(eck)) == 11
    assert sum(b"Red jug" in each for each in feed(eck)) == 1


def test_the_command_takes_record_options_and_has_its_exit_statuses(eck, provider, repository):
    command = ("harvest", repository.url, "--provider", provider, "--set", "art")
    repository.pages = [[item("a", rights=None), item("b", type=None, image=None)]]

    rejected = eck.eck(*command, "--rights", CC0)
    repository.faults[1] = [(403, {}, b"Go away")]
    failed = eck.eck(*command)

    assert (rejected.returncode, failed.returncode) == (1, 2)
    assert "1 accepted, 1 rejected" in rejected.stdout
    assert "Page 1: The repository answered HTTP 403, 'Go away'" in failed.stderr


def test_a_mistyped_address_leaves_no_source_behind(eck, provider, repository):
    repository.answer = lambda _: (404, {}, b"")

    done = eck.eck("harvest", repository.url, "--provider", provider, "--set", "art")

    assert "Identify: The repository answered HTTP 404" in done.stderr
    assert eck.get(f"/api/v1/sources/{provider}").json() == {"items": []}
