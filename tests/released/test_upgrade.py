"""Today's code opens what the release stored, whole, and carries on with it."""

import re
import time
from ast import literal_eval
from base64 import b64decode
from contextlib import ExitStack
from importlib.metadata import version
from types import SimpleNamespace

import pytest

from support import lido, oai, stocked
from support.inventory import FORMATS, every_record, feeds, inventory, losses
from support.postgres import throw_away_postgres
from support.release import ReleasedServer, finish, kill_halfway, upgraded
from support.repository import Repository, item
from support.stocked import PROVIDER, SECRET, call, supply, wait
from support.sword import Target

BULK = [f"bulk-{n}" for n in range(2000)]
EVERY_FORMAT = (
    *("art", "edm", "marc", "marcxml", "dc", "ead"),
    *("sheet", "workbook", "ruled", "mapped"),
)


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def upgrade(request, tmp_path_factory):
    """Today's `server` on the release's data, with what each showed before anything changed."""
    with ExitStack() as stack:
        on_postgres = request.param == "postgresql"
        database = stack.enter_context(throw_away_postgres()).url if on_postgres else ""
        repository, target = stack.enter_context(Repository()), Target()
        stack.callback(target.stop)
        settings = {"database": database, "allow_hosts": "127.0.0.1", "oai_page_size": 5}
        released = ReleasedServer(tmp_path_factory.mktemp("eck"), **settings)
        stack.callback(released.stop)
        key, revoked = stocked.issue_keys(released)
        stocked.stock(released.start(), repository, target)
        before = _state(released)
        first_page = oai.ask(released, "/oai", verb="ListIdentifiers", metadataPrefix="edm")
        second_page = oai.ask(
            released, "/oai", verb="ListIdentifiers", resumptionToken=oai.token_of(first_page)
        )
        bulk = lido.wrap(*map(lido.record, BULK))
        jobs = released.client.supply("library", "bulk", [bulk], commit=True)
        killed = kill_halfway(released, jobs[0]["id"])

        server = upgraded(released)
        stack.callback(server.stop)
        after = _state(server.start())
        time.sleep(1)  # datestamps have whole seconds, and one that moves must show
        yield SimpleNamespace(
            server=server,
            before=before,
            after=after,
            keys=(key, revoked),
            pages=(first_page, second_page),
            jobs=jobs,
            killed=killed,
            repository=repository,
            target=target,
        )


def _state(server):
    listed = server.eck("provider", "list").stdout
    providers = [line for line in listed.splitlines() if "library" not in line]
    return SimpleNamespace(stored=inventory(server), feeds=feeds(server), providers=providers)


def _released_feeds(upgrade, *set_codes):
    found = {key: value for key, value in upgrade.before.feeds.items() if key[0] in set_codes}
    assert {key[:2] for key in found} == {(code, each) for code in set_codes for each in FORMATS}
    return found


def _assert_same(old, new):
    if faults := [*losses(old, new), *(f"{key} is new" for key in new.keys() - old.keys())]:
        pytest.fail(f"{len(faults)} differences:\n" + "\n".join(faults[:5]), pytrace=False)


def _outputs(server, set_code, target="edm"):
    """Of the accepted records on the working side."""
    found = server.client.records(PROVIDER, set_code, query="state = accepted", include=[target])
    return {record["id"]: record[target] for record in found["items"]}


def test_the_release_stored_what_these_tests_rely_on(upgrade):
    stored, published = upgrade.before.stored, upgrade.before.feeds
    art = {key[2].rpartition("/")[2]: text for key, text in published.items() if key[0] == "art"}
    assert 'status="deleted"' in art["gone"]
    assert "no-rights" not in art
    assert len(stored["/api/v1/sets/{}/art/records/obj-1/versions"]) == 3
    assert SECRET.encode() in stored["/SetManager/Set/{}/art/record/obj-2"]
    assert {key[0] for key in published} == set(stocked.SETS)
    assert {key[0] for key, text in published.items() if SECRET in text} == {"workbook", "marcxml"}
    for code in ("sheet", "workbook", "ruled", "mapped"):
        assert any("7b.jpg" in text for key, text in published.items() if key[0] == code)
    assert any("<?eck-entity " in str(answer) for answer in stored.values())


def test_everything_is_there(upgrade):
    """The release showed a Connector entity's key and files as a note inside its source."""
    note = re.compile(r"<\?eck-entity [^>]*\?>")
    before = note.sub("", repr(upgrade.before.stored))
    before = before.replace(
        'version="0.1.0">ECK<', f'version="{version("eck-gateway")}">ECK<'
    )  # in Atom
    _assert_same(literal_eval(before), upgrade.after.stored)


def test_the_feeds_give_the_same_bytes(upgrade):
    _assert_same(upgrade.before.feeds, upgrade.after.feeds)


def test_a_harvest_that_began_before_goes_on(upgrade):
    first, second = upgrade.pages
    token = oai.token_of(first)
    page = oai.ask(upgrade.server, "/oai", verb="ListIdentifiers", resumptionToken=token)
    assert oai.items_of(page) == oai.items_of(second) != []


def test_keys_and_addresses(upgrade):
    def status(key, provider=PROVIDER):
        return upgrade.server.get(f"/api/v1/sets/{provider}", auth=(PROVIDER, key)).status_code

    key, revoked = upgrade.keys
    assert [status(key), status(revoked), status(key, "library")] == [200, 401, 403]
    assert "192.0.2.0/24" in "".join(upgrade.before.providers)
    assert upgrade.after.providers == upgrade.before.providers


def test_the_killed_upload_finishes_and_is_published(upgrade):
    server = upgrade.server
    upload, *_ = [finish(server, job["id"], upgrade.killed) for job in upgrade.jobs]
    assert (upload["succeeded"], upload["failed"]) == (len(BULK), 0)
    found = every_record(server, "library", "bulk", query="live = yes", include=["edm"])
    assert [record["id"] for record in found] == BULK
    # Whichever side of the upgrade converted a record, the result is the same.
    alike = {(each["version"], each["edm"].replace(each["id"], "ID")) for each in found}
    assert len(alike) == 1


def test_the_same_files_again_move_no_datestamp(upgrade):
    sets = ("art-twin", "sheet-twin", "marc-twin")
    _upload_again(upgrade.server, sets)
    _assert_same(_released_feeds(upgrade, *sets), feeds(upgrade.server, *sets))


def _upload_again(server, sets):
    wait(server, *[supply(server, code, stocked.UPLOADS[code][0], commit=True) for code in sets])


def test_stored_sources_convert_as_they_did(upgrade):
    """A setting is changed and changed back, and each time every source is converted again."""
    server, sets = upgrade.server, (*EVERY_FORMAT, "entities", "deposited")
    name = "Another aggregator"
    wait(server, *[supply(server, code, options={"aggregator": name}) for code in sets])
    for code in set(sets) - {"edm"}:  # other people's EDM keeps its provider
        assert {name in each for each in _outputs(server, code).values()} == {True}, code
    wait(server, *[supply(server, code, options={"aggregator": ""}, commit=True) for code in sets])
    _assert_same(_released_feeds(upgrade, *sets), feeds(server, *sets))

    # Only now, since this may replace the sources that the release stored.
    _upload_again(server, EVERY_FORMAT)
    stocked.ingest_entities(server, "PUT")
    _assert_same(_released_feeds(upgrade, *sets), feeds(server, *sets))


def test_corrections_of_lido_hold_when_it_is_converted_again(upgrade):
    """Their LIDO may improve, so only its content is checked."""
    server = upgrade.server
    before = _outputs(server, "corrected")
    for aggregator in ("Another", ""):
        wait(server, supply(server, "corrected", options={"aggregator": aggregator}))
    assert _outputs(server, "corrected") == before
    for target in FORMATS:
        outputs = _outputs(server, "corrected", target)
        assert ("Red jug" in outputs["one"], "Blue jug" in outputs["one"]) == (True, False)
        assert lido.DESCRIPTION not in outputs["two"]


def test_published_files_keep_their_addresses(upgrade):
    published = "".join(_released_feeds(upgrade, "entities").values())
    paths = set(re.findall(r'/connector/public/[^"<]+', published))
    contents = {upgrade.server.get(path).content for path in paths}
    assert contents == {stocked.PICTURE, stocked.PICTURE + b", small"}


def test_uncommitted_changes_can_be_committed(upgrade):
    wait(upgrade.server, supply(upgrade.server, "pending", commit=True))
    one, two = sorted(oai.harvest(upgrade.server, PROVIDER, set="pending"))
    assert (one.text("dc:title"), two.deleted) == ("Not yet published", True)


def test_an_amendment_can_be_undone(upgrade):
    server, path = upgrade.server, "/api/v1/sets/{}/undone/records/one/amendments"
    assert ">tulips<" in _outputs(server, "undone")["one"]
    (amendment,) = call(server, "GET", path).json()
    call(server, "DELETE", f"{path}/{amendment['id']}")
    assert ">tulips<" not in _outputs(server, "undone")["one"]


def test_an_old_commit_can_be_restored(upgrade):
    server, path = upgrade.server, "/api/v1/sets/{}/restored/commits"
    first = min(each["id"] for each in call(server, "GET", path).json()["items"])
    call(server, "POST", f"{path}/{first}/restore")
    live = oai.live(server, PROVIDER, set="restored")
    assert {key: each.text("dc:title") for key, each in live.items()} == {"one": "Earlier"}


def test_a_push_sends_only_what_changed_since(upgrade):
    server, target = upgrade.server, upgrade.target
    assert [each.method for each in target.writes()] == ["POST", "POST"]
    wait(server, supply(server, "pushed", {"two.xml": lido.record("one", "New")}, commit=True))
    call(server, "POST", "/api/v1/sets/{}/pushed/push", json={})
    (sent,) = target.writes()
    assert sent.method == "PUT"
    assert b64decode(sent.headers["Authorization"].split()[1]).decode().endswith(stocked.PASSWORD)


def test_a_schedule_harvests_from_where_the_release_stopped(upgrade):
    upgrade.repository.pages = [[item("h-2"), item("h-3")]]
    call(upgrade.server, "POST", "/api/v1/schedules/{}/harvested/leap/run")
    assert upgrade.repository.lists[-1]["from"] == "2026-03-01T08:59:59Z"
    now = feeds(upgrade.server, "harvested")
    assert list(losses(_released_feeds(upgrade, "harvested"), now)) == []
    assert len(now) == 3 * len(FORMATS)


def test_a_profile_and_a_hook_still_apply(upgrade):
    server, record = upgrade.server, lido.record().encode()
    (verdict,) = server.client.validate(PROVIDER, record, profile="house")
    assert "The house wants an event." in str(verdict["Error"])
    wait(server, supply(server, "hooked", {"one.xml": record}))
    (stored,) = every_record(server, PROVIDER, "hooked", include=["findings"])
    assert stored["state"] == "error"
    assert "requiredmetadata" in str(stored["findings"])
