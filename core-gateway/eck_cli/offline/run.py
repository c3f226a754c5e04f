"""What `eck check` and `eck convert` share: their flags, and the run from paths to a summary."""

import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import click

from eck_cli import terminal
from eck_cli.offline.batch import Task, judge
from eck_cli.offline.output import replacing
from eck_cli.options.record import record_options
from eck_profiles import intake, reports
from eck_profiles.batch.collection import CollectionChecks
from eck_profiles.model.verdict import Verdict
from eck_profiles.options import RecordOptions
from eck_profiles.reports.summary import Summary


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
    click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each record."),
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

    def __post_init__(self) -> None:
        self.options = RecordOptions().updated(self.typed_options)
        self._outputs = [path for path in (self.out, self.report) if path]
        for output in self._outputs:
            if any(path.resolve().is_relative_to(output.resolve()) for path in self.paths):
                raise click.UsageError(f"Writing to {output} could overwrite the input.")

    def summarise(self, write: Callable[[Verdict, bytes], None] | None = None) -> Summary:
        """Judge every record. `write` gets each accepted one in the target format."""
        summary = Summary()
        listeners: list[Callable[[Verdict], None]] = [summary.add]
        if self.as_json:
            listeners.append(_print_json)
        with ExitStack() as stack:
            report = None
            if self.report:
                file = stack.enter_context(replacing(self.report))
                subject = ", ".join(map(str, self.paths[:5])) + (", …" if self.paths[5:] else "")
                report = reports.start_report(_kind(self.report), file, subject)
                listeners.append(report.add)
            stack.enter_context(terminal.progress(summary, hidden=self.as_json))
            for verdict in self._verdicts(write):
                for listener in listeners:
                    listener(verdict)
            if report:
                report.finish(summary)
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

    def _verdicts(self, write: Callable[[Verdict, bytes], None] | None) -> Iterator[Verdict]:
        checks = CollectionChecks(chain.from_iterable(map(intake.list_media, self.paths)))
        jobs = self.jobs or min(os.cpu_count() or 1, 8)
        for verdict, output in judge(self._tasks(), self.options, self.target, jobs):
            if checks.check(verdict, bool(output)) and write and output and verdict.accepted:
                write(verdict, output)
            yield verdict
        yield from checks.unused_media()

    def _tasks(self) -> Iterator[Task]:
        tasks = map(Task, intake.split_paths(self.paths, self.options, skip=self._outputs))
        if not self.fetch_media:
            return tasks
        from eck_cli.offline.media import with_media  # only this needs an HTTP client

        return with_media(tasks, self.options)


def _print_json(verdict: Verdict) -> None:
    print(json.dumps(verdict.to_json()))
