"""From a file to a harvested feed, in a real browser."""

import re

import requests
from lxml import etree
from playwright.sync_api import expect

from eck_client import File
from support.browser import serious_faults
from support.lido import CC0, record, wrap
from support.zips import zipped

expect.set_options(timeout=60_000)

BY = "http://creativecommons.org/licenses/by/4.0/"
SHEET = (
    "Inventory number;Zzz;Object type;Image;Valuation\n"
    "A-1;Blue jug;jug;https://museum.example/1.jpg;900\n"
    "A-2;Red bowl;bowl;https://museum.example/2.jpg;750\n"
)


def harvested(feed, element):
    root = etree.fromstring(requests.get(feed, timeout=60).content)
    found = root.iterfind(f".//{{*}}metadata//{{*}}{element}")
    return sorted(each.text or each.values()[0] for each in found)


def cause(page, code):
    return page.locator(f"[data-code={code}]")


def expect_verdict(page, accepted, total):
    expect(page.locator(".verdict h2")).to_contain_text(f"accept {accepted} of {total} records")


def tab_to(page, target):
    target.wait_for()
    for _ in range(80):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    raise AssertionError(f"The keyboard never reaches {target}")


def press(page, name, role="button", within=None):
    tab_to(page, (within or page).get_by_role(role, name=name))
    page.keyboard.press("Enter")


def test_a_dropped_lido_zip_is_mended_and_published(page, provider):
    twins = [record("same", f"Cup {n}", record_id=f"cup-{n}", work_id=f"C {n}") for n in (1, 2)]
    export = zipped({"a.xml": wrap(record("jug", rights=None)), "b.xml": wrap(*twins)})
    page.goto("/")
    page.get_by_label("Institution").fill(provider)
    dropped = page.evaluate_handle(
        """bytes => { const carried = new DataTransfer();
            carried.items.add(new File([new Uint8Array(bytes)], "Töpfe & Krüge.zip"));
            return carried; }""",
        list(export),
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": dropped})

    expect_verdict(page, 1, 3)
    assert page.url.endswith(f"/sets/{provider}/topfe-kruge")
    expect(page.locator("h1")).to_have_text("Töpfe & Krüge")
    assert "--" not in page.locator("main").text_content()
    assert serious_faults(page) == []

    cause(page, "edm-rights-missing").get_by_label("Licence").select_option(BY)
    cause(page, "edm-rights-missing").get_by_role("button").click()
    expect_verdict(page, 2, 3)
    cause(page, "id-clash").get_by_label("Take the id from").select_option("recordID")
    cause(page, "id-clash").get_by_role("button").click()
    expect_verdict(page, 3, 3)

    page.get_by_role("link", name="Review and publish").click()
    page.get_by_role("button", name="Publish 3 changes").click()
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    feed = page.evaluate("navigator.clipboard.readText()")
    assert harvested(feed, "title") == ["Blue jug", "Cup 1", "Cup 2"]
    assert set(harvested(feed, "rights")) == {BY, CC0}


def test_a_spreadsheet_gets_to_the_feed_by_keyboard_alone(page, provider, server):
    page.goto("/console")
    tab_to(page, page.get_by_label("Institution"))
    page.keyboard.type(provider)
    tab_to(page, page.locator("[type=file]"))
    with page.expect_file_chooser() as chooser:
        page.keyboard.press("Space")
    chooser.value.set_files({"name": "pots.csv", "mimeType": "text/csv", "buffer": SHEET.encode()})
    press(page, "Check the records")
    expect_verdict(page, 0, 2)

    for code, keys in (("edm-rights-missing", "CC0"), ("edm-data-provider-missing", "Pot House")):
        tab_to(page, cause(page, code).locator("[name=value]"))
        page.keyboard.type(keys)
        press(page, "Apply", within=cause(page, code))
        expect(cause(page, code)).to_have_count(0)
        expect_verdict(page, 0, 2)

    press(page, re.compile("^Mapping$"), "link")
    expect(page.locator("#trial")).to_contain_text("accept 0 of the first 2 rows")
    tab_to(page, page.get_by_label("Field for Zzz"))
    page.keyboard.type("Title")
    expect(page.locator("#trial")).to_contain_text("accept 2 of the first 2 rows")
    expect(page.locator("#trial dd").first).to_have_text("Blue jug")
    assert server.client.status(provider, "pots")["accepted"] == 0  # a trial stores nothing
    assert serious_faults(page) == []
    press(page, "Save the mapping")
    expect_verdict(page, 2, 2)

    press(page, "Review and publish", "link")
    press(page, "Publish 2 changes")
    press(page, "Copy")
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    feed = page.evaluate("navigator.clipboard.readText()")
    assert harvested(feed, "title") == ["Blue jug", "Red bowl"]
    assert harvested(feed, "dataProvider") == ["Pot House"] * 2
    assert ">900<" not in requests.get(feed, timeout=60).text


def test_refusals_and_questions_appear_in_their_form(page, provider, server):
    server.supply(provider, "art", wrap(record("jug", record_id="other")), commit=True)
    page.goto(f"/console/sets/{provider}/art/settings")

    page.get_by_label("Language of the objects").fill("not a language")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("“Language of the objects” 'not a language'")
    page.get_by_label("Language of the objects").fill("")
    page.get_by_label("Take the id from").fill("recordID")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("changes the ids of published records")
    assert "id_from" not in server.client.status(provider, "art")["options"]
    page.get_by_role("button", name="Yes, go on").click()

    expect(page.locator(".notice.good")).to_have_text("Saved.")
    assert server.client.status(provider, "art")["options"]["id_from"] == "recordID"


def test_wordings_are_decided_by_keyboard_alone(page, provider, server):
    wordings = ["© Ann", "© Bob", "Ask <b>first</b>,\nplease"]
    rows = "".join(f'{n},Jug,jug,https://m.example/{n}.jpg,"{w}"\n' for n, w in enumerate(wordings))
    sheet = File("s.csv", f"ID,Title,Object type,Image,Rights\n{rows}".encode())
    server.supply(provider, "art", sheet, options={"rights": CC0, "data_provider": "Pot House"})
    page.goto(f"/console/sets/{provider}/art")

    tab_to(page, page.get_by_label("Pattern"))
    page.keyboard.type("©*")
    page.keyboard.press("Tab")
    page.keyboard.type("In copyright")
    press(page, "Decide all that fit")
    expect(page.get_by_role("alert")).to_contain_text("This decides 2 wordings")
    press(page, "Yes, go on")
    expect_verdict(page, 2, 3)
    tab_to(page, page.get_by_label("This wording means"))
    page.keyboard.type("CC BY 4")
    press(page, "Decide", within=page.locator("#wordings"))
    expect_verdict(page, 3, 3)
    press(page, "Undo: ©*")
    expect_verdict(page, 1, 3)
