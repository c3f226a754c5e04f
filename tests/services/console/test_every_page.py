"""Each page, filled with text that a careless page would take for markup."""

from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from eck_client import File
from support.browser import page_at, serious_faults
from support.europeana import GHENT, KEY, Europeana, published
from support.lido import CC0, record, wrap
from support.planting import IN_COPYRIGHT
from support.server import Server
from support.sword import Target

MARKUP = "<img src=x id=planted onerror=alert(1)>\"'&amp;"
TITLE = f"{MARKUP} إبريق أزرق {{0}}"
ID = f"א/../?#%41 {MARKUP}"
FILE = f"ملف {MARKUP}.xml"
SET, SHEET = "/console/sets/acme/art", "/console/sets/acme/sheet"
WORDS = "/console/sets/acme/words"
RECORD = f"{SET}/record?id={quote(ID, safe='')}"


@pytest.fixture(scope="module")
def eck(tmp_path_factory):
    with Europeana() as europeana:
        server = Server(
            tmp_path_factory.mktemp("console"),
            allow_hosts="127.0.0.1",
            europeana_url=f"{europeana.url}/record/v2",
            europeana_key=KEY,
        ).start()
        added = {"dcSubject": {"def": [TITLE]}, "dctermsSpatial": {"def": [GHENT]}}
        europeana.publish(published("/7/o_plain", **added))
        target = Target()
        target.habit = lambda seen: seen.headers.get("Slug") == "plain" and (400, TITLE, {})
        fill(server, target)
        target.stop()
        yield server
        server.stop()


def fill(server, target):
    def call(method, path, **body):
        answer = server.request(method, f"/api/v1/{path}", json=body)
        answer.raise_for_status()
        return answer.json().get("jobs", [])

    records = wrap(
        record(ID, TITLE),
        record("plain"),
        record("bad", TITLE, rights=f"http://r.example/{MARKUP}"),
    )
    server.supply(
        "acme", "art", File(FILE, records), options={"base_uri": "http://m.example/o/"}, commit=True
    )
    cell = '"' + TITLE.replace('"', '""') + '"'
    server.supply("acme", "sheet", File("s.csv", f"ID,Title,{cell}\n1,{cell},{cell}\n".encode()))
    fill_decisions(server, cell)
    call("PATCH", "sets/acme/art", description=TITLE)
    call("POST", "providers", code="acme", name=TITLE)
    call("PUT", f"sets/acme/art/selections/{quote(MARKUP, safe='')}", query="state = accepted")
    call("PUT", "sources/acme/art/main", url=f"{server.url}/oai/nobody", set_spec=MARKUP)
    call("PUT", "sets/acme/art/targets/hub", url=f"{target.url}/service")
    server.client.wait(call("POST", "sets/acme/art/push"))
    call("PUT", "schedules/acme/art/yearly", steps=["commit"], cron="0 0 1 1 *", paused=True)
    call("PUT", "europeana/acme/art", dataset="7")
    change = {"record": ID, "action": "add", "field": "dc.subject", "value": TITLE}
    hiding = {"record": "plain", "action": "hide", "field": "dcterms.spatial"}
    jobs = server.client.amend("acme", "art", [change, hiding]) + call(
        "POST", "europeana/acme/art/run"
    )
    jobs += call("POST", "curation/runs", id=f"acme/art/{ID}", tasks=["requiredmetadata"])
    mapping = {
        "operation": "unmapped",
        "source": "acme/art",
        "destination": "acme/sheet",
        "test": 1,
    }
    jobs += server.post("/api/v1/collections/runs", params=mapping).json()["jobs"]
    server.client.wait(jobs)
    server.jobs = [job["id"] for job in jobs]


def fill_decisions(server, cell):
    """A set with something in each section of its report."""

    def supply(heading, commit=False, **options):
        head = f"ID,Title,Object type,Rights,Insurance value,Description,{heading}"
        rights = ["", cell, "Ask first", "Ask later"]
        rows = [f"{n},Jug,jug,{each},9,Ask ann@example.org,x" for n, each in enumerate(rights)]
        file = File("s.csv", "\n".join([head, *rows]).encode())
        server.supply("acme", "words", file, options=options, commit=commit)

    defaults = {"data_provider": "Acme", "shown_at": "https://m.example/{id}", "type": "IMAGE"}
    decided = f"Ask later={IN_COPYRIGHT}"
    supply("Old", True, rights=IN_COPYRIGHT, rights_map=decided, hide="Old", **defaults)
    supply(cell, rights=CC0)


PAGES = {
    "/console": [TITLE],
    SET: [TITLE],
    f"{SET}/records": [TITLE, ID, MARKUP],
    f"{SET}/records?q={quote(ID, safe='')}": [ID, "1 record"],
    RECORD: [TITLE, ID, FILE],
    f"{RECORD}&view=fields": ["Corrections"],
    f"{SET}/record?id=bad&view=source": ["http://r.example/"],
    f"{RECORD}&view=edm": ["<dc:title"],
    f"{RECORD}&view=versions": ["Version 2"],
    f"{SET}/publish": [ID],
    WORDS: [TITLE, "Decisions so far", "Withheld fields", "look private", "have gone"],
    f"{WORDS}/record?id=0&view=source": ["Release", "Hide"],
    f"{WORDS}/publish": [TITLE, "more open"],
    f"{SET}/mapping": [],
    f"{SET}/automation": ["Paused"],
    f"{SET}/automation/deposits?name=hub": [ID, "Sent (1)", "Failed (1)", "إبريق أزرق"],
    f"{SET}/automation/deposits?name=hub&state=failed": ["plain", "Send all of these again"],
    f"{SET}/europeana": ["Accept all", TITLE, "Withheld"],
    f"{SET}/europeana/records": ["/7/o_plain"],
    f"{SET}/europeana/records?standing=missing": [ID],
    f"{SET}/settings": [],
    f"{SHEET}/mapping": [TITLE],
    f"{SHEET}/record?id=1&view=source": [TITLE],
    "/console/jobs": [],
    "/console/jobs/{0}": ["Correcting records"],
    "/console/curation": [ID],
    "/console/curation/{2}": [ID],
    "/console/collections": [TITLE],
    "/console/collections/{3}": ["DRY RUN"],
    "/console/system": ["All services are running", "Publishing"],
    "/console/providers": [TITLE],
    "/console/login": [],
    "/console/nowhere": ["There is no such page."],
}


@pytest.fixture(scope="module")
def page(browser, eck):
    with page_at(browser, eck.url) as opened:
        yield opened


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.replace(quote(ID, safe=""), "ID"))
def test_a_page_shows_text_as_text_fits_a_phone_and_passes_axe(page, eck, path):
    page.set_viewport_size({"width": 1200, "height": 800})
    answer = page.goto(path.format(*eck.jobs))

    assert answer.status == (404 if path.endswith("nowhere") else 200)
    for text in PAGES[path]:
        assert text in page.locator("main").text_content()
    assert page.locator("#planted").count() == 0
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert serious_faults(page) == []
    page.set_viewport_size({"width": 360, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.faults == []


def test_the_preview_shows_the_title_and_names_no_flag(page):
    page.goto(f"{SET}/record?id=bad")
    frame = page.frame_locator("iframe")

    expect(frame.locator("h1").first).to_have_text(TITLE)
    assert "--rights" not in frame.locator("body").text_content()


def test_a_file_keeps_its_name_through_the_upload(page, eck):
    page.goto("/console")
    page.get_by_label("Name of the set").fill("named")
    file = {"name": FILE, "mimeType": "text/xml", "buffer": wrap(record())}
    page.locator("[type=file]").set_input_files(file)
    page.get_by_role("button", name="Check the records").click()
    page.wait_for_url("**/sets/acme/named")

    assert eck.client.records("acme", "named")["items"][0]["file"] == FILE


def test_an_enrichment_is_accepted_exported_and_undone(page, eck):
    page.goto(f"{SET}/europeana")
    page.get_by_role("button", name="Accept", exact=True).click()
    page.get_by_role("link", name="Accepted (1)").click()

    assert "إبريق" in page.request.get(f"{SET}/europeana/export?format=csv").text()
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("link", name="Waiting (2)")).to_be_visible()


def test_a_withheld_enrichment_shows_no_value_and_can_only_be_declined(page):
    page.goto(f"{SET}/europeana")
    row = page.get_by_role("row").filter(has_text="Withheld")

    assert "Ghent" not in page.content()
    assert row.get_by_role("button").all_inner_texts() == ["Decline"]
    row.get_by_role("button").click()
    page.get_by_role("link", name="Declined (1)").click()
    row.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("link", name="Waiting (2)")).to_be_visible()
