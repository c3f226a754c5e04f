"""What each form does, with no script."""

import threading

import pytest

from eck_client import File
from support.lido import CC0, record, wrap
from support.repository import Repository, item, page, token_for
from support.sword import Target

WITHDRAWN = "http://www.europeana.eu/rights/rr-f/"


@pytest.fixture
def art(server, provider):
    records = record("jug"), record("bowl", "Red bowl"), record("old", "Vase", rights=WITHDRAWN)
    server.supply(provider, "art", wrap(*records), commit=True)
    return f"/console/sets/{provider}/art"


def listed(visitor):
    return visitor.page.xpath("//tbody/tr/th/small/bdi/text()")


def test_a_refused_licence_is_replaced_from_the_report(visitor, art):
    assert f"Replace {WITHDRAWN} with" in visitor.open(art).text
    assert "accept 3 of 3" in visitor.press("Apply", value=CC0).text


def test_records_are_filtered_and_a_saved_selection_limits_publishing(visitor, art):
    records = f"{art}/records"
    assert listed(visitor.open(records, finding="edm-rights-not-accepted")) == ["old"]
    assert listed(visitor.open(records, state="valid", q='red "bowl')) == ["bowl"]
    visitor.press("Save", name="Red things")
    assert listed(visitor) == ["bowl"]
    assert "No record matches" in visitor.open(records, contentTier="0").text
    assert visitor.open(records, cql="((").page.xpath("//*[@role='alert']")

    for key in ("jug", "bowl"):
        visitor.open(f"{art}/record", id=key).press("Withdraw").press("Yes, go on")
    visitor.open(records, cql="id = jug").press("Save", name="One")
    assert "2 records are published" in visitor.open(f"{art}/publish", selection="One").text
    assert "1 record is published" in visitor.press("Publish 1 change").text
    assert "2 records are published" in visitor.press("Go back to this").press("Yes, go on").text


def test_a_correction_makes_a_version_and_can_be_undone(visitor, art):
    visitor.open(f"{art}/record", id="jug", view="fields").press("Save", value="Tulip jug")
    visitor.open(f"{art}/record", id="jug", view="versions")

    assert visitor.page.xpath("//del/bdi/text() | //ins/bdi/text()") == ["Blue jug", "Tulip jug"]
    visitor.open(f"{art}/record", id="jug", view="fields").press("Undo")
    assert visitor.page.xpath("//h2/bdi/text()") == ["Blue jug"]


def test_the_faulty_line_or_cell_is_marked(visitor, art, server, provider):
    server.supply(provider, "sheet", File("s.csv", b"ID,Title,Date\n1,Jug,03/04/1950\n"))
    marked = "//tr[contains(@class, 'marked')][contains(., $said)]/td/span/text()"

    (line,) = visitor.open(f"{art}/record", id="old", view="source").page.xpath(
        marked, said="does not accept"
    )
    assert WITHDRAWN in line
    visitor.open(f"/console/sets/{provider}/sheet/record", id="1", view="source")
    assert visitor.page.xpath(marked, said="month first") == ["03/04/1950"]


def test_the_editor_changes_only_its_own_lines_of_the_rules_file(visitor, server, provider):
    rules = (
        "# Ours\nID,No\nCOPY,Name,dc:title@de\n"
        "AGENT,dc:creator,{\n  COPY,By,skos:prefLabel\n}\nLIST,Tags,dc:subject\n"
    )
    sheet = File("s.csv", b'No,Name,By,Tags,"Kind, exactly"\n1,Krug,Anon,a;b,jug\n')
    server.supply(provider, "sheet", sheet)
    editor = f"/console/sets/{provider}/sheet/mapping"
    visitor.open(editor).press(
        "Save the rules", files={"file": ("my.rules", rules.encode("utf-16"))}
    )

    assert "COPY,By,skos:prefLabel" in visitor.open(editor).page.xpath(
        "//*[@class='columns']//code/text()"
    )
    typed = {
        "field-4.1": "",
        "field-5.1": "dc:type",
        "source-fixed1": "IMAGE",
        "field-fixed1": "edm:type",
    }
    visitor.press("Save the mapping", key="Name", **typed)

    expected = rules.replace("ID,No", "ID,Name").replace(
        "LIST,Tags,dc:subject", 'COPY,"Kind, exactly",dc:type\nPUT,IMAGE,edm:type'
    )
    assert visitor.session.get(f"{server.url}{editor}/file").text == expected
    assert (
        "line 1"
        in visitor.open(editor).press("Save the rules", rules="COPY,No,dc:nonsense").text.lower()
    )


def test_settings_keep_lists_and_clear_what_was_emptied(visitor, art, server, provider):
    visitor.open(f"{art}/settings").press("Save", hide="workID\r\n\r\nrecordInfoSet", type="TEXT")
    visitor.press("Save", type="", formats=["edm"])

    status = server.client.status(provider, "art")
    assert status["options"].keys() == {"base_uri", "hide"}
    assert (status["options"]["hide"], status["formats"]) == (
        ["workID", "recordInfoSet"],
        ["edm", "oai_dc"],
    )


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"files": {"files": ("", b"")}}, "Choose a file first."),
        ({"files": {"files": ("a.xml", b"")}}, "a.xml is empty"),
        ({"files": {"files": ("Βάζα.xml", b"<a/>")}}, "Give the set a name"),
        ({"files": {"files": ("a.xml", b"<a/>")}, "provider": "two words"}, "cannot be a provider"),
    ],
)
def test_a_bad_upload_is_refused_with_its_cause(visitor, provider, typed, said):
    visitor.open("/console").press("Check the records", **{"provider": provider} | typed)

    assert visitor.response.status_code == 400
    assert said in visitor.text


def test_several_files_can_replace_a_set(visitor, art):
    files = [
        ("files", (f"{key}.xml", wrap(record(key)) + b" " * 700_000)) for key in ("jug", "cup")
    ]

    assert (
        "accept 2 of 2"
        in visitor.open(art).press("Check the records", files=files, replace="yes").text
    )


def test_a_failed_harvest_is_shown_and_tried_again(visitor, art):
    with Repository() as repository:
        repository.pages, repository.faults = [[item("cup")]], {1: [(404, {}, b"gone")]}
        visitor.open(f"{art}/automation").press(
            "Save", "//*[@id='sources']", name="main", url=repository.url
        )

        assert "404" in visitor.press("Harvest now").text
        visitor.press("Try again")
    assert "cup" in listed(visitor.open(f"{art}/records"))


def test_a_harvest_withdraws_most_of_a_set_only_with_consent(visitor, server, provider):
    with Repository() as repository:
        repository.pages = [[item(key) for key in "abcd"]]
        server.request("PUT", f"/api/v1/sources/{provider}/art/main", json={"url": repository.url})
        visitor.open(f"/console/sets/{provider}/art/automation").press("Harvest now")
        repository.pages = [[item("a")]]
        visitor.press("Fetch everything").open(f"/console/sets/{provider}/art/automation")

        assert server.client.status(provider, "art")["accepted"] == 4
        visitor.press("Yes, go on")
    assert server.client.status(provider, "art")["accepted"] == 1


def test_a_running_job_is_cancelled(visitor, art, server, provider):
    source, go_on = f"/api/v1/sources/{provider}/art/main", threading.Event()
    with Repository() as repository:
        repository.pages = [[item("cup")], [item("mug")]]
        repository.faults = {1: [lambda: go_on.wait(60) and page([item("cup")], token_for(2))]}
        server.request("PUT", source, json={"url": repository.url})
        (job,) = server.post(f"{source}/run").json()["jobs"]
        form = {"csrf": visitor.open(art).csrf, "confirm": "yes"}
        running = visitor.session.post(f"{server.url}/console/jobs/{job['id']}/cancel", form)
        go_on.set()

        assert running.ok
        assert "cancelled" in visitor.open(running.url).text
    assert "mug" not in listed(visitor.open(f"{art}/records"))


def test_a_schedule_and_a_push_target_are_made_run_and_removed(visitor, art, server, provider):
    server.request("PATCH", f"/api/v1/sets/{provider}/copy", json={})
    target = {"name": "hub", "url": f"{server.url}/sword2/{provider}/copy"}
    visitor.open(f"{art}/automation").press("Save", "//*[@id='targets']", **target)
    visitor.press("Save", "//*[@id='schedules']", name="daily", steps=["push"], every="86400")

    assert "Sent: 2" in visitor.press("Run now").text
    assert "jug" in visitor.open(f"{art}/automation/deposits", name="hub", state="sent").text
    visitor.open(f"{art}/automation").press("Remove", "//*[@id='schedules']").press("Yes, go on")
    assert "daily" not in visitor.text
    assert (
        "whsec_"
        in visitor.press(
            "Save",
            "//*[@id='alerts']",
            name="hook",
            webhook=f"{server.url}/health",
            events=["failed"],
        ).text
    )


def test_a_deposit_with_a_lost_answer_is_sent_again_only_with_consent(visitor, art):
    target = Target()
    try:
        target.habit = lambda seen: seen.method == "POST" and target.HANG_UP
        hub = {"name": "hub", "url": f"{target.url}/service"}
        visitor.open(f"{art}/automation").press("Save", "//*[@id='targets']", **hub)
        visitor.press("Send now").open(f"{art}/automation/deposits", name="hub", state="unknown")
        target.habit = lambda seen: None
        target.writes()

        assert "twice" in visitor.press("Try again", "//tr[th='jug']").text
        assert target.writes() == []
        visitor.press("Yes, go on")
        assert [each.headers["Slug"] for each in target.writes()] == ["jug"]
    finally:
        target.stop()


@pytest.mark.parametrize(("key", "view"), [("old", "source"), ("jug", "preview")])
def test_a_records_findings_are_explained_in_the_visitors_language(visitor, art, key, view):
    visitor.session.headers["Accept-Language"] = "de"
    place = (
        "//tr[contains(@class, 'marked')]//p" if view == "source" else "//*[@class='findings']//p"
    )

    found = visitor.open(f"{art}/record", id=key, view=view).page.xpath(place)

    (said,) = (each for each in found if "tier B needs a person" in each.text_content())
    assert "Die nächste Metadatenstufe" in said.text_content()
    assert said.xpath("span/@lang") == ["en"]


def test_a_dry_run_maps_nothing_and_the_real_one_does(visitor, art, server, provider):
    server.request("PATCH", f"/api/v1/sets/{provider}/best", json={})
    sets = {"source": f"{provider}/art", "destination": f"{provider}/best"}

    def shown_in():
        return server.client.records(provider, "art")["items"][0].get("shown_in")

    assert "DRY RUN" in visitor.open("/console/collections").press("Dry run", **sets).text
    assert shown_in() is None
    visitor.open("/console/collections").press("Carry out", **sets).press("Yes, go on")
    assert shown_in() == [f"{provider}/best"]


def test_curation_tasks_are_performed_or_queued(visitor, art, provider):
    chosen = {"id": f"{provider}/art", "tasks": ["requiredmetadata"]}

    assert "jug" in visitor.open("/console/curation").press("Perform now", **chosen).text
    visitor.open("/console/curation").press(
        "Add to a queue", queue=provider, record="bowl", **chosen
    )
    visitor.press("Work off", f"//tr[th='{provider}']")
    assert visitor.page.xpath("//tbody//a/bdi/text()") == ["bowl"]
