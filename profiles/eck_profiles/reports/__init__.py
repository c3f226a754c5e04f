"""Reports for people: a page to read, or a work list with a row per finding."""

from typing import IO, Protocol

from eck_profiles.model import Verdict
from eck_profiles.reports.fields import FieldReport
from eck_profiles.reports.summary import Summary
from eck_shared.errors import BadInputError

KINDS = ("html", "csv", "xlsx")
WITH_FIELDS = ("html", "xlsx")


class Report(Protocol):
    def add(self, verdict: Verdict) -> None: ...

    def finish(self, summary: Summary, fields: FieldReport | None = None) -> None:
        """Write what remains. The stream stays open."""


def start_report(kind: str, out: IO[bytes], subject: str) -> Report:
    """A report of one of `KINDS`. `subject` says what was checked."""
    # Imported late: a run without a report should not pay for Jinja2 or openpyxl.
    if kind == "html":
        from eck_profiles.reports.page import Page

        return Page(out, subject)
    if kind == "csv":
        from eck_profiles.reports.work_list import CsvWorkList

        return CsvWorkList(out)
    if kind == "xlsx":
        from eck_profiles.reports.workbook import Workbook

        return Workbook(out, subject)
    raise BadInputError("bad-report", f"A report is one of: {', '.join(KINDS)}.")
