from urllib.parse import quote

import pytest

from support.lido import record, wrap
from support.server import Server
from support.stand_in_resolvers import COUNTRIES, StandInResolvers

JSON = {"Accept": "application/json"}


@pytest.fixture(scope="module")
def national():
    with StandInResolvers() as stand_ins:
        yield stand_ins


@pytest.fixture(scope="module")
def eck(national, tmp_path_factory):
    folder = tmp_path_factory.mktemp("resolver")
    dead = {"name": "dead", "pattern": "dead", "template": "https://offline.test/{id}"}
    registry = national.write_registry(folder / "registry.json", dead)
    settings = {"resolver_registry": registry, "resolver_timeout": 2, "allow_hosts": "127.0.0.1"}
    server = Server(folder, **settings).start()
    yield server
    server.stop()


def resolve(server, identifier, method="GET", **arguments):
    path = f"/resolve/{quote(identifier, safe='/:')}"
    return server.request(method, path, allow_redirects=False, **arguments)


@pytest.mark.parametrize("country", COUNTRIES[:-1])
def test_each_country_is_asked_for_the_whole_name_every_time(eck, national, country):
    urn = f"URN:NBN:{country}:x-Ab&c=d+e%20/é"

    answers = [resolve(eck, urn), resolve(eck, urn, "HEAD")]

    target = f"https://objects.test/{country}/{urn.encode().hex()}"
    assert [(a.status_code, a.headers["Location"]) for a in answers] == [(303, target)] * 2
    assert national.asked[country, urn] == 2


def test_json_on_request(eck):
    answer = eck.get("/resolve", params={"id": "doi:10.1000/182"}, headers=JSON)

    assert answer.json() == {
        "identifier": "10.1000/182",
        "scheme": "doi",
        "resolver": "doi",
        "url": "https://doi.org/10.1000/182",
    }
    assert "check digit" in resolve(eck, "urn:nbn:de:9999-demo17", headers=JSON).json()["warning"]
    assert [each["name"] for each in eck.get("/resolvers").json()][:2] == ["dead", "nbn-de"]


@pytest.mark.parametrize(
    ("path", "target"),
    [
        ("/ark:/99999/fk4?info", "https://n2t.net/ark:99999/fk4?info"),
        ("/https://doi.org/10.1000/182", "https://doi.org/10.1000/182"),
        ("?url_ver=Z39.88-2004&rft_id=info%3Adoi%2F10.1000%2F182", "https://doi.org/10.1000/182"),
        ("/urn:nbn:fi-307%23page=2", "https://objects.test/1#page=2"),
        *((f"/urn:nbn:fi-{status}", "https://objects.test/1") for status in (301, 303, 308)),
        ("/urn:nbn:fi-relative", "/objects/1"),
        ("/urn:nbn:fi-flaky", "/fi/" + b"urn:nbn:fi-flaky".hex()),
        ("/urn:nbn:de-forward", "/se/" + b"urn:nbn:de-forward".hex()),
        ("/urn:nbn:no-dead", "/no/" + b"urn:nbn:no-dead".hex()),
    ],
)
def test_the_target_is_found(eck, path, target):
    location = eck.get(f"/resolve{path}", allow_redirects=False).headers["Location"]

    assert location.startswith("http")
    assert location.endswith(target)


@pytest.mark.parametrize(
    ("identifier", "status", "code"),
    [
        ("", 400, "malformed-identifier"),
        ("urn:nbn:x", 400, "malformed-identifier"),
        ("10.1000/a\0", 400, "malformed-identifier"),
        ("DE-MUS-123456", 404, "no-resolver"),
        ("isil:FR-751131015", 404, "no-resolver"),
        ("sid=x&genre=book", 404, "no-resolver"),
        ("urn:nbn:fi-404", 404, "not-found"),
        ("urn:nbn:fi-410", 404, "not-found"),
        *(
            (f"urn:nbn:fi-{h}", 502, "resolver-error")
            for h in (200, 500, "script", "blank", "loop")
        ),
        ("urn:nbn:fi-silent", 504, "resolver-timeout"),
    ],
)
def test_the_error_table(eck, identifier, status, code):
    answer = resolve(eck, identifier)

    assert (answer.status_code, answer.json()["code"]) == (status, code)


def test_the_page_has_one_field_and_shows_a_fault_as_text(eck):
    form = eck.get("/resolve")
    fault = eck.get("/resolve", params={"id": '"><b>'}, headers={"Accept": "text/html"})

    assert form.text.count("<input") == 1
    assert fault.status_code == 404
    assert "<b>" not in fault.text
    assert "No resolver is known for &#34;&gt;&lt;b&gt;" in fault.text


def test_an_own_pid_leads_to_the_landing_page_while_it_is_published(eck):
    pid, options = "museum.example_object_jug 1/a", {"pid": "museum.example"}
    eck.supply("acme", "jugs", wrap(record("jug 1/a")), options=options)
    assert resolve(eck, pid).json()["code"] == "not-found"

    eck.supply("acme", "jugs", commit=True)
    assert eck.eck("resolve", pid).stdout == "https://museum.example/objects/jug-1-a\n"

    eck.supply("acme", "jugs", delete=["jug 1/a"], commit=True)
    eck.supply("rival", "jugs", wrap(record("jug 1/a")), options=options, commit=True)
    assert resolve(eck, pid).status_code == 410
    withdrawn = eck.eck("resolve", pid)
    assert (withdrawn.returncode, withdrawn.stdout) == (1, "")
