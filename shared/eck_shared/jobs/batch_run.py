"""The course of every batch: cut it into chunks, work on each, then put the result together."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from eck_shared.disk import force_to_disk
from eck_shared.jobs.job_run import JobRun
from eck_shared.jobs.store import Job, update_job


@dataclass
class Result:
    files: dict[str, str]  # names in the job's folder by content type, the default first
    succeeded: int
    failed: int
    report: dict[str, Any] = field(default_factory=dict)


def run_batch(
    run: JobRun,
    split: Callable[[], tuple[int, int]],
    work: Callable[[int], tuple[int, int]],
    assemble: Callable[[int], Result],
) -> None:
    """All three run in the process pool.

    `split()` gives the number of chunks and of items, `work(index)` how many of a chunk
    succeeded and failed, and `assemble(chunks)` the result.
    """
    chunks, total = run.step_in_pool("split", split)
    run.note("total", total=total)
    run.each_chunk("work", chunks, work, _count)
    columns = run.step_in_pool("assemble", partial(_assembled, run.folder, assemble, chunks))
    run.note("result", **columns)
    run.step("tidy", _remove_all_but, run.folder, list(columns["report"]["files"].values()))


def _count(connection: sa.Connection, job: Job, counts: tuple[int, int]) -> None:
    succeeded, failed = counts
    update_job(connection, job.id, succeeded=job.succeeded + succeeded, failed=job.failed + failed)


def _assembled(folder: Path, assemble: Callable[[int], Result], chunks: int) -> dict[str, Any]:
    result = assemble(chunks)
    force_to_disk(*(folder / name for name in result.files.values()))
    report = result.report | {"files": result.files}
    return {"succeeded": result.succeeded, "failed": result.failed, "report": report}


def _remove_all_but(folder: Path, names: list[str]) -> None:
    for path in folder.iterdir():
        if path.is_dir():
            shutil.rmtree(path)
        elif path.name not in names:
            path.unlink()
