import hashlib
import socket
from base64 import b64encode

import pytest
from lxml import etree

from eck_client import ApiError
from support import oai
from support.lido import record, wrap
from support.server import eventually
from support.sword import BINARY, ERROR, METS, METS_1, SIMPLE_ZIP, Target

LOGIN = {"username": "ann", "password": "hush-hush"}
BASIC = "Basic " + b64encode(b"ann:hush-hush").decode()


def ended(server, answer):
    (job,) = answer.json()["jobs"]
    try:
        return server.client.wait(job, timeout=120)
    except ApiError:
        return server.client.job(job["id"])


@pytest.fixture
def push(server, api, target):
    """Pushes to the target `main`, and returns its part of the report."""
    api("PUT", "/targets/main", url=f"{target.url}/service", **LOGIN)
    return lambda **body: ended(server, api("POST", "/push", **body))["report"]["targets"]["main"]


@pytest.fixture
def states(api):
    def of(name="main", field="state"):
        items = api("GET", f"/targets/{name}/records").json()["items"]
        return {item["id"]: item.get(field) for item in items}

    return of


def requests_to(target):
    return [f"{each.method} {each.path}" for each in target.writes()]


def test_only_what_was_published_since_the_last_push_is_sent(
    server, provider, publish, push, target, states
):
    publish(*map(record, "abc"))
    assert push()["sent"] == 3
    first = target.writes()[0]
    assert first.headers["Content-Disposition"] == "attachment; filename=a.zip"
    assert first.headers["Content-MD5"] == hashlib.md5(first.body).hexdigest()

    publish(record("a", "Red jug"), record("b"), delete=["c"])
    server.supply(provider, "jugs", wrap(record("uncommitted")))
    push()
    push()

    assert requests_to(target) == ["PUT /items/a/content", "DELETE /items/c"]
    assert states() == {"a": "sent", "b": "sent", "c": "withdrawn"}


def test_failed_records_go_again_on_request_with_the_servers_reason(publish, push, target, states):
    reasons = {
        "a": (500, "<html><style>p{}</style><h1>Oops &c<p>hush-hush was wrong" + " x" * 999, {}),
        "b": (
            400,
            f'<error xmlns="http://purl.org/net/sword/" href="{ERROR}ErrorBadRequest">'
            '<summary xmlns="http://www.w3.org/2005/Atom">No licence.</summary></error>',
            {},
        ),
        "c": (200, "<html>Please log in</html>", {}),
    }
    target.habit = lambda seen: reasons.get(seen.headers.get("Slug"))
    publish(*map(record, "abcd"))

    assert push()["failed"] == 3
    errors = states(field="error")
    assert errors["a"].startswith("HTTP 500: Oops &c … was wrong x")
    assert len(errors["a"]) < 400
    assert errors["b"] == f"HTTP 400: {ERROR}ErrorBadRequest: No licence."
    reasons.clear()
    assert push()["sent"] == 0
    assert push(again=["failed"], records=["b"])["sent"] == 1
    assert push(again=["failed"])["sent"] == 2


def test_a_lost_answer_is_unknown_and_goes_again_only_on_request(publish, push, target, states):
    target.habit = lambda seen: seen.headers.get("Slug") == "a" and target.HANG_UP
    publish(*map(record, "ab"))
    push()
    assert (states(), len(target.writes())) == ({"a": "unknown", "b": "sent"}, 2)

    target.habit = lambda seen: None
    publish(record("a", "Red jug"))
    push(again=["failed"])
    assert requests_to(target) == []
    push(again=["unknown"])

    (deposit,) = target.writes()
    assert b"Red jug" in deposit.members["a.xml"]


@pytest.mark.parametrize(
    ("listed", "accepts", "chosen"),
    [
        ([METS_1, "urn:bagit"], "<accept>application/zip</accept>", METS_1),
        ([BINARY, METS], "<accept alternate='multipart/related'>image/png</accept>", METS),
        (
            [SIMPLE_ZIP, BINARY],
            "<accept>application/xml</accept><accept alternate='multipart-related'>*/*</accept>",
            BINARY,
        ),
        (["urn:bagit"], "", None),
    ],
)
def test_the_packaging_is_one_that_the_server_lists(publish, push, target, listed, accepts, chosen):
    target.packagings, target.accepts = listed, accepts
    publish(record("a"))

    report = push()

    assert [each.headers["Packaging"] for each in target.writes()] == [chosen] * bool(chosen)
    assert ("urn:bagit" in report.get("stopped", "")) == (chosen is None)


def test_a_mets_package_passes_the_schema(publish, push, target, corpus):
    target.packagings = [METS]
    publish(record("1 <&>"))
    push()

    class Local(etree.Resolver):
        def resolve(self, url, _public_id, context):
            name = url.rpartition("/")[2]
            return self.resolve_filename(str(corpus / "data/schemas/mets" / name), context)

    parser = etree.XMLParser()
    parser.resolvers.add(Local())
    schema = etree.XMLSchema(etree.parse("mets.xsd", parser))
    schema.assertValid(etree.fromstring(target.writes()[0].members["mets.xml"]))


def test_a_missing_receipt_is_fetched_and_a_vanished_item_is_made_anew(publish, push, target):
    answers = {"POST": (201, "", {"Location": "/items/7"}), "PUT": (404, "", {})}
    target.habit = lambda seen: answers.get(seen.method)
    publish(record("a"))
    push()
    publish(record("a", "Red jug"))

    assert push()["sent"] == 1
    assert requests_to(target) == ["POST /art", "PUT /items/7/content", "POST /art"]


def test_version_1_cannot_withdraw_and_says_so(api, publish, push, target, states):
    target.version = "1.3"
    api("PUT", "/targets/main", url=f"{target.url}/service", sword="1.3")
    publish(record("a"))
    push()
    publish(delete=["a"])

    assert (push()["not_sent"], states()) == (1, {"a": "stranded"})
    assert [each.headers["X-Packaging"] for each in target.writes()] == [SIMPLE_ZIP]


def test_a_password_goes_to_its_own_target_alone_and_is_never_shown(
    server, provider, api, publish, push, target
):
    other = Target()
    target.habit = lambda seen: seen.method == "POST" and (201, "", {"Location": f"{other.url}/1"})
    publish(record("a"))
    push()
    publish(delete=["a"])
    push()
    shown = api("GET", "/targets").text + server.get(f"/Set/{provider}/jugs/status").text
    kept = api("PUT", "/targets/main", url=f"{target.url}/service", username="ann").json()
    moved = api("PUT", "/targets/main", url=other.url, username="ann").json()
    other.stop()

    assert {each.headers["Authorization"] for each in target.seen} == {BASIC}
    assert [(each.method, each.headers["Authorization"]) for each in other.seen] == [
        ("DELETE", None)
    ]
    assert "hush" not in shown + server.log
    assert (kept["has_password"], moved["has_password"]) == (True, False)


def test_the_contracts_push_logs_in_when_asked_and_only_at_the_stored_url(
    server, provider, publish, target
):
    challenge = 401, "", {"WWW-Authenticate": 'Basic realm="x"'}
    target.habit = lambda seen: seen.headers["Authorization"] != BASIC and challenge
    publish(record("inv/1"))
    details = {"swordURL": f"{target.url}/sword", "collectionId": "c1", "providerId": "acme"}
    server.get(f"/Set/{provider}/jugs/edit", params=details | LOGIN)

    stored = server.get(f"/Set/{provider}/jugs/push").json()
    asked, deposit = target.writes()
    elsewhere = server.get(f"/Set/{provider}/jugs/push?swordURL={target.url}/other").json()

    assert (stored["successfulDeposits"], asked.headers["Authorization"]) == (1, None)
    assert (deposit.path, deposit.headers["X-On-Behalf-Of"]) == ("/sword/c1", "acme")
    assert b"lidoRecID" in deposit.members["inv/1"]
    assert (elsewhere["failedDeposits"], elsewhere["errorMessages"]) == (1, ["HTTP 401"])
    assert [each.headers["Authorization"] for each in target.writes()] == [None]


def test_hidden_fields_and_formats_that_are_not_offered_never_leave(api, publish, push, target):
    api("PUT", "/targets/main", url=f"{target.url}/service", format="lido")
    publish(record("a", description="Safe 3"), options={"hide": "objectDescriptionWrap"})
    push()
    sent = target.writes()[0].members["a.xml"]
    assert (b"lidoRecID" in sent, b"Safe 3" in sent) == (True, False)

    api("PATCH", formats=["edm"])
    publish(record("b"), delete=["a"])

    assert "does not offer lido" in push()["stopped"]
    assert requests_to(target) == ["DELETE /items/a"]


def test_a_dead_target_loses_nothing_and_does_not_stop_the_others(server, api, publish, push):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        api("PUT", "/targets/dead", url=f"http://127.0.0.1:{unused.getsockname()[1]}")
        publish(*map(record, "ab"))
        job = ended(server, api("POST", "/push"))

    dead, main = api("GET", "/targets").json()["items"]
    assert job["status"] == "failed"
    assert "accepts no connection" in dead["error"]
    assert (dead["due"], main["due"], main["states"]["sent"]) == (2, 0, 2)


def test_a_busy_target_is_tried_again(publish, push, target):
    busy = [(503, "", {"Retry-After": "0"}), (429, "", {"Retry-After": "0"})]
    target.habit = lambda seen: seen.method == "POST" and busy and busy.pop()
    publish(record("a"))

    assert (push()["sent"], len(target.writes())) == (1, 3)


@pytest.mark.usefixtures("push")
def test_a_hanging_target_holds_up_no_commit_and_is_given_up(
    server, provider, api, publish, target, states
):
    target.habit = target.hang
    publish(*map(record, "abcd"))
    pushing = api("POST", "/push")
    eventually(lambda: states() == {"a": "sending"})

    publish(record("e"))

    assert (len(oai.live(server, provider)), states()) == (5, {"a": "sending"})
    target.released.set()
    assert "3 answers in a row were lost" in ended(server, pushing)["error"]
    assert api("GET", "/targets/main").json()["due"] == 2


def test_records_mapped_into_the_set_are_pushed_and_withdrawn(server, provider, push, target):
    server.supply(provider, "all", wrap(*map(record, "ab")), commit=True)
    mapping = "-s", f"{provider}/all", "-d", f"{provider}/jugs"

    assert server.eck("map-items", "-o", "unmapped", *mapping).returncode == 0
    assert push()["sent"] == 2
    assert server.eck("map-items", "-o", "reversed", *mapping).returncode == 0
    assert push()["withdrawn"] == 2


def test_bad_targets_and_requests_are_refused(api, publish):
    publish(record("a"))

    assert api("POST", "/push").json()["code"] == "no-push-target"
    assert api("POST", "/push", targets=["none"]).status_code == 404
    for bad in ({"url": "http://ann:pw@x/"}, {"url": "file:///x"}, {"on_behalf_of": "a\nb"}):
        assert api("PUT", "/targets/t", **{"url": "http://127.0.0.1/"} | bad).status_code == 400
    assert api("PUT", "/targets/t", url="http://127.0.0.1/").ok
    assert api("DELETE", "/targets/t").ok
    assert api("GET", "/targets").json() == {"items": []}


@pytest.fixture
def museum(start_server):
    return start_server(allow_hosts="127.0.0.1")


@pytest.mark.parametrize("kill", [True, False])
def test_a_push_that_is_interrupted_goes_on_and_repeats_no_deposit(museum, target, kill):
    target.habit = lambda seen: seen.headers.get("Slug") == "b" and target.hang(seen)
    museum.supply("m", "jugs", wrap(*map(record, "abc")), commit=True)
    museum.request("PUT", "/api/v1/sets/m/jugs/targets/t", json={"url": f"{target.url}/service"})
    pushing = museum.post("/api/v1/sets/m/jugs/push")
    eventually(lambda: len(target.seen) == 3)

    museum.stop(kill=kill)
    museum.settings["push_timeout"] = 1
    report = ended(museum.start(), pushing)["report"]["targets"]["t"]

    assert [each.headers["Slug"] for each in target.writes()] == ["a", "b", "c"]
    assert (report["sent"], report["unknown"]) == (2, 1)
    timed_out = museum.eck("push", "m/jugs", "--again", "unknown")
    assert timed_out.returncode == 1
    assert "did not answer in time" in timed_out.stdout


def test_records_a_change_and_a_withdrawal_travel_between_two_ecks(server, provider, museum):
    def edm_at(eck, code):
        items = oai.live(eck, code, metadataPrefix="edm").values()
        return sorted(etree.tostring(item.metadata, method="c14n") for item in items)

    def push(*arguments):
        done = museum.eck("push", "m/jugs", *arguments)
        assert done.returncode == 0, done.stdout + done.stderr
        server.supply(provider, "from-museum", commit=True)
        assert edm_at(server, provider) == edm_at(museum, "m")
        return done.stdout.partition("): ")[2]

    server.get(f"/Set/{provider}/from-museum/status")
    museum.supply("m", "jugs", wrap(*map(record, ["a", "b", "Krug/ä 1"])), commit=True)
    service = f"{server.url}/sword2/servicedocument"
    assert push("--to", service, "--on-behalf-of", provider) == "3 sent\n"

    museum.supply("m", "jugs", wrap(record("a", "Red jug")), delete=["b"], commit=True)

    assert push() == "1 sent, 1 withdrawn\n"
    assert sorted(item.deleted for item in oai.harvest(server, provider)) == [False, False, True]


def test_the_contracts_push_reaches_ecks_own_version_1(server, provider, publish):
    server.get(f"/Set/{provider}-in/all/status")
    details = {"swordURL": f"{server.url}/sword/{provider}-in", "collectionId": "all"}
    server.get(f"/Set/{provider}/jugs/edit", params=details)
    keys = ["../up", "a.jpg", "inv/1"]
    publish(*map(record, keys))

    assert server.get(f"/Set/{provider}/jugs/push").json()["successfulDeposits"] == 3

    server.supply(f"{provider}-in", "all", commit=True)
    arrived = server.get(f"/Set/{provider}-in/all/list?live=yes").json()
    assert sorted(each["cmsId"] for each in arrived) == keys
