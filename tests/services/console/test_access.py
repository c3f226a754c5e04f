"""Log-in, sessions and forms, with the console in two processes of its own."""

import re

import pytest
import requests
import sqlalchemy as sa

from eck_console.app import SERVICE
from support.lido import record, wrap
from support.server import Server
from support.visitor import Visitor


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    """Its first key is issued in the console, and its own address is on a provider's list."""
    server = Server(tmp_path_factory.mktemp("closed")).start()
    server.supply("acme", "jugs", wrap(record("secret-jug")))
    server.operator = Visitor(server.url).open("/console/providers")
    server.operator.press("Save", code="rival", name="Rival")
    server.operator.press("Add", "//*[@data-provider='acme']", network="127.0.0.0/8")
    server.operator.press("Issue a key", "//*[@data-provider='rival']").press("Yes, go on")
    server.rival_key, server.operator_key = server.operator.page.xpath("//input[@readonly]/@value")
    yield server
    server.stop()


def every_page():
    values = {"owner": "acme", "set": "jugs", "id": "1"}
    for route in (route for table in SERVICE.routes[:-1] for route in table):
        path = re.sub(r"\{\w+:(\w+)[^}]*\}", r"\1", route.path)
        if not path.endswith(("/login", "/logout", "/language")):
            yield route.method, path.format(**values)


def is_logged_in(visitor):
    return "/login" not in visitor.open("/console").response.url


def test_the_maker_of_the_first_key_stays_in_as_the_operator(closed):
    assert "acme / jugs" in closed.operator.open("/console").text


def test_a_stranger_is_sent_to_log_in_although_the_consoles_address_is_listed(closed):
    assert closed.get("/api/v1/sets/acme/jugs").ok
    pages = list(every_page())
    assert len(pages) > 40
    for method, path in pages:
        answer = closed.request(method, path, allow_redirects=False)

        assert answer.status_code == 303, (method, path)
        assert answer.headers["Location"].startswith("/console/login")


def test_a_provider_sees_and_changes_nothing_of_anothers(closed):
    rival = Visitor(closed.url).log_in(closed.rival_key)
    form = {"csrf": rival.csrf, "confirm": "yes"}
    form |= dict.fromkeys(("name", "id", "value", "code", "network", "commit", "amendment"), "1")
    form |= {"option": "type", "field": "dc.title", "wording": "a", "statement": "b", "path": "c"}

    assert "acme" not in rival.response.text
    for method, path in every_page():
        if "/acme/" in path or "/providers" in path:
            answer = rival.session.request(method, closed.url + path, data=form)
            assert answer.status_code == 403, (method, path)
            assert "secret-jug" not in answer.text
    rival.press("Check the records", provider="acme", set="jugs", files={"files": wrap(record())})
    assert rival.response.url.endswith("/sets/rival/jugs")


@pytest.mark.parametrize("key", ["eck_wrong", "none", "ключ", "a\nb", " "])
def test_a_wrong_key_opens_no_session(closed, key):
    visitor = Visitor(closed.url).log_in(key)

    assert "That key is wrong" in visitor.text
    assert not is_logged_in(visitor)


def test_a_session_ends_with_its_key_or_a_log_out(closed):
    closed.operator.open("/console/providers").press("Issue a key", "//*[@data-provider='acme']")
    (key,) = closed.operator.page.xpath("//input[@readonly]/@value")
    leaving, staying, copy = (Visitor(closed.url) for _ in range(3))
    leaving.log_in(key), staying.log_in(key)
    copy.session.cookies.update(leaving.session.cookies)
    assert is_logged_in(copy)

    leaving.press("Log out")
    assert (is_logged_in(copy), is_logged_in(staying)) == (False, True)
    closed.operator.press("Revoke", "//*[@data-provider='acme']").press("Yes, go on")
    assert not is_logged_in(staying)


def test_the_key_is_in_no_cookie_log_or_table_and_a_planted_cookie_is_replaced(closed):
    visitor = Visitor(closed.url).open("/console/login")
    planted = visitor.session.cookies["eck_session"]
    cookie = visitor.log_in(closed.rival_key).response.history[0].headers["Set-Cookie"]
    url = closed.settings["database"].replace("postgresql:", "postgresql+psycopg:")
    file = closed.settings["data"] / "eck.sqlite"
    with sa.create_engine(url or f"sqlite:///{file}", poolclass=sa.NullPool).connect() as database:
        stored = repr(database.execute(sa.text("SELECT * FROM console_sessions")).all())

    assert planted not in cookie
    assert {"HttpOnly", "SameSite=Lax", "Path=/console"} <= set(cookie.split("; "))
    assert closed.rival_key not in cookie + closed.log + stored
    assert visitor.session.cookies["eck_session"] not in stored


def test_another_console_process_knows_the_session(closed, start_server):
    shared = {name: closed.settings[name] for name in ("data", "database")}
    other = start_server("--only", "gateway", "--only", "console", **shared)
    visitor = Visitor(closed.url).log_in(closed.rival_key)

    visitor.url = other.url
    assert is_logged_in(visitor)
    visitor.press("Log out")
    visitor.url = closed.url
    assert not is_logged_in(visitor)


def test_a_form_from_elsewhere_changes_nothing(server, visitor, provider):
    visitor.open("/console/providers")
    others = Visitor(server.url).open("/console").csrf
    refused = [visitor.press("Save", code=provider, csrf=others).response]
    upload = {"provider": provider, "set": "art", "files": {"files": wrap(record())}}
    refused.append(visitor.open("/console").press("Check the records", csrf="", **upload).response)
    visitor.open("/console/providers").session.headers["Sec-Fetch-Site"] = "same-site"
    refused.append(visitor.press("Save", code=provider).response)

    assert [answer.status_code for answer in refused] == [403] * 3
    assert provider not in server.get("/api/v1/providers").text


def test_without_keys_a_forwarded_visitor_is_refused(server):
    assert server.get("/console", headers={"X-Forwarded-For": "192.0.2.1"}).status_code == 403


@pytest.mark.parametrize("target", ["https://elsewhere.example/console/", "//elsewhere.example"])
def test_logging_in_leads_only_into_the_console(closed, target):
    visitor = Visitor(closed.url).open("/console/login")
    form = {"csrf": visitor.csrf, "key": closed.rival_key}
    answer = visitor.session.post(
        visitor.response.url, form | {"then": target}, allow_redirects=False
    )

    assert answer.headers["Location"] == "/console"


def test_pages_allow_nothing_inline_or_from_elsewhere(server):
    policy = requests.get(server.url, timeout=60).headers["Content-Security-Policy"]

    assert "frame-ancestors 'none'" in policy
    assert {word for rule in policy.split(";") for word in rule.split()[1:]} == {"'self'", "'none'"}
