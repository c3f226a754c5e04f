"""Judges records and writes the reports."""

import zipfile
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from eck_profiles.batch.driver import Batch, Judged, judge_chunk
from eck_profiles.model import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.reports import Report, start_report
from eck_profiles.reports.summary import Summary
from eck_shared.http import ZIP
from eck_shared.jobs import JobRun, Result, run_batch
from eck_shared.net.outbound import OutboundPolicy
from eck_validation import profile_store
from eck_validation.profiles import Profile, read_profile
from eck_validation.report import JsonReport, XmlReport
from eck_validation.verdicts import verdicts

XML, JSON = "application/xml", "application/json"
_REPORTS = {XML: "xml", JSON: "json", "text/csv": "csv"}


@dataclass(frozen=True)
class Validation:
    provider: str
    name: str
    folder: Path
    batch: Batch
    profile: Profile
    policy: OutboundPolicy

    def judge(self, sources: list[SourceRecord]) -> list[Judged]:
        return list(map(Judged, verdicts(sources, self.profile, self.batch.options, self.policy)))

    def at_once(self, content_type: str) -> Result:
        summary = self._write_reports(self.batch.run(self.judge), [_REPORTS[content_type]])
        files = {content_type: f"report.{_REPORTS[content_type]}"}
        return Result(files, summary.accepted, summary.rejected)

    def assemble(self, chunks: int) -> Result:
        kinds = [*_REPORTS.values(), "html"]
        summary = self._write_reports(self.batch.results(self.folder, chunks), kinds)
        with zipfile.ZipFile(self.folder / "report.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for kind in kinds:
                archive.write(self.folder / f"report.{kind}", f"report.{kind}")
        files = {content_type: f"report.{kind}" for content_type, kind in _REPORTS.items()}
        report = {"summary": summary.to_json()}
        return Result(files | {ZIP: "report.zip"}, summary.accepted, summary.rejected, report)

    def _write_reports(self, judged: Iterable[Judged], kinds: list[str]) -> Summary:
        summary = Summary()
        with ExitStack() as stack:
            reports = [self._start_report(stack, kind) for kind in kinds]
            for verdict, *_ in judged:
                summary.add(verdict)
                for report in reports:
                    report.add(verdict)
            for report in reports:
                report.finish(summary)
        return summary

    def _start_report(self, stack: ExitStack, kind: str) -> Report:
        file = stack.enter_context((self.folder / f"report.{kind}").open("wb"))
        if kind in ("xml", "json"):
            return (XmlReport if kind == "xml" else JsonReport)(file, self.provider, self.name)
        return start_report(kind, file, f"{self.provider}/{self.name}")


def validate(run: JobRun) -> None:
    job = run.job
    options = RecordOptions.from_json(job.params["options"])
    name, batch = job.params["profile"], Batch.uploaded(run.folder, job.params["files"], options)
    with run.runtime.database.read() as connection:  # no step, since a version never changes
        content = profile_store.content_of(connection, job.provider, name, job.params["version"])
    profile, policy = read_profile(name, content), OutboundPolicy.of(run.runtime.settings)
    validation = Validation(job.provider, job.set_code, run.folder, batch, profile, policy)
    run_batch(
        run,
        partial(batch.spool, run.folder),
        partial(judge_chunk, run.folder, validation.judge),
        validation.assemble,
    )
