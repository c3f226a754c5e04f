import json
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from eck_cli.main import main

SHEET = "ID,Title,Room,Donor's cat\n1,<b>Jug,Vault 7,=Tom\n2,Pot,Vault 8,\n"


@pytest.fixture(autouse=True)
def _with_an_export(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_text(SHEET)


def eck(command_line):
    return CliRunner().invoke(main, command_line, catch_exceptions=False)


def test_each_field_is_a_line_of_json():
    result = eck("fields in.csv --hide Room --json")

    lines = [json.loads(line) for line in result.stdout.splitlines()]
    assert result.exit_code == 0
    assert [(each["path"], each["records"], each["state"]) for each in lines] == [
        *(("ID", 2, "published"), ("Title", 2, "published")),
        *(("Room", 2, "hidden"), ("Donor's cat", 1, "unused")),
    ]
    assert (lines[1]["samples"], lines[1]["targets"]) == (["<b>Jug", "Pot"], ["dc:title"])


def test_the_table_ends_with_the_counts():
    assert (
        "4 fields in 2 records: 1 hidden, 2 published, 1 unused."
        in eck("fields in.csv --hide Room").stdout
    )


def test_a_file_without_fields_says_why():
    Path("in.csv").write_bytes(b"")

    result = eck("fields in.csv")

    assert result.exit_code == 2
    assert "No field was found. in.csv" in result.stderr


def test_reports_list_the_fields_as_text_and_without_hidden_values():
    for kind in ("html", "xlsx"):
        eck(f"check in.csv --hide Room --report report.{kind}")

    page, sheet = Path("report.html").read_text(), openpyxl.load_workbook("report.xlsx")["Fields"]
    assert "&lt;b&gt;Jug · Pot" in page
    assert "Vault" not in page + str(list(sheet.values))
    assert [cell.value for cell in sheet[5]][:6] == ["Donor's cat", 1, "unused", None, 0, "=Tom"]
    assert sheet["F5"].data_type == "s"
