"""Whatever a program could use in the release is still there. The release itself says what."""

import json
import pickle
import re
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from support import lido
from support.release import (
    CURRENT_PYTHON,
    ENVIRONMENT,
    MANUAL,
    RELEASED_PYTHON,
    ReleasedServer,
    run,
)
from support.server import Server

ROOT = Path(__file__).parents[2]
PUBLIC = (
    "eck_client:*",
    "eck_curation:*",
    "eck_cli.main:main",
    "eck_profiles.pipeline:process",
    "eck_profiles.source:SourceRecord",  # the two arguments of `process`
    "eck_profiles.options:RecordOptions",
    "eck_shared.errors:*",
    "eck_shared.full_text:index_statements",  # migrations import it
)
# ECK makes these and hands them to a task.
NOT_CONSTRUCTED = ("eck_curation.Record", "eck_curation.Container")

TASK = """
from eck_curation import Status, Task

class Retitle(Task):
    mutative = True

    def perform(self, record):
        settings = self.properties
        assert settings.text("a", "x") == "x" and settings.names("a", "x, y") == ["x", "y"]
        assert settings.integer("a", 2) == settings.number("a", 2) and not settings.flag("a", False)
        assert callable(settings.required) and not record.earlier_changes
        assert self.web.request("GET", self.gateway.url + "/health").status == 200
        assert record.handle == f"{record.set}/{record.id}"
        (title,) = record.fields["dc.title"]
        record.replace("dc.title", "Red jug", old=title["value"], lang=title["lang"])
        record.add("dc.subject", "https://vocabulary.example/tulips", is_reference=True)
        record.hide("dc.description")
        return self.conclude(Status.SUCCESS, record.values("dc.title")[0])
"""

CALLER_OF_PROCESS = """
import sys
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import process
from eck_profiles.source import SourceRecord

def amend(edm, key):
    print(key, edm.cho.about, [title.text for title in edm.cho.properties["dc:title"]])

source = SourceRecord("lido", sys.stdin.buffer.read(), "export.xml")
for options in (RecordOptions(type="IMAGE"), RecordOptions().updated([("type", "SOUND")])):
    outcome = process(source, options, amend=amend, media={})
    print(outcome.verdict.id, outcome.verdict.accepted, outcome.keeps_lido)
    print([outcome.render(target) for target in ("edm", "lido", "oai_dc")])
print([finding.code for finding in process(source).verdict.findings])
"""

PICKLER = """
import pickle, sys
from eck_client import ApiError
from eck_shared import errors

classes = [each for each in vars(errors).values() if isinstance(each, type)]
raised = [ApiError(409, "code", "Why."), *(each("code", "Why.") for each in classes)]
pickled = [(type(each).__name__, each.status, pickle.dumps(each)) for each in raised]
sys.stdout.buffer.write(pickle.dumps(pickled))
"""


@pytest.fixture(scope="module")
def surfaces(tmp_path_factory):
    script, folder = ROOT / "tests" / "support" / "surface.py", tmp_path_factory.mktemp("surface")
    pythons = (RELEASED_PYTHON, CURRENT_PYTHON)
    return [json.loads(run(python, script, *PUBLIC, cwd=folder)) for python in pythons]


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    """The release and today's code. Today's has a task both as a package and as a script."""
    site, scripts = tmp_path_factory.mktemp("site"), tmp_path_factory.mktemp("scripts")
    (site / "museum_tasks.py").write_text(TASK)
    (scripts / "scripted.py").write_text(TASK)
    (scripts / "scripted.py").chmod(0o644)
    metadata = site / "museum_tasks-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: museum-tasks\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[eck.tasks]\npackaged = museum_tasks:Retitle\n")
    released = ReleasedServer(tmp_path_factory.mktemp("released"))
    current = Server(
        tmp_path_factory.mktemp("current"), curation_scripts=scripts, allow_hosts="127.0.0.1"
    )
    try:
        released.start()
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PYTHONPATH", str(site))
            current.start()
        yield released, current
    finally:
        released.stop()
        current.stop()


def test_commands_and_flags(surfaces):
    released, current = (each["commands"] for each in surfaces)
    assert "--to" in released["eck convert"]
    assert released.keys() - current.keys() == set()
    faults = []
    for command, flags in released.items():
        now = current[command]
        faults += [f"{command} {name} is gone" for name in flags.keys() - now.keys()]
        for name, new in now.items():
            old = flags.get(name)
            if new["required"] and not (old and old["required"]):
                faults.append(f"{command} {name} is now required")
            if old and not _takes_as_much(new, old):
                faults.append(f"{command} {name} was {old} and is {new}")
    assert faults == []


def _takes_as_much(new, old):
    takes_any_text = new["kind"] == "text" and old["kind"] != "switch"
    return (
        (takes_any_text or new["kind"] == old["kind"])
        and (takes_any_text or set(old["choices"]) <= set(new["choices"]))
        and new["repeats"] >= old["repeats"]
        and new["default"] == old["default"]
        and old["variable"] in (None, new["variable"])
    )


def test_the_command_is_installed():
    assert run([Path(sys.executable).with_name("eck")], "--version").startswith(b"eck, version ")


def test_settings_are_read(surfaces):
    released, current = (set(each["variables"]) for each in surfaces)
    assert "ECK_OAI_PAGE_SIZE" in released
    assert released - current == set()


def test_variables_of_the_manual_are_still_in_it():
    """This covers the settings of single services, which are read only when they are needed."""
    released, current = (
        {
            name
            for page in folder.rglob("*.md")
            if page.name != "contributing.md"
            for name in re.findall(r"\bECK_[A-Z_]+", page.read_text())
        }
        for folder in (MANUAL, ROOT / "docs")
    )
    assert "ECK_CURATION_SCRIPTS" in released
    assert released - current == set()


def test_packages():
    released = [each.parent.name for each in ENVIRONMENT.glob("lib/*/*/eck_*/__init__.py")]
    assert "eck_sets" in released
    assert [name for name in released if not find_spec(name)] == []


def test_python_names(surfaces):
    released, current = (each["names"] for each in surfaces)
    assert {"eck_client.Client.supply", "eck_shared.errors.GoneError.status"} <= released.keys()
    assert released.keys() - current.keys() == set()
    faults = []
    for name, old in released.items():
        new = current[name]
        for fact in old.keys() & {"value", "awaited"}:
            if new.get(fact) != old[fact]:
                faults.append(f"{name}: {fact} was {old[fact]} and is {new.get(fact)}")
        if lost := set(old.get("bases", ())) - set(new.get("bases", ())):
            faults.append(f"{name} is no longer caught as {lost}")
        if "parameters" in old and name not in NOT_CONSTRUCTED:
            changed = _changed_parameters(old["parameters"], new.get("parameters", []))
            faults += [f"{name}: the parameter {each} breaks old calls" for each in changed]
    assert faults == []


def _changed_parameters(released, current):
    by_name = {each["name"]: each for each in current}
    for position, old in enumerate(released):
        new = by_name.pop(old["name"], None)
        if not (
            new
            and new["kind"] in (old["kind"], "POSITIONAL_OR_KEYWORD")
            and (not old["kind"].startswith("POSITIONAL") or current.index(new) == position)
            and (not old["optional"] or (new["optional"] and new["default"] == old["default"]))
        ):
            yield old["name"]
    yield from (name for name, added in by_name.items() if not added["optional"])


def test_a_caller_of_process_gets_the_same():
    record = lido.record(type=None).encode()
    released, current = (
        run(python, "-c", CALLER_OF_PROCESS, input=record).decode().splitlines()
        for python in (RELEASED_PYTHON, CURRENT_PYTHON)
    )
    assert "obj-1 True True" in released
    assert current == released


def test_errors_that_the_release_pickled_load():
    pickled = pickle.loads(run(RELEASED_PYTHON, "-c", PICKLER))
    assert len(pickled) > 10
    for name, status, content in pickled:
        error = pickle.loads(content)
        found = (type(error).__name__, error.status, error.code, str(error))
        assert found == (name, status, "code", "Why.")


def test_routes(servers):
    released, current = (_operations(each) for each in servers)
    assert ("GET", "/health") in released
    assert released.keys() - current.keys() == set()
    faults = []
    for route, (takes, needs) in released.items():
        takes_now, needs_now = current[route]
        faults += [f"{route} no longer takes {each}" for each in takes - takes_now]
        # What a new, optional part of a body needs is no burden on an old caller.
        old_parts = [each for each in needs_now - needs if each.rpartition(".")[0] in {*takes, ""}]
        faults += [f"{route} now needs {each}" for each in old_parts]
    assert faults == []


def _operations(server):
    """What each route takes, and which of it a caller must give."""
    found = {}
    for path, methods in server.get("/api/v1/openapi.json").json()["paths"].items():
        for method, operation in methods.items():
            query = [each for each in operation["parameters"] if each["in"] == "query"]
            takes = {f"?{each['name']}" for each in query}
            needs = {f"?{each['name']}" for each in query if each.get("required")}
            if operation.get("security") != []:
                needs.add("a key")
            for kind, body in operation.get("requestBody", {}).get("content", {}).items():
                _add_fields(kind, body["schema"], takes, needs)
            found[method.upper(), re.sub(r"\{\w+\}", "{}", path)] = takes, needs
    return found


def _add_fields(path, schema, takes, needs):
    schema = schema.get("items", schema)
    takes |= {path, *(f"{path}={value}" for value in schema.get("enum", ()))}
    needs |= {f"{path}.{name}" for name in schema.get("required", ())}
    for name, inner in schema.get("properties", {}).items():
        _add_fields(f"{path}.{name}", inner, takes, needs)


def test_other_spellings_of_routes(servers):
    """The OpenAPI document has each module under one name and one base."""
    program = (
        "from eck_gateway.modules import BASES, MODULES\n"
        "print(*(base + root for base in ('', *BASES) for module in MODULES"
        " for root in (module.root, module.root.lower(), *module.spellings)))"
    )
    roots = set(run(RELEASED_PYTHON, "-c", program).decode().split())
    assert "/ECKCore2/Validate2" in roots
    paths = ["/", *(root + rest for root in roots for rest in ("", "/nobody/nothing/status"))]
    released, current = ({path: _answer(each, path) for path in paths} for each in servers)
    assert current == released


def _answer(server, path):
    response = server.get(path, allow_redirects=False)
    is_problem = "problem+json" in response.headers.get("Content-Type", "")
    return response.status_code, response.json()["code"] if is_problem else None


def test_finding_codes(servers):
    released, current = (
        {each["error"]: each["level"] for each in server.get("/Definition/errors/en").json()}
        for server in servers
    )
    assert released["edm-rights-missing"] == "error"
    assert {code: current.get(code) for code in released} == released


@pytest.mark.parametrize("task", ["packaged", "scripted"])
def test_a_task_written_for_the_release_runs(servers, provider, task):
    _, current = servers
    current.supply(provider, "art", lido.wrap(lido.record()))
    done = current.eck("curate", "-t", task, "-i", f"{provider}/art/obj-1")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Red jug" in done.stdout
    assert "3 changes made" in done.stdout


def test_bundled_tasks(servers):
    catalogues = (server.get("/api/v1/curation/tasks").json() for server in servers)
    released, current = (
        {task["name"] for group in each["groups"] for task in group["tasks"]} for each in catalogues
    )
    assert "noop" in released
    assert released - current == set()
