"""The formats of "Writing a format", taken from the page, installed by pip and run."""

import ast
import json
import os
import re
import shlex
import subprocess
import sys
import zipfile
from importlib.util import find_spec
from pathlib import Path

import pytest

from eck_client import ApiError
from eck_profiles import plugin
from support import oai
from support.server import Server

PAGE = (Path(__file__).parents[2] / "docs/guides/writing-formats.md").read_text("utf-8")
MUSEUM = ("--data-provider", "Harbour Museum")


def blocks(kind):
    return re.findall(rf"```{kind}\n(.*?)```", PAGE, re.DOTALL)


XML, LINES = blocks("xml")[0], blocks("text")[0]
XML_FORMAT, LINE_FORMAT = blocks("python")


def install(folder, code, class_name):
    """Returns the folder that it is installed in, which only PYTHONPATH leads to."""
    package = folder / "eck-artefacts"
    package.mkdir()
    (package / "eck_artefacts.py").write_text(code)
    project = blocks("toml")[0].replace(':Artefacts"', f':{class_name}"')
    (package / "pyproject.toml").write_text(project)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    offline = ["--no-index", "--no-build-isolation"] if find_spec("hatchling") else []
    subprocess.run([*pip, *offline, "--no-deps", "--target", folder / "site", package], check=True)
    return folder / "site"


@pytest.fixture(scope="module")
def xml_site(tmp_path_factory):
    return install(tmp_path_factory.mktemp("xml"), XML_FORMAT, "Artefacts")


@pytest.fixture(scope="module")
def line_site(tmp_path_factory):
    return install(tmp_path_factory.mktemp("lines"), LINE_FORMAT, "ArtefactLines")


@pytest.fixture(autouse=True)
def exports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("artefacts.xml").write_text(XML)
    Path("artefacts.txt").write_text(LINES)


def eck(site, *arguments):
    return subprocess.run(
        [*Server.command, *arguments],
        env=os.environ | {"PYTHONPATH": str(site)},
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )


def lines(site, *arguments):
    run = eck(site, *arguments, *MUSEUM, "--json")
    assert run.returncode in (0, 1), run.stderr
    return [json.loads(line) for line in run.stdout.splitlines()]


def findings(verdict, level):
    found = (each for each in verdict["findings"] if each["level"] == level)
    return [(each["code"], each["path"], each["line"]) for each in found]


def test_the_page_and_the_module_name_the_same_things():
    imported = {
        node.module
        for code in (XML_FORMAT, LINE_FORMAT)
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.ImportFrom)
    }
    tables = PAGE.partition("## The public names")[2]

    assert imported == {"eck_profiles.plugin", "lxml"}
    assert [name for name in plugin.__all__ if not re.search(rf"[`=]{name}\b", tables)] == []


def test_without_the_package_the_format_is_unknown():
    assert [each["format"] for each in lines("", "check", "artefacts.xml")] == ["unreadable"]


def test_the_commands_of_the_page(xml_site):
    pip, *commands = blocks("sh")[0].splitlines()
    assert pip == "pip install ./eck-artefacts"  # which `xml_site` has run

    runs = [eck(xml_site, *shlex.split(line)[1:]) for line in commands]

    assert [run.returncode for run in runs] == [0, 0, 0]
    edm = Path("edm/4711.xml").read_text()
    assert '<dc:title xml:lang="en">Blue jug<' in edm
    assert '<edm:isShownBy rdf:resource="https://museum.example/a-1.jpg"' in edm
    assert [text for text in ("Ann Roe", "Insured", "A. R.") if text in edm] == []


def test_findings_point_at_the_source(xml_site):
    Path("a.xml").write_text(re.sub("<licence>.*</licence>", "", XML.replace("Ann Roe", "?")))

    [verdict] = lines(xml_site, "check", "a.xml")

    assert (verdict["id"], verdict["format"]) == ("A-1", "artefact")
    assert findings(verdict, "error") == [("edm-rights-missing", "licence", 2)]
    assert ("artefact-maker-unknown", "maker", 6) in findings(verdict, "warning")


def test_the_field_report(xml_site):
    found = lines(xml_site, "fields", "artefacts.xml", "--hide", "maker")

    fields = {each["path"]: (each["state"], each["targets"], each["samples"]) for each in found}
    assert fields["@number"] == ("published", ["rdf:about"], ["A-1"])
    assert fields["note"] == ("published", ["dc:description"], ["Mended at the handle."])
    assert fields["clerk"] == ("unused", [], ["A. R., 2019"])
    assert fields["maker"] == ("hidden", [], [])
    assert fields["note/@private"] == ("withheld", [], [])


def test_rules_extend_the_crosswalk_and_see_nothing_withheld(xml_site):
    Path("my.rules").write_text("EXTEND\nID,/barcode\nCOPY,/clerk,dc:source\nCOPY,/note,dc:subject")

    lines(xml_site, "convert", "artefacts.xml", "--rules", "my.rules", "--out", "edm")

    edm = Path("edm/4711.xml").read_text()
    assert ("Blue jug" in edm, "<dc:source>A. R." in edm, "Insured" in edm) == (True, True, False)


def test_records_are_found_in_a_zip_and_in_envelopes(xml_site):
    record = re.search("<artefact .*</artefact>", XML, re.DOTALL)[0].replace("A-1", "A-2")
    response = f"""<OAI-PMH xmlns="{oai.NS["oai"]}"><ListRecords><record>
        <header><identifier>oai:museum.example:2</identifier></header>
        <metadata>{record}</metadata></record></ListRecords></OAI-PMH>"""
    mets = f"""<mets xmlns="http://www.loc.gov/METS/"><dmdSec><mdWrap><xmlData>{record}</xmlData>
        </mdWrap></dmdSec></mets>"""
    with zipfile.ZipFile("export.zip", "w") as archive:
        archive.writestr("a.xml", XML)
        archive.writestr("b.xml", response.encode("utf-16"))
        archive.writestr("c.xml", mets.replace("A-2", "A-3"))

    verdicts = lines(xml_site, "check", "export.zip", "--jobs", "2")

    assert [each["id"] for each in verdicts if each["accepted"]] == ["A-1", "A-2", "A-3"]


def test_a_format_that_is_not_xml(line_site):
    with zipfile.ZipFile("export.zip", "w") as archive:
        archive.writestr("artefacts.txt", LINES + "\nnumber=B-2|no name\n")
    Path("my.rules").write_text("EXTEND\nCOPY,/number,dc:identifier")
    options = ("--hide", "maker", "--id-from", "kind", "--rules", "my.rules")

    good, bad = lines(line_site, "convert", "export.zip", "--out", "edm", *options)
    fields = lines(line_site, "fields", "artefacts.txt")

    assert (good["format"], good["accepted"]) == ("artefact-line", True)
    assert findings(bad, "error") == [("artefact-line-unreadable", None, 3)]
    edm = Path("edm/bell.xml").read_text()
    assert ("<dc:identifier>B-1<" in edm, "Foundry" in edm) == (True, False)
    assert {each["path"]: each["targets"] for each in fields}["maker"] == ["dc:creator"]


@pytest.mark.parametrize(
    ("site", "file", "key"),
    [("xml_site", "artefacts.xml", "A-1"), ("line_site", "artefacts.txt", "B-1")],
)
def test_a_server_stores_amends_and_publishes_it(
    request, monkeypatch, start_server, site, file, key
):
    monkeypatch.setenv("PYTHONPATH", str(request.getfixturevalue(site)), prepend=os.pathsep)
    server = start_server()
    options = {"data-provider": "Harbour Museum"}

    server.supply("harbour", "art", file, options=options, commit=True)
    assert oai.live(server, "harbour")[key].text("dc:creator")

    title = {"record": key, "action": "replace", "field": "dc.title", "value": "Ewer"}
    server.client.wait(server.client.amend("harbour", "art", [title]))
    server.supply("harbour", "art", options={"hide": "maker"}, commit=True)

    record = oai.live(server, "harbour")[key]
    assert (record.text("dc:title"), record.text("dc:creator")) == ("Ewer", None)
    assert set(oai.live(server, "harbour", metadataPrefix="lido")) == {key}
    fields = server.get("/api/v1/sets/harbour/art/fields").json()["fields"]
    assert {each["path"]: each["state"] for each in fields}["maker"] == "hidden"
    assert key in server.get(f"/SetManager/Set/harbour/art/record/{key}").text
    assert server.get("/console/sets/harbour/art/record", params={"id": key}).status_code == 200

    server.stop()
    monkeypatch.delenv("PYTHONPATH")  # as if the package were uninstalled
    server.start()
    with pytest.raises(ApiError, match="Install its package again"):
        server.supply("harbour", "art", options={"type": "TEXT"}, commit=True)
    assert set(oai.live(server, "harbour")) == {key}


def changed(tmp_path, old, new):
    """A folder with a changed copy of the module, to go before the installed one."""
    assert old in XML_FORMAT
    (tmp_path / "changed").mkdir()
    (tmp_path / "changed/eck_artefacts.py").write_text(XML_FORMAT.replace(old, new))
    return tmp_path / "changed"


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("PATHS = {", "import absent\nPATHS = {", "No module named 'absent'"),
        ("Artefacts(XmlFormat)", "Artefacts", "no subclass of eck_profiles.plugin.Format"),
        ('name = "artefact"', 'name = "lido"', "another format is named 'lido'"),
    ],
)
def test_a_broken_package_is_refused_by_name(xml_site, tmp_path, old, new, reason):
    run = eck(f"{changed(tmp_path, old, new)}{os.pathsep}{xml_site}", "check", "artefacts.xml")

    assert run.returncode == 2
    said = " ".join(run.stderr.split())
    assert "eck_artefacts:Artefacts cannot be loaded" in said
    assert (reason in said, "Traceback" in said) == (True, False)


OPTIONAL_METHODS = """
    def validate(self, document, options):
        return bool(document.select("barcode"))

    def key(self, document, options):
        from eck_profiles.plugin import Key

        [value] = document.values(options.id_from or "barcode")
        return Key(f"no-{value.text}", document.place(value.origins[0]), value.origins)

    def withheld("""


def test_the_optional_methods(xml_site, tmp_path):
    extended = changed(tmp_path, "\n    def withheld(", OPTIONAL_METHODS)

    [verdict] = lines(f"{extended}{os.pathsep}{xml_site}", "check", "artefacts.xml")

    assert (verdict["id"], verdict["schema_valid"], verdict["accepted"]) == ("no-4711", True, True)


def test_an_exception_in_the_crosswalk_is_that_record_s_finding(xml_site, tmp_path):
    faulty = changed(tmp_path, "PATHS.items()", "PATHS.itmes()")

    [verdict] = lines(f"{faulty}{os.pathsep}{xml_site}", "check", "artefacts.xml")

    assert findings(verdict, "error") == [("record-failed", None, 2)]
