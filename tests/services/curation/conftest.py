import os
import shutil
import socket
import subprocess
from subprocess import DEVNULL

import pytest
from click.testing import CliRunner

from eck_cli.main import main
from support.lido import record, wrap
from support.mailbox import free_port
from support.server import Server, eventually
from support.web_services import MARKER, WebServices

ROOT = "/api/v1/curation"
CONFIGURATION = """
[curation]
scripts = "scripts"
status_labels.2 = "Passed over"
people.guarded = ["keeper@museum.example"]
people.editors = ["editor@museum.example"]

[curation.tasks]
unruly.task.timeout = 2
checklinks.timeout = 1
echo = {{ size = 3, loud = true, word = "plain" }}
"echo.force" = {{ word = "forced" }}
again = {{ use = "echo", size = "many" }}
vscan.service.port = {clamd}
"vscan.fast".scan.failfast = true
"vscan.away".service.port = {nobody}

[curation.tasks.vocabularies]
pause = 0.2
getty.url = "{web}/getty/{{id}}"
gnd.url = "{web}/gnd/{{id}}"
geonames.url = "{web}/geonames/{{id}}"
wikidata.url = "{web}/wikidata/{{id}}"

[curation.tasks.translate]
service = "libretranslate"
api = {{ url = "{web}/libre", key = "k" }}
field.targets = "dc.title"
language.targets = ["de", "en"]
[curation.tasks."translate.deepl"]
service = "deepl"
api.url = "{web}/deepl"
[curation.tasks."translate.azure"]
service = "azure"
api = {{ url = "{web}/azure", region = "westeurope" }}
[curation.tasks."translate.unpaid"]
api.key = "wrong"

[curation.tasks.names]
use = "webservice"
template = "{web}/names/{{id:dc.title}}"
transform = {{ id = "match n1 trunc 9", job = "text ' (trade)'" }}
datamap = '''//label~>dc.creator, //label~>dc.title, //w:job=>job:dc.type,
  concat(//born, ',')->dc.date, //born'''
headers = "Accept: application/xml || X-Key: k"
separator = "; "
[curation.tasks.people]
use = "webservice"
template = "{web}/people?q={{dc.title}}"
datamap = ["//jobs/name->dc.subject", "/json/_id"]
"""


@pytest.fixture(scope="session")
def web():
    with WebServices() as services:
        yield services


@pytest.fixture(scope="session")
def clamd_port():
    return free_port()


@pytest.fixture(scope="session")
def clamd(tmp_path_factory, clamd_port):
    """A real daemon, whose only signature is the tests' own."""
    if not (program := shutil.which("clamd", path=f"{os.environ['PATH']}:/usr/sbin")):
        pytest.skip("install clamav-daemon to test vscan")
    folder = tmp_path_factory.mktemp("clamd")
    (folder / "own.ndb").write_text(f"Invented.Marker:0:*:{MARKER.hex()}\n")
    (folder / "clamd.conf").write_text(
        f"Foreground yes\nDatabaseDirectory {folder}\nTemporaryDirectory {folder}\n"
        f"TCPAddr 127.0.0.1\nTCPSocket {clamd_port}\nStreamMaxLength 1M\n"
    )

    def listens():
        assert daemon.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", clamd_port)) == 0

    with subprocess.Popen([program, "-c", folder / "clamd.conf"], stdout=DEVNULL) as daemon:
        try:
            yield eventually(listens)
        finally:
            daemon.kill()


@pytest.fixture(scope="session")
def eck(tmp_path_factory, web, mailbox, clamd_port):
    folder = tmp_path_factory.mktemp("curation")
    (folder / "scripts").mkdir(mode=0o700)
    text = CONFIGURATION.format(web=web.url, clamd=clamd_port, nobody=free_port())
    (folder / "eck.toml").write_text(text)
    # A package as pip would leave it. `python -m` finds it in the working directory.
    (folder / "museum_tasks.py").write_text("def greet(task, record):\n    return 2\n")
    (installed := folder / "museum_tasks-1.dist-info").mkdir()
    (installed / "METADATA").write_text("Name: museum-tasks\nVersion: 1\n")
    (installed / "entry_points.txt").write_text("[eck.tasks]\ngreet = museum_tasks:greet\n")
    server = Server(folder, allow_hosts="127.0.0.1", mail_host="127.0.0.1", mail_port=mailbox.port)
    yield server.start()
    server.stop()


class CuratedSet:
    def __init__(self, server, provider):
        self.server, self.provider, self.handle = server, provider, f"{provider}/art"

    def supply(self, *records, **arguments):
        made = (record(each) if "<" not in each else each for each in records)
        return self.server.supply(self.provider, "art", wrap(*made), **arguments)

    def script(self, name, code):
        path = self.server.folder / "scripts" / f"{name}.py"
        path.write_text(code)
        path.chmod(0o600)
        return path

    def call(self, method, path, **body):
        response = self.server.request(method, ROOT + path, json=body or None)
        assert response.ok, response.text
        return response.json()

    def start(self, *tasks, **asked):
        return self.call("POST", "/runs", **{"id": self.handle, "tasks": tasks} | asked)["jobs"][0]

    def ended(self, run):
        path = f"/runs/{run['id']}"
        return eventually(lambda: "finished" in (now := self.call("GET", path)) and now)

    def results(self, run):
        return self.call("GET", f"/runs/{run['id']}/results")["items"]

    def perform(self, *tasks, **asked):
        """Each outcome's status and result."""
        run = self.ended(self.start(*tasks, **asked))
        assert run["status"] == "complete", run["error"]
        return [(item["status"], item["result"]) for item in self.results(run)]

    def curate(self, *arguments):
        return CliRunner().invoke(main, ["curate", *map(str, arguments), "--url", self.server.url])

    def record(self, key):
        return self.server.get(f"/api/v1/sets/{self.handle}/records/{key}").json()

    def values(self, key, field):
        return [value["value"] for value in self.record(key)["fields"].get(field, [])]


@pytest.fixture
def art(eck, provider):
    return CuratedSet(eck, provider)


@pytest.fixture
def curated_set():
    return CuratedSet
