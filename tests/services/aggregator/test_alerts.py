import hmac
import json
from base64 import b64decode, b64encode

import pytest

from support.lido import record, wrap
from support.loopback import Loopback
from support.server import eventually
from support.supplied_set import SuppliedSet


@pytest.fixture
def hook():
    with Loopback() as receiver:
        yield receiver


@pytest.fixture
def address(provider):
    return f"{provider}@museum.example"


def settle(art):
    eventually(lambda: all("finished" in job for job in art.jobs("Alerts")))


def test_mail_tells_what_was_rejected_and_published_and_is_otherwise_quiet(art, mailbox, address):
    SuppliedSet(art.server, art.provider, "*").put("alerts", "curator", email=address)

    art.server.supply(art.provider, "art", wrap(record("a"), record("b", rights=None)), commit=True)
    art.server.supply(art.provider, "art", commit=True)
    settle(art)

    rejected, published = mailbox.to(address)
    assert rejected["Subject"] == f"ECK {art.provider}/art: 1 record rejected"
    assert "rights" in rejected.get_content()
    assert published["Subject"] == f"ECK {art.provider}/art: 1 change published"


def test_a_failure_is_told_once_by_a_signed_webhook(art, repository, hook):
    secret = art.put("alerts", "ops", webhook=hook.url, events=["failed"])["secret"]
    art.put("schedules", "n", steps=["harvest"], every=9999)
    repository.faults[1] = [(403, {}, b"Go away")]

    art.server.supply(art.provider, "art", wrap(record("a")), commit=True)
    art.run("schedules", "n")
    settle(art)

    ((_, _, headers, body),) = hook.requests
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    digest = hmac.digest(b64decode(secret.removeprefix("whsec_")), signed, "sha256")
    assert headers["webhook-signature"] == f"v1,{b64encode(digest).decode()}"
    assert json.loads(body)["summary"] == "Harvest failed"
    assert "Go away" in json.loads(body)["error"]


def test_a_secret_is_shown_once_and_belongs_to_its_address(art, hook):
    first = art.put("alerts", "ops", webhook=hook.url)["secret"]

    assert "secret" not in art.put("alerts", "ops", webhook=hook.url, events=["failed"])
    assert first not in str([art.get("alerts"), art.get("alerts", "ops")])
    assert art.put("alerts", "ops", webhook=f"{hook.url}/other")["secret"] != first


def test_a_dead_webhook_is_retried_and_keeps_no_one_else_from_hearing(art, hook, mailbox, address):
    hook.answer = lambda _: (503, {}, b"Down")
    art.put("alerts", "a", webhook=hook.url)
    art.put("alerts", "b", email=address)
    mailbox.refusals.append("451 Try later")

    art.server.supply(art.provider, "art", wrap(record("a")), commit=True)
    settle(art)

    assert len({request.headers["webhook-id"] for request in hook.requests}) == 1
    assert len(hook.requests) == 3
    assert "HTTP 503" in art.get("alerts", "a")["last_error"]
    assert len(mailbox.to(address)) == 1


def test_an_alert_can_be_tested_and_removed(art, mailbox, address):
    art.put("alerts", "a", email=address)
    mailbox.refusals.append("554 No thanks")

    assert "554 No thanks" in art.run("alerts", "a")["error"]
    assert art.run("alerts", "a")["status"] == "complete"
    art.call("DELETE", "alerts", "a")
    art.server.supply(art.provider, "art", wrap(record("a")), commit=True)

    assert (len(mailbox.to(address)), len(art.jobs("Alerts"))) == (1, 2)


@pytest.mark.parametrize(
    "body",
    [{}, {"email": "a@b.example\nBcc: c@d.example"}, {"email": "a@b.example", "events": ["x"]}],
)
def test_a_faulty_alert_is_refused(art, body):
    assert art.server.request("PUT", art.path("alerts", "a"), json=body).status_code == 400


def test_mail_needs_a_mail_server(server, provider, address):
    response = server.request("PUT", f"/api/v1/alerts/{provider}/*/a", json={"email": address})

    assert response.json()["code"] == "no-mail-server"


def test_a_notice_quotes_nothing_of_a_record(art, hook, mailbox, address):
    art.put("alerts", "a", webhook=hook.url)
    art.put("alerts", "b", email=address)
    faulty = record("a", repositories='<lido:repositorySet lido:sortorder="Zqxword"/>')

    art.server.supply(art.provider, "art", wrap(faulty), options={"hide": "repositorySet"})
    settle(art)

    for text in (hook.requests[0][3].decode(), mailbox.to(address)[0].get_content()):
        assert "lido-attribute-value" in text
        assert "Zqxword" not in text
