"""The work list as an Excel workbook, with the summary and the fields on sheets of their own."""

from collections.abc import Iterable, Sequence
from typing import IO, Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from eck_profiles.model import Verdict
from eck_profiles.reports.fields import FieldReport
from eck_profiles.reports.rights import RightsSummary
from eck_profiles.reports.summary import Summary
from eck_profiles.reports.work_list import COLUMNS, Cell, rows
from eck_profiles.values.text import legible

ROWS_IN_A_SHEET = 1_048_576
_WIDTHS = (24, 11, 10, 26, 70, 70, 36, 8, 50, 14, 16)
_BOLD = Font(name="Calibri", size=11, bold=True)


class Workbook:
    def __init__(self, out: IO[bytes], subject: str) -> None:
        self._out = out
        self._subject = subject
        self._book = openpyxl.Workbook(write_only=True)
        self._start_list()

    def add(self, verdict: Verdict) -> None:
        for row in rows(verdict):
            if self._rows == ROWS_IN_A_SHEET:
                self._start_list()
            _append(self._list, row)
            self._rows += 1

    def finish(self, summary: Summary, fields: FieldReport | None = None) -> None:
        sheet = self._sheet("Summary", (12, 12, 28, 80, 18))
        _append(sheet, ("Checked", self._subject))
        for name in ("total", "accepted", "rejected"):
            _append(sheet, (name.capitalize(), getattr(summary, name)))
        _append(sheet, ())
        _append(sheet, ("records", "level", "code", "explanation", "option"), bold=True)
        for group in summary.causes:
            row = group.records, str(group.level), group.code, group.explanation, group.option
            _append(sheet, row)
        self._list_rights(summary.rights)
        if fields:
            self._list_fields(fields)
        self._book.save(self._out)

    def _list_rights(self, rights: RightsSummary) -> None:
        sheet = self._sheet("Rights", (10, 70, 14, 90))
        _append(sheet, ("records", "go out under", "from"), bold=True)
        for statement, source, records in rights.statements:
            _append(sheet, (records, statement, source))
        _append(sheet, ())
        _append(sheet, ("records", "wording", "held back", "to decide it"), bold=True)
        for each in rights.wordings:
            _append(sheet, (each.records, each.wording, each.waiting, each.option))

    def _list_fields(self, fields: FieldReport) -> None:
        sheet = self._sheet("Fields", (70, 10, 12, 36, 13, 40, 40, 40))
        sheet.freeze_panes = "B2"
        _append(
            sheet, ("path", "records", "state", "targets", "published_in", "samples"), bold=True
        )
        for each in fields.fields:
            targets = ", ".join(sorted(each.targets))
            _append(
                sheet,
                (each.path, each.records, each.state, targets, each.published_in, *each.samples),
            )
        for remark in fields.remarks:
            _append(sheet, (remark,))

    def _start_list(self) -> None:
        number = len(self._book.worksheets) + 1
        self._list = self._sheet("Work list" + (f" {number}" if number > 1 else ""), _WIDTHS)
        self._list.freeze_panes = "B2"
        self._list.auto_filter.ref = f"A1:{get_column_letter(len(COLUMNS))}{ROWS_IN_A_SHEET}"
        _append(self._list, COLUMNS, bold=True)
        self._rows = 1

    def _sheet(self, title: str, widths: Sequence[int]) -> Any:
        sheet = self._book.create_sheet(title)
        for number, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(number)].width = width
        return sheet


def _append(sheet: Any, row: Iterable[Cell], bold: bool = False) -> None:
    sheet.append([_text(sheet, cell, bold) if isinstance(cell, str) else cell for cell in row])


def _text(sheet: Any, text: str, bold: bool) -> Any:
    cell = WriteOnlyCell(sheet, legible(text))
    cell.data_type = "s"  # openpyxl takes text that starts with = for a formula
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # and Excel would, once the cell is edited
    if bold:
        cell.font = _BOLD
    return cell
