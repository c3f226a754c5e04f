import re
from pathlib import Path

import pytest

from eck_curation import Status
from eck_curation.catalogue import Catalogue
from eck_shared.settings import Settings
from support.lido import record
from support.server import eventually

BY_ID = """
def perform(task, record):
    task.result = f"saw {record.id}"
    task.report("one")
    task.report("two")
    return int(record.id)
"""
UNRULY = """
import os, time
def perform(task, record):
    record.add("dc.subject", "touched")
    if record.id == "hangs":
        time.sleep(600)
    if record.id == "dies":
        os._exit(3)
    return 1 // (record.id != "raises") and {"mute": None}.get(record.id, 0)
perform.mutative = True
"""
GATED = """
import pathlib, time
def perform(task, record):
    while record.id == "last" and not pathlib.Path("open-" + record.set.split("/")[0]).exists():
        time.sleep(0.05)
    record.add("dc.subject", "touched")
    return 0
perform.mutative = True
"""
ECHO = """
def perform(task, record):
    given = task.properties
    size, unset = given.integer("size", 0), given.integer("unset", 7)
    task.result = size, given.flag("loud"), given.text("word"), unset
    return 0
"""


def test_each_objects_status_label_result_and_report_are_kept(art):
    art.script("byid", BY_ID)
    art.supply("-1", "0", "1", "7", "2")

    started = art.start("byid", "nosuch", limit=2)
    run = art.ended(started)

    assert [(t["status"], t["label"]) for t in started["tasks"]] == [(-2, "No Status Set")] * 2
    assert [(each["status"], each["label"]) for each in art.results(run)] == [
        *((-1, "Error"), (0, "Success"), (1, "Fail"), (7, "Invalid Status")),
        *((2, "Passed over"), (-3, "Unknown Task")),
    ]
    own = run["tasks"][0]
    assert (own["label"], own["last"]["result"], own["counts"]["1"]) == ("Fail", "saw 2", 1)
    (failed,) = art.call("GET", f"/runs/{run['id']}/results?status=1")["items"]
    assert (failed["handle"], failed["report"]) == (f"{art.handle}/1", "one\ntwo")
    first = art.call("GET", f"/runs/{run['id']}/results?limit=4")
    rest = art.call("GET", f"/runs/{run['id']}/results?after={first['next']}")
    assert (first["items"] + rest["items"], "next" in rest) == (art.results(run), False)
    assert art.call("GET", f"/runs?provider={art.provider}")["items"] == [run]


def test_a_task_that_crashes_or_hangs_fails_that_object_alone(art):
    art.script("unruly", UNRULY)
    keys = ("raises", "hangs", "dies", "mute", "fine")
    art.supply(*keys)

    statuses, said = zip(*art.perform("unruly"), strict=True)

    assert statuses == (-1, -1, -1, -1, 0)
    assert re.search(r"ZeroDivisionError.*unruly.py, line 9", said[0])
    assert ("after 2 s" in said[1], "process ended" in said[2], "None" in said[3]) == (True,) * 3
    assert [art.values(key, "dc.subject") for key in keys] == [[], [], [], [], ["touched"]]


def test_the_task_in_the_manual_works_as_printed(art):
    page = (Path(__file__).parents[3] / "docs/guides/writing-tasks.md").read_text()
    art.script("tidytitles", re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    art.script("titles", "def perform(task, r): return task.conclude(0, r.values('dc.title')[0])")
    art.supply(record("a", "A jug."), record("b", "A cup"))

    done = art.curate("-t", "tidytitles", "-t", "titles", "-i", art.handle, "-v", "-r", "-")

    assert done.exit_code == 0, done.output
    assert f"tidytitles on {art.handle}/a: Success\n1 tidied\n" in done.output
    assert f"titles on {art.handle}/a: Success\nA jug\n" in done.output
    assert art.record("a")["fields"]["dc.title"] == [{"value": "A jug", "lang": "en"}]
    assert [each["origin"] for each in art.record("a")["amendments"]] == ["task:tidytitles"]
    offered = art.call("GET", "/tasks")["groups"][0]["tasks"]
    assert {"name": "tidytitles", "label": "Take the full stop off titles"} in offered


def test_what_may_not_run_or_amend_is_told_why(art):
    art.script("shared", BY_ID).chmod(0o666)
    art.script("broken", "def perform(:")
    art.script("sly", "def perform(task, record): record.add('dc.title', 'x')")
    art.supply("0")

    shared, broken, sly, installed = art.perform("shared", "broken", "sly", "greet")

    assert (shared[0], "chmod go-w" in shared[1]) == (-1, True)
    assert (broken[0], "SyntaxError" in broken[1]) == (-1, True)
    assert (sly[0], "mutative" in sly[1]) == (-1, True)
    assert installed == (Status.SKIP, None)


def test_properties_go_by_the_tasks_name_and_a_profile_overrides_them(art):
    art.script("echo", ECHO)
    art.supply("a")

    assert art.perform("echo", "echo.force", "echo.forse", "again") == [
        (0, "(3, True, 'plain', 7)"),
        (0, "(3, True, 'forced', 7)"),
        (-3, "There is no task 'echo.forse'."),
        (-1, "The property size of again must be a whole number."),
    ]


def test_only_enabled_tasks_run_and_only_grouped_ones_are_offered():
    groups = {"a": {"label": "A", "tasks": ["noop", "vscan"]}, "b": {"tasks": "noop, checklinks"}}
    table = {"enabled": ["noop", "vscan", "basiclinks"], "groups": groups}
    table |= {"tasks": {"noop": {"label": "Idle"}}, "status_labels": {"other": "Odd"}}
    catalogue = Catalogue(Settings(tables={"curation": table}))

    offered = {g["label"]: [t["label"] for t in g["tasks"]] for g in catalogue.to_json()["groups"]}

    assert offered == {"A": ["Idle", "Scan files for viruses"], "b": ["Idle"]}
    assert (bool(catalogue.find("basiclinks")), catalogue.find("checklinks")) == (True, None)
    assert (catalogue.status_label(2), catalogue.status_label(9)) == ("Skip", "Odd")
    usual = Catalogue(Settings())
    assert (usual.find("translate"), bool(usual.find("formatprofiler"))) == (None, True)


@pytest.mark.parametrize(("scope", "kept"), [("open", 0), ("curation", 1), ("object", 2)])
def test_a_stopped_run_keeps_the_changes_whose_scope_has_ended(art, scope, kept):
    art.script("gated", GATED)
    art.supply("first", "second", "last")
    for handle in (f"{art.handle}/first", art.handle):
        art.call("POST", f"/queues/{art.provider}", id=handle, tasks=["gated"])

    (run,) = art.call("POST", f"/queues/{art.provider}/run", scope=scope, limit=1)["jobs"]
    eventually(lambda: len(art.results(run)) == 3)
    art.call("POST", f"/runs/{run['id']}/stop")

    assert art.ended(run)["error"] == "It was cancelled."
    touched = [key for key in ("first", "second", "last") if art.values(key, "dc.subject")]
    assert touched == ["first", "second"][:kept]
    assert len(art.call("GET", f"/queues/{art.provider}")["items"]) == 2


def test_a_queue_holds_entries_until_it_is_worked_off(art):
    code = "from eck_curation import Task\nclass Later(Task):\n"
    art.script("later", code + "    def perform_id(self, id): return self.conclude(0, 'no ' + id)")
    art.supply("a")
    art.server.client.curate(art.handle, ["noop"], queue=art.provider)
    entry = art.server.client.curate(f"{art.handle}/b", ["later"], queue=art.provider)

    assert (entry["user"], entry["tasks"]) == ("operator@eck.local", ["later"])
    assert art.call("GET", f"/queues/{art.provider}")["items"][1] == entry
    assert {"name": art.provider, "entries": 2} in art.call("GET", "/queues")
    done = art.curate("-q", art.provider, "-r", "-")

    assert f"No operation performed on {art.handle}/a\nno {art.handle}/b\n" in done.output
    assert "Nothing is waiting" in art.curate("-q", art.provider).output


def test_a_task_file_an_alias_and_a_report_file(art, tmp_path):
    art.supply("a/1", "b")
    alias = f"123/{art.provider}"
    art.server.client.request("PATCH", f"/api/v1/sets/{art.handle}", json={"alias": alias})
    (tmp_path / "tasks").write_text("# each night\r\nnoop\r\n\r\nprofileformats\r\n", "utf-16")

    done = art.curate("-T", tmp_path / "tasks", "-i", f"{alias}/a/1", "-r", tmp_path / "report")
    quiet = art.curate("-t", "noop", "-i", art.provider)

    assert done.exit_code == 0, done.output
    report = (tmp_path / "report").read_text()
    assert report == f"No operation performed on {art.handle}/a/1\n1 (S) JPEG\n"
    assert quiet.output == "noop: Success (2 Success)\n"


def test_a_run_records_the_user_whom_it_acts_as(eck, curated_set):
    art = curated_set(eck, "guarded")
    art.supply("a")

    done = art.curate("-t", "noop", "-i", "guarded/art", "-e", "Keeper@museum.example")

    assert done.output == "noop: Success (1 Success)\nNo operation performed on guarded/art/a\n"
    assert art.call("GET", "/runs?provider=guarded")["items"][0]["user"] == "Keeper@museum.example"


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("-t noop", "an object (-i)"),
        ("-i all", "Name a task"),
        ("-q nightly -i all", "names its own"),
        ("-t noop -i all -s never", "--scope"),
        ("-t noop -i all -e nobody@museum.example", "no user"),
        ("-t noop -i all -e keeper@museum.example", "needs the operator"),
        ("-t noop -i nobody/nothing", "No provider, set or record"),
        ("-t nosuch -i 123/0", "Unknown Task"),
    ],
)
def test_a_command_that_cannot_run_says_why(art, arguments, said):
    done = art.curate(*arguments.split())

    assert (done.exit_code, said in done.output) == (2, True), done.output


def test_a_run_survives_a_crash_and_a_provider_reaches_only_its_own(start_server, curated_set):
    server = start_server(curation_scripts="scripts")
    (server.folder / "scripts").mkdir(mode=0o700)
    art, rival = (curated_set(server, code) for code in ("museum", "rival"))
    art.script("gated", GATED)
    art.supply("first", "last")
    rival.supply("other")
    run = art.start("gated", id="all", limit=1)
    eventually(lambda: art.results(run))

    server.stop(kill=True)
    (server.folder / "open-museum").touch()
    server.start()

    assert art.ended(run)["changes"] == 3
    handles = sorted(each["handle"] for each in art.results(run))
    assert handles == ["museum/art/first", "museum/art/last", "rival/art/other"]

    art.call("POST", "/queues/shared", id="museum/art", tasks=["noop"])
    key = server.post("/api/v1/providers/rival/keys").json()[0]["key"]
    for arguments in ("-i museum/art", "-i museum", "-i all", "-i rival -e operator@eck.local"):
        assert art.curate("-t", "noop", *arguments.split(), "--key", key).exit_code == 2
    assert "Nothing is waiting" in art.curate("-q", "shared", "--key", key).output
    assert art.curate("-t", "noop", "-i", "rival", "--key", key).exit_code == 0
    path = f"/api/v1/curation/runs/{run['id']}/results"
    assert server.get(path, auth=("rival", key)).status_code == 404
