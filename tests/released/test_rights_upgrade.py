"""What becomes of a set that the release published too openly, and with private fields."""

import time
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from support import lido, oai
from support.inventory import FORMATS, feeds
from support.postgres import throw_away_postgres
from support.release import ReleasedServer, upgraded
from support.server import eventually
from support.stocked import PROVIDER
from support.visitor import Visitor

CLOSED = "http://rightsstatements.org/vocab/InC/1.0/"
RESERVED = "All rights reserved"
AMOUNT = "48000 EUR"
WORDS = (
    f"<lido:rightsWorkSet><lido:rightsType><lido:term>{RESERVED}</lido:term></lido:rightsType>"
    "</lido:rightsWorkSet>"
)
VALUED = (
    '<lido:objectDescriptionSet lido:type="valuation"><lido:descriptiveNoteValue>'
    f"{AMOUNT}</lido:descriptiveNoteValue></lido:objectDescriptionSet>"
)
RECORDS = {
    "plain": {},
    "worded": {"work_rights": WORDS},
    "valued": {"descriptions": VALUED},
    "both": {"work_rights": WORDS, "descriptions": VALUED},
    "broken": {"descriptions": VALUED},
}
SETS = ("looked-at", "converted", "restored", "decided", "in-console")


def _export(**changes):
    made = (lido.record(key, rights=None, **own | changes) for key, own in RECORDS.items())
    return lido.wrap(*made)


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def upgrade(request, tmp_path_factory):
    with ExitStack() as stack:
        on_postgres = request.param == "postgresql"
        database = stack.enter_context(throw_away_postgres()).url if on_postgres else ""
        released = ReleasedServer(tmp_path_factory.mktemp("eck"), database=database)
        stack.callback(released.stop)
        released.start()
        for code in SETS:
            released.supply(PROVIDER, code, _export(), options={"rights": lido.CC0}, commit=True)
            released.supply(
                PROVIDER,
                code,
                lido.wrap(lido.record("broken", rights=None, image=None, shown_at=None)),
            )
        one = lido.wrap(lido.record(rights=None))
        for code in ("opening", "closed"):
            released.supply(PROVIDER, code, one, options={"rights": CLOSED}, commit=True)
        released.supply(PROVIDER, "opening", options={"rights": lido.CC0})
        before = feeds(released, *SETS)
        stored = released.client.records(PROVIDER, "looked-at", include=["findings", "edm"])
        released.stop()
        time.sleep(1)  # datestamps have whole seconds, and one that moves must show

        server = upgraded(released)
        stack.callback(server.stop)
        server.start()
        for code in (*SETS, "opening", "closed"):
            eventually(lambda code=code: _status(server, code)["outdated"]["reviewed"])
        yield SimpleNamespace(server=server, before=before, stored=stored)


def _status(server, code):
    return server.client.status(PROVIDER, code)


def _published(server, code):
    """Each record in all its formats."""
    texts = dict.fromkeys(RECORDS, "")
    for (_, _, identifier), text in feeds(server, code).items():
        texts[identifier.rpartition("/")[2]] += text
    return texts


def _having(word, published):
    return {key for key, text in published.items() if word in text}


def _supply(server, code, *arguments):
    done = server.eck("supply", "--provider", PROVIDER, "--set", code, *arguments)
    assert done.returncode in (0, 1), done.stderr
    return done.stdout


def test_the_upgrade_changes_nothing_and_shows_the_records_concerned(upgrade):
    server = upgrade.server
    status = _status(server, "looked-at")
    assert status["outdated"] == {
        "records": 5,
        "held_back": 2,
        "withheld": 2,
        "wordings": [{"wording": RESERVED, "records": 2, "waiting": 2, "proposal": CLOSED}],
        "examples": ["worded", "valued", "both"],
        "reviewed": True,
    }
    assert status["fields"] == {"new": [], "gone": []}
    assert "--convert-again" in server.eck("status", f"{PROVIDER}/looked-at").stdout
    now = server.client.records(PROVIDER, "looked-at", include=["findings", "edm"])
    assert now == upgrade.stored
    server.supply(PROVIDER, "looked-at", commit=True)
    assert feeds(server, "looked-at").items() <= upgrade.before.items()
    assert _having(AMOUNT, _published(server, "looked-at")) == {"valued", "both", "broken"}


def test_a_set_is_reviewed_once(upgrade):
    server = upgrade.server
    server.stop()
    jobs = server.start().get("/api/v1/jobs", params={"set": "looked-at"}).json()["items"]
    assert [job["action"] for job in jobs].count("Review") == 1


def test_a_record_that_is_held_back_stays_published_without_its_private_fields(upgrade):
    server = upgrade.server
    said = _supply(server, "converted", "--convert-again", "--commit")
    assert "still in the feed with the old licence: 2 records" in said
    assert "New field" not in said
    status, published = _status(server, "converted"), _published(server, "converted")
    assert (status["outdated"], status["accepted"], status["live"]) == (None, 2, 5)
    assert _having(AMOUNT, published) == set()
    assert _having(lido.CC0, published) == set(RECORDS)
    now = feeds(server, "converted").items()
    kept = [key[2].rpartition("/")[2] for key, _ in now & upgrade.before.items()]
    assert sorted(kept) == sorted(["plain", "worded"] * len(FORMATS))

    _supply(server, "converted", "--rights-map", f"{RESERVED}={CLOSED}")
    assert _status(server, "converted")["fields"] == {"new": [], "gone": []}
    assert "still in the feed" not in _supply(server, "converted", "--commit")
    assert _having(lido.CC0, _published(server, "converted")) == {"plain", "valued", "broken"}


def test_a_new_upload_is_compared_with_what_the_release_published(upgrade):
    server = upgrade.server
    state = "<lido:displayState>Chipped</lido:displayState>"
    server.supply(PROVIDER, "decided", _export(state=state))
    (new,) = _status(server, "decided")["fields"]["new"]
    assert (new["path"].rpartition("/")[2], new["records"]) == ("displayState", 5)


def test_going_back_brings_neither_the_open_licence_nor_the_valuation(upgrade):
    server, path = upgrade.server, f"/api/v1/sets/{PROVIDER}/restored/commits"
    (first,) = server.get(path).json()["items"]
    _supply(server, "restored", "--rights-map", f"{RESERVED}={CLOSED}", "--commit")
    restore, commit = server.post(f"{path}/{first['id']}/restore").json()["jobs"]
    assert server.client.wait(restore)["report"]["converted_again"] == 4
    server.client.wait(commit)
    published = _published(server, "restored")
    assert _having(AMOUNT, published) == set()
    assert _having(lido.CC0, published) == {"plain", "valued", "broken"}
    assert len(oai.live(server, PROVIDER, set="restored")) == len(RECORDS)


def test_openness_is_compared_with_the_releases_versions(upgrade):
    server = upgrade.server
    server.supply(PROVIDER, "closed", options={"rights": lido.CC0})
    change = {"from": CLOSED, "to": lido.CC0, "records": 1, "example": "obj-1"}
    for code in ("opening", "closed"):
        assert _status(server, code)["more_open"] == {"records": 1, "changes": [change]}


def test_the_console_shows_the_records_concerned_and_converts_them_again(upgrade):
    visitor = Visitor(upgrade.server.url).open(f"/console/sets/{PROVIDER}/in-console")
    assert "5 records were checked by an earlier release" in visitor.text
    assert "2 records would wait for a decision" in visitor.text
    assert RESERVED in visitor.text

    visitor.press("Check all records again")

    assert "earlier release" not in visitor.text
    assert "2 records are held back, but stay in the feed" in visitor.text
