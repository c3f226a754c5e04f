import asyncio
import csv
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from eck_cli.main import main
from eck_profiles.batch import spool
from eck_profiles.writers.file_names import FileNames
from eck_shared.xml.safexml import XML_DECLARATION, parse
from support.lido import CC0, record, wrap
from support.media_host import MediaHost, image
from support.zips import zipped


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def eck(command_line):
    return CliRunner().invoke(main, command_line, catch_exceptions=False)


def export(*records):
    Path("in.xml").write_bytes(wrap(*records))


def verdicts(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def codes(verdict):
    return [finding["code"] for finding in verdict["findings"]]


def test_the_exit_status_says_whether_a_record_was_rejected():
    export(record(), record("obj-2", rights=None))
    assert eck("check in.xml").exit_code == 1
    assert eck(f"check in.xml --rights {CC0}").exit_code == 0


@pytest.mark.parametrize(
    "command_line",
    [
        "check missing.xml",
        "check in.xml --type painting",
        "check in.xml --report list.pdf",
        "convert in.xml --out .",
        "convert in.xml --out in.xml/edm",
    ],
)
def test_a_command_that_cannot_run_exits_with_2(command_line):
    export(record())
    assert eck(command_line).exit_code == 2
    assert [path.name for path in Path().iterdir()] == ["in.xml"]


def test_json_has_a_line_for_each_record_even_a_broken_one():
    export(record("a"), record("b").replace("Blue", "&"), record("c"))
    lines = verdicts(eck("check in.xml --json"))
    assert [line["accepted"] for line in lines] == [True, False, True]
    assert (lines[2]["id"], lines[2]["file"], lines[2]["format"]) == ("c", "in.xml", "lido")


def test_convert_writes_each_accepted_record_once_and_reports_the_rest():
    export(record("a"), record("a"), record("a", "Other jug"), record("b", rights=None))
    result = eck("convert in.xml --out edm --report list.csv")

    (written,) = Path("edm").iterdir()
    assert (result.exit_code, written.name) == (1, "a.xml")
    assert written.read_bytes().startswith(XML_DECLARATION)
    assert parse(written.read_bytes()).findtext(".//{*}title") == "Blue jug"
    with Path("list.csv").open(encoding="utf-8-sig") as file:
        reported = {(row["id"], row["level"], row["code"]) for row in csv.DictReader(file)}
    assert {("a", "note", "record-repeated"), ("a", "error", "id-clash")} <= reported
    assert ("b", "error") in {row[:2] for row in reported}


@pytest.mark.parametrize(("target", "root"), [("edm", "RDF"), ("lido", "lido"), ("oai_dc", "dc")])
def test_convert_writes_a_zip_in_the_format_asked_for(target, root):
    export(record())
    assert eck(f"convert in.xml --out out.zip --to {target}").exit_code == 0
    with zipfile.ZipFile("out.zip") as archive:
        assert parse(archive.read("obj-1.xml")).tag.endswith(f"}}{root}")


def test_edm_that_was_written_passes_the_check_and_can_become_lido_again():
    export(record())
    eck("convert in.xml --out edm")
    assert eck("check edm").exit_code == 0
    eck("convert edm --out lido --to lido")
    assert verdicts(eck("check lido --json"))[0]["schema_valid"]


def test_output_inside_the_input_folder_is_not_read_back():
    export(record())
    for _ in range(2):
        assert len(verdicts(eck("convert . --out out --report report.csv --json"))) == 1


def test_several_processes_give_what_one_gives(monkeypatch):
    monkeypatch.setattr(spool, "CHUNK_RECORDS", 2)
    export(*(record(f"obj-{n % 15}", f"Jug {n}") for n in range(20)))
    results = [eck(f"convert in.xml --out {n} --jobs {n} --json").stdout for n in "12"]
    files = [{path.name: path.read_bytes() for path in Path(n).iterdir()} for n in "12"]
    assert (results[0], files[0]) == (results[1], files[1])
    assert len(files[0]) == 15


def test_file_names_are_safe_and_differ_in_more_than_case():
    keys = ["a/1", "A/1", "a_1", "../../up", "con", "壺", "皿", "x" * 999, "y" + "x" * 999, "._a"]
    names = list(map(FileNames().new, keys))
    assert len({name.lower() for name in names}) == len(keys)
    assert all(len(name) < 140 and name.isascii() and name[0] not in ".-" for name in names)
    assert (names[0], names[3], names[4]) == ("a_1.xml", "up.xml", "_con.xml")


def test_media_in_a_zip_is_matched_with_the_records():
    records = wrap(record("a", image="jug.jpg"), record("b", "Bowl", image="lost.jpg"))
    Path("in.zip").write_bytes(zipped({"a.xml": records, "jug.jpg": "-", "spare.jpg": "-"}))
    a, b, spare = verdicts(eck("check in.zip --json"))
    assert "media-file-missing" not in codes(a)
    assert "media-file-missing" in codes(b)
    assert (spare["file"], codes(spare)) == ("in.zip/spare.jpg", ["media-file-unused"])


async def test_fetching_media_gives_the_real_content_tier(aiohttp_server, monkeypatch):
    files = {"large": image("JPEG", (1000, 950)), "small": image("PNG", (400, 250))}
    host = await MediaHost(files).start(aiohttp_server)
    monkeypatch.setenv("ECK_ALLOW_HOSTS", host.address)
    names = ("large", "small", "gone")
    export(*(record(name, image=host.url(name, "moved"), shown_at=None) for name in names))

    await asyncio.to_thread(eck, "check in.xml")
    assert not host.requests
    lines = verdicts(await asyncio.to_thread(eck, "check in.xml --fetch-media --json"))
    assert [line["content_tier"] for line in lines] == [4, 1, 0]
    assert "404" in str(lines[2]["findings"])


@pytest.mark.parametrize("command", [["check"], ["convert", "--out", "edm"]])
def test_offline_commands_load_no_server(command):
    export(record())
    arguments = [sys.executable, "-X", "importtime", "-m", "eck_cli", *command, "in.xml"]
    log = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "lxml" in imported
    assert not imported & {"dbos", "sqlalchemy", "aiohttp"}


def test_the_summary_of_a_faulty_export_fits_one_screen(corpus):
    result = eck(["check", str(corpus / "data/lido/be-design-museum-gent")])
    assert result.stdout.startswith("271 records: 0 accepted")
    assert len(result.stdout.splitlines()) <= 24
