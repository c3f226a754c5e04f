import csv
import io

import openpyxl
import pytest
from lxml import html

from eck_profiles.formats.files.causes import EMPTY
from eck_profiles.reports import page, start_report, workbook
from eck_profiles.reports.summary import Summary
from support.verdicts import verdict

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "a;=1", "a\n=1"]


def report(kind, *verdicts):
    out, summary = io.BytesIO(), Summary()
    writer = start_report(kind, out, "<i>export</i>")
    for each in verdicts:
        summary.add(each)
        writer.add(each)
    writer.finish(summary)
    return out.getvalue()


def saying(text):
    return verdict(text, [EMPTY(text)], file=text)


def test_the_csv_has_a_row_for_each_finding():
    data = report("csv", verdict("Blå", [EMPTY("a"), EMPTY("b")], line=9), verdict())
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    assert [(row["id"], row["message"], row["line"]) for row in rows] == [
        ("Blå", "a", "9"),
        ("Blå", "b", "9"),
    ]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_no_csv_cell_is_a_formula_whatever_separator_is_assumed(separator):
    text = report("csv", *map(saying, FORMULAS)).decode("utf-8-sig")
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    assert not [cell for row in rows for cell in row if cell.strip().startswith(tuple("=+-@"))]


def test_workbook_cells_are_text_as_it_was_written():
    book = openpyxl.load_workbook(io.BytesIO(report("xlsx", *map(saying, [*FORMULAS, "\x07"]))))
    assert [cell.value for cell in book["Work list"]["A"]] == ["id", *FORMULAS, "\ufffd"]
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


def test_a_full_sheet_continues_on_the_next(monkeypatch):
    monkeypatch.setattr(workbook, "ROWS_IN_A_SHEET", 3)
    book = openpyxl.load_workbook(io.BytesIO(report("xlsx", *map(saying, "abc"))))
    assert [cell.value for cell in book["Work list 2"]["A"]] == ["id", "c"]


def test_the_page_stands_alone_and_shows_text_as_text():
    text = '<script src="x.js"></script>'
    document = html.fromstring(report("html", saying(text), verdict(content_tier=4)))
    assert document.findtext(".//h1") == "Europeana would accept 1 of 2 records"
    assert text in document.text_content()
    assert not document.xpath("//script | //*[@src or @href]")
    assert document.xpath("//tr[th/b = '4']//i/@style") == ["width: 100.0%"]


def test_the_page_says_when_it_lists_only_some_records(monkeypatch):
    monkeypatch.setattr(page, "RECORDS_LISTED", 2)
    document = html.fromstring(report("html", *map(saying, "abc")))
    assert len(document.find_class("record")) == 2
    assert "the first 2." in document.text_content()
