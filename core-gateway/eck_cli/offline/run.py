"""What `check`, `convert` and `fields` share: their flags, and the run from paths to a summary."""

import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import click

from eck_cli import terminal
from eck_cli.offline.output import replacing
from eck_cli.options.record import record_options
from eck_profiles import reports
from eck_profiles.batch.driver import Batch, Conversion, Judged
from eck_profiles.model import Verdict
from eck_profiles.options import RecordOptions
from eck_profiles.reports.fields import FieldReport
from eck_profiles.reports.summary import Summary
from eck_shared.pool import collect_garbage_rarely, map_in_order


def _kind(report: Path) -> str:
    return report.suffix.lower().removeprefix(".")


def _known_kind(_context: click.Context, _flag: click.Parameter, path: Path | None) -> Path | None:
    if path and _kind(path) not in reports.KINDS:
        raise click.BadParameter("The name must end in .html, .csv or .xlsx.")
    return path


_FLAGS = (
    click.argument(
        "paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(True, path_type=Path)
    ),
    click.option(
        "--report",
        type=click.Path(dir_okay=False, path_type=Path),
        callback=_known_kind,
        help="Write a page (.html) or a work list of every finding (.csv, .xlsx).",
    ),
    click.option(
        "--json", "as_json", is_flag=True, help="Print lines of JSON in place of a summary."
    ),
    click.option(
        "--jobs",
        metavar="N",
        type=click.IntRange(min=1),
        help="Processes to use; by default one for each core, up to 8.",
    ),
    record_options,
)


def run_flags(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the flags whose values make a `Run`."""
    for flag in reversed(_FLAGS):
        command = flag(command)
    return command


@dataclass
class Run:
    paths: Sequence[Path]
    typed_options: list[tuple[str, str]]
    report: Path | None
    as_json: bool
    jobs: int | None
    fetch_media: bool = False
    target: str | None = None
    out: Path | None = None
    fields: FieldReport | None = None
    prints_verdicts: bool = True  # with `as_json`

    def __post_init__(self) -> None:
        self.options = RecordOptions().updated(self.typed_options)
        self._outputs = [path for path in (self.out, self.report) if path]
        for output in self._outputs:
            if any(path.resolve().is_relative_to(output.resolve()) for path in self.paths):
                raise click.UsageError(f"Writing to {output} could overwrite the input.")

    def summarise(self, write: Callable[[Verdict, bytes], None] | None = None) -> Summary:
        """Judge every record. `write` gets each accepted one in the target format."""
        summary, report = Summary(), None
        with ExitStack() as stack:
            if self.report:
                file = stack.enter_context(replacing(self.report))
                subject = ", ".join(map(str, self.paths[:5])) + (", …" if self.paths[5:] else "")
                report = reports.start_report(_kind(self.report), file, subject)
                if _kind(self.report) in reports.WITH_FIELDS:
                    self.fields = self.fields or FieldReport()
            stack.enter_context(terminal.progress(summary, hidden=self.as_json))
            for verdict, output, uses in self._judged(with_fields=bool(self.fields)):
                if write and output and verdict.accepted:
                    write(verdict, output)
                summary.add(verdict)
                if self.fields:
                    self.fields.add(verdict, uses)
                if report:
                    report.add(verdict)
                if self.as_json and self.prints_verdicts:
                    print(json.dumps(verdict.to_json()))
            if report:
                report.finish(summary, self.fields)
        return summary

    def conclude(self, summary: Summary, *remarks: str) -> None:
        """Print the summary and exit with its status."""
        if not self.as_json:
            if self.report:
                remarks += (f"The report is in {self.report}.",)
            elif summary.causes:
                remarks += ("For every record's findings, add --report FILE.html, .xlsx or .csv.",)
            terminal.print_summary(summary, remarks=remarks)
        click.get_current_context().exit(1 if summary.rejected else 0)

    def _judged(self, with_fields: bool) -> Iterator[Judged]:
        collect_garbage_rarely()
        batch = Batch([(path, str(path)) for path in self.paths], self.options, self._outputs)
        conversion = Conversion(self.options, self.target, with_fields)
        if self.fetch_media:
            from eck_cli.offline.media import run_with_media  # only this needs an HTTP client

            return run_with_media(batch, conversion)
        processes = self.jobs or min(os.cpu_count() or 1, 8)
        return batch.run(conversion, partial(map_in_order, processes=processes))
