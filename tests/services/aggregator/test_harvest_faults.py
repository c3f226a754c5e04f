"""The faults that real repositories have been seen to have."""

import gzip
import time
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest

from eck_aggregator.harvest.pages import read_page
from eck_aggregator.remote_servers import Reply
from support.lido import NAMESPACE, record
from support.repository import NOW, envelope, error, item, ok, page, token_for


@pytest.fixture(autouse=True)
def three_pages(repository):
    repository.pages = [[item("a")], [item("b")], [item("c")]]


def test_tokens_are_sent_encoded_and_alone_and_an_empty_one_ends_the_list(art, repository):
    art.put("sources", "main", url=repository.url, set_spec="glass")

    art.harvest()

    assert art.ids() == ["a", "b", "c"]
    assert repository.lists == [
        {"verb": "ListRecords", "metadataPrefix": "lido", "set": "glass"},
        *({"verb": "ListRecords", "resumptionToken": token_for(n)} for n in (2, 3)),
    ]
    assert "ECK" in repository.requests[0].headers["User-Agent"]


def test_odd_datestamps_are_read_and_an_empty_one_is_a_warning(art, repository):
    repository.now = "2026-03-01T10:00:00.123+01:00"
    repository.pages = [[item("a", datestamp="2026-02-01T00:00:00.456Z"), item("b", datestamp="")]]

    warnings = art.harvest()["warnings"]

    assert art.ids() == ["a", "b"]
    assert warnings == ["Page 1: oai:peer:b has no readable datestamp. It was kept."]
    assert art.get("sources", "main")["harvested"] == NOW


def test_a_token_that_leads_to_page_one_again_is_an_error(art, repository):
    repository.faults[2] = [page([item("a")], token_for(2))]

    assert "Page 2: The token 'a+b/c= 2' came before" in art.failed_harvest()


def test_ever_new_tokens_with_nothing_new_are_an_error(art, repository):
    repository.faults = {n: [page([item("a")], token_for(n + 1))] for n in range(1, 200)}

    assert "Page 101: The last 100 pages held no record" in art.failed_harvest()


def test_a_forgotten_token_starts_the_list_again_with_the_same_from(art, repository):
    art.harvest()
    repository.requests.clear()
    repository.faults[3] = [error("badResumptionToken")]

    report = art.harvest()

    assert report["records"] == 3
    assert len(repository.lists) == 6
    assert repository.lists[0] == repository.lists[3]


def test_tokens_that_never_work_are_an_error(art, repository):
    repository.faults[2] = [error("badResumptionToken")] * 3

    assert "keeps refusing its own tokens" in art.failed_harvest()


def test_no_records_match_does_not_end_a_list_that_announced_more(art, repository):
    repository.faults = {1: [page([item("a")], token_for(2), size=3)], 2: [error("noRecordsMatch")]}

    assert "Page 2: The repository answered noRecordsMatch" in art.failed_harvest()


def test_a_token_that_works_only_with_the_prefix(art, repository):
    repository.with_token.add("metadataPrefix")

    assert art.harvest()["records"] == 3


def test_a_record_on_two_pages_is_one_record_and_the_later_stands(art, repository):
    repository.pages = [[item("a"), item("b")], [item("b", title="Red jug"), item("c")]]

    summary = art.harvest()["summary"]

    assert (summary["accepted"], summary["rejected"]) == (3, 0)
    assert art.records()["b"]["title"] == "Red jug"


def test_namespaces_that_only_the_envelope_declares_are_kept(art, repository):
    bare = record("a").replace(f'xmlns:lido="{NAMESPACE}"', f'xsi:schemaLocation="{NAMESPACE} x"')
    listed = f'<ListRecords xmlns:lido="{NAMESPACE}">{item("a", bare)}</ListRecords>'
    repository.faults[1] = [ok(envelope(listed))]

    art.harvest()

    assert art.ids() == ["a"]


def test_a_page_that_always_answers_500_keeps_what_came_and_publishes_nothing(art, repository):
    repository.faults[2] = [(500, {}, b"<html><h1>NullPointerException</h1>")] * 3

    message = art.failed_harvest(commit=True)

    assert message.startswith("Page 2: The repository answered HTTP 500, '<html><h1>NullPointer")
    assert "Records stored: 1" in message
    assert (art.ids(), art.ids("live = yes")) == (["a"], [])


def test_forbidden_characters_are_removed_with_a_warning(art, repository):
    repository.pages = [[item("a").replace("Blue jug", "Bl\x01u&#x1;e\x0bjug")]]

    assert art.harvest()["warnings"] == ["Page 1: Characters that XML forbids were removed."]
    assert art.records()["a"]["title"] == "Blue jug"


def test_bad_bytes_or_a_bare_ampersand_spoil_only_their_record(art, repository):
    titles = {"a": "Caf\udce9", "b": "Salt & pepper", "c": "<![CDATA[Cup & saucer]]>"}
    repository.pages = [[item(key).replace("Blue jug", title) for key, title in titles.items()]]

    assert art.harvest()["summary"]["rejected"] == 2
    assert [each["title"] for each in art.records().values()] == ["Cup & saucer"]


WHOLE = page([item("b")], token_for(3))[2]
BROKEN = {
    "cut short": ok(WHOLE[:900]),
    "connection lost": (200, {"Content-Length": len(WHOLE)}, WHOLE[:900]),
    "ill-formed": ok(WHOLE.replace(b"</header>", b"")),
    "a web page": ok(b"<html>Maintenance</html>"),
    "no list": ok(envelope("")),
}


@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_page_is_asked_again_and_never_taken_for_the_end(art, repository, fault):
    repository.faults[2] = [BROKEN[fault]] * 4

    assert art.failed_harvest().startswith("Page 2: ")
    assert art.harvest()["records"] == 3


def test_empty_metadata_is_passed_over_with_a_warning(art, repository):
    repository.pages[1] = [item("b", " ")]

    report = art.harvest()

    assert (art.ids("cql.allRecords = 1"), report["empty"]) == (["a", "c"], 1)
    assert "oai:peer:b has no metadata" in report["warnings"][0]


@pytest.mark.parametrize("metadata", ["", "<unknown>format</unknown>"])
def test_a_run_with_no_usable_record_is_no_success(art, repository, metadata):
    repository.pages = [[item("a", metadata), item("b", metadata)]]

    assert "No usable record came as 'lido'" in art.failed_harvest()


def test_the_repositorys_own_reason_is_reported(art, repository):
    repository.faults[1] = [(422, *error("cannotDisseminateFormat", "Only oai_dc")[1:])]

    assert "cannotDisseminateFormat (Only oai_dc)" in art.failed_harvest()


@pytest.mark.parametrize(("status", "as_date"), [(503, True), (429, False)])
def test_retry_after_is_honoured(art, repository, status, as_date):
    times = []

    def busy():
        times.append(time.monotonic())
        later = format_datetime(datetime.now(UTC) + timedelta(seconds=2), usegmt=True)
        return status, {"Retry-After": later if as_date else "1"}, b""

    repository.faults[1] = [busy, lambda: times.append(time.monotonic()) or page([])]

    art.harvest()

    assert times[1] - times[0] >= 0.9


def test_no_peer_holds_a_worker_for_ever(art, repository):
    silence = [lambda: repository.closing.wait() and page([])]
    repository.faults[1] = [*silence, (503, {"Retry-After": "999999"}, b"")]

    assert "asks for a wait of 999,999 seconds" in art.failed_harvest()


def test_redirects_and_gzip(art, repository):
    packed = 200, {"Content-Encoding": "gzip"}, gzip.compress(page([item("z")])[2])
    moved = 301, {"Location": "/new?verb=ListRecords&metadataPrefix=lido"}, b""
    repository.faults[1] = [moved, packed]

    art.harvest()

    assert art.ids() == ["z"]


CAFE = page([item("a", title="Café")])[2].decode()
UNDECLARED = CAFE.partition("\n")[2]


@pytest.mark.parametrize(
    ("charset", "body"),
    [
        ("utf-8", CAFE.encode("utf-8-sig")),
        ("utf-8", CAFE.encode("utf-16")),
        ("utf-8", CAFE.replace("UTF-8", "ISO-8859-1").encode("latin-1")),
        ("iso-8859-1", UNDECLARED.encode("latin-1")),
        ("iso-8859-1", UNDECLARED.encode()),
        ("utf-8", f"<b>Notice</b>: a & b\n{CAFE}<p>0.2 s".encode()),
    ],
    ids=range(6),
)
def test_a_page_as_servers_write_it(charset, body):
    reply = Reply(200, {"Content-Type": f"text/xml; charset={charset}"}, body)

    assert ">Café<".encode() in read_page("ListRecords", reply).items[0].content


def test_no_entity_is_resolved(tmp_path):
    (secret := tmp_path / "secret").write_text("hush")
    doctype = f'<!DOCTYPE OAI-PMH [<!ENTITY x SYSTEM "{secret.as_uri()}">]>'
    body = (doctype + UNDECLARED.replace("Café", "&x;")).encode()

    assert b">&x;<" in read_page("ListRecords", Reply(200, {}, body)).items[0].content
