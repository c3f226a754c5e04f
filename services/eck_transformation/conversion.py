"""Converts records, and packs what comes of them as one XML document or a zip."""

import zipfile
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, count, groupby, islice
from pathlib import Path, PureWindowsPath
from typing import IO

from eck_profiles.batch.driver import Batch, Conversion, Judged, judge_chunk
from eck_profiles.formats.screen import FIELD_WITHHELD
from eck_profiles.model import Verdict
from eck_profiles.model.findings import Finding, Level, cause_of
from eck_profiles.options import RecordOptions
from eck_profiles.reports import Report, start_report
from eck_profiles.reports.summary import Summary
from eck_shared.errors import UnprocessableError
from eck_shared.http import ZIP
from eck_shared.jobs import JobRun, Result, run_batch
from eck_shared.scratch import ScratchMap
from eck_shared.xml.safexml import XML_DECLARATION, escape

XML = "application/xml"
_REJECTED = "rejected.csv"
_OF_SCREENED_RECORD = ("edm-", "rights-", "id-", FIELD_WITHHELD.code)  # how these codes start


def convert_now(folder: Path, batch: Batch, target: str) -> Result:
    return _as_document(folder, _discreet(batch.run(Conversion(batch.options, target)), batch))


def transform(run: JobRun) -> None:
    params, folder = run.job.params, run.folder
    batch = Batch.uploaded(folder, params["files"], RecordOptions.from_json(params["options"]))
    run_batch(
        run,
        partial(batch.spool, folder),
        partial(judge_chunk, folder, Conversion(batch.options, params["target"])),
        partial(_assemble, folder, batch, params["zip"]),
    )


def _assemble(folder: Path, batch: Batch, as_zip: bool, chunks: int) -> Result:
    judged = _discreet(batch.results(folder, chunks), batch)
    return _as_zip(folder, judged) if as_zip else _as_document(folder, judged)


def _discreet(judged: Iterable[Judged], batch: Batch) -> Iterator[Judged]:
    """The result is passed on, and a fault of the source may quote a field that is hidden."""
    for each in judged:
        findings = each.verdict.findings
        if batch.options.hide or any(f.code == FIELD_WITHHELD.code for f in findings):
            findings[:] = map(_without_quotation, findings)
        yield each


def _without_quotation(finding: Finding) -> Finding:
    cause = cause_of(finding.code)
    if not cause or finding.code.startswith(_OF_SCREENED_RECORD):
        return finding
    return finding._replace(message=cause.explanation, fix=cause.fix)


def _as_document(folder: Path, judged: Iterable[Judged]) -> Result:
    summary = Summary()

    def parts() -> Iterator[bytes]:
        for verdict, output, _ in judged:
            summary.add(verdict)
            yield output if verdict.accepted else _comment_on(verdict)

    with (folder / "Transformed.xml").open("wb") as file:
        _write_document(file, parts())
    if not summary.accepted:
        errors = (group.examples[0] for group in summary.causes if group.level is Level.ERROR)
        reasons = " ".join(f"Line {each.line}: {each.message} {each.fix}" for each in errors)
        raise UnprocessableError("nothing-converted", f"No record was converted. {reasons}")
    return _result({XML: "Transformed.xml"}, summary)


def _comment_on(rejected: Verdict) -> bytes:
    """The document has no other place to tell of a record that is missing from it."""
    reasons = " ".join(f.message for f in rejected.findings if f.level is Level.ERROR)
    text = f"Rejected: {rejected.file}, line {rejected.line}. {reasons}"
    return f"<!-- {escape(text).replace('--', '––')} -->".encode()


def _write_document(file: IO[bytes], parts: Iterable[bytes]) -> None:
    """One record stands alone; several go in a `list`."""
    parts = filter(None, parts)
    first = list(islice(parts, 2))
    opening, closing = ([b"<list>"], [b"</list>"]) if len(first) > 1 else ([], [])
    file.write(XML_DECLARATION)
    for part in chain(opening, first, parts, closing):
        file.write(part + b"\n")


def _as_zip(folder: Path, judged: Iterable[Judged]) -> Result:
    """An entry for each input file, and a work list if any record was rejected."""
    summary, taken = Summary(), ScratchMap[bool]()
    with zipfile.ZipFile(folder / "Transformed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        with (folder / _REJECTED).open("wb") as file:
            work_list = start_report("csv", file, "")
            accepted = _accepted(judged, summary, work_list)
            for source, results in groupby(accepted, lambda each: each.verdict.file):
                with archive.open(_entry_name(source, taken), "w", force_zip64=True) as entry:
                    _write_document(entry, (each.output for each in results))
            work_list.finish(summary)
        if summary.rejected:
            archive.write(folder / _REJECTED, _REJECTED)
    return _result({ZIP: "Transformed.zip"}, summary)


def _accepted(judged: Iterable[Judged], summary: Summary, work_list: Report) -> Iterator[Judged]:
    for verdict, output, _ in judged:
        summary.add(verdict)
        if not verdict.accepted:
            work_list.add(verdict)
        elif output:
            yield Judged(verdict, output)


def _entry_name(source: str, taken: ScratchMap[bool]) -> str:
    """Clients look a result up by its input's name. Files in two folders may share one."""
    stem = f"Transformed_{PureWindowsPath(source).stem}"
    names = chain([stem], (f"{stem}_{number}" for number in count(2)))
    return next(name for name in names if not taken.put_if_absent(name.lower(), True)) + ".xml"


def _result(files: dict[str, str], summary: Summary) -> Result:
    return Result(files, summary.accepted, summary.rejected, {"summary": summary.to_json()})
