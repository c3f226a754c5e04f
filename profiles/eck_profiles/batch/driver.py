"""Judges uploaded files: all at once, or as spooled chunks that can be shared out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from eck_profiles.batch.collection import CollectionChecks
from eck_profiles.batch.spool import (
    pack_verdict,
    read_chunk,
    spooled_sources,
    unpack_verdict,
    uploaded_records,
    write_chunk,
)
from eck_profiles.intake import list_media
from eck_profiles.model.source import SourceRecord
from eck_profiles.model.verdict import Verdict
from eck_profiles.options import RecordOptions

Files = Sequence[Sequence[str]]  # (name in the folder, name as the sender knows it)
Judged = tuple[Verdict, bytes]  # and what was made of the record, if anything
Judge = Callable[[Iterable[SourceRecord]], Iterable[Judged]]


def judged_now(
    folder: Path, files: Files, options: RecordOptions, judge: Judge
) -> Iterator[Judged]:
    return _compared(folder, files, judge(uploaded_records(folder, files, options)))


def judge_chunk(folder: Path, judge: Judge, index: int) -> tuple[int, int]:
    """Keep the chunk's results beside it. Returns how many were accepted, and how many not."""
    results = list(judge(spooled_sources(folder, index)))
    items = (pack_verdict(verdict) + b"\n" + output for verdict, output in results)
    write_chunk(folder / "judged", index, items)
    accepted = sum(verdict.accepted for verdict, _ in results)
    return accepted, len(results) - accepted


def judged_chunks(folder: Path, files: Files, chunks: int) -> Iterator[Judged]:
    items = chain.from_iterable(read_chunk(folder / "judged", index) for index in range(chunks))
    parts = (item.partition(b"\n") for item in items)
    return _compared(folder, files, ((unpack_verdict(head), rest) for head, _, rest in parts))


def uploaded_media(folder: Path, files: Files) -> list[str]:
    return [file for stored, name in files for file in list_media(folder / stored, name)]


def _compared(folder: Path, files: Files, results: Iterable[Judged]) -> Iterator[Judged]:
    """Adds what only the other records can show. A record whose id is taken loses its output."""
    checks = CollectionChecks(uploaded_media(folder, files))
    for verdict, output in results:
        yield verdict, output if checks.check(verdict, bool(output)) else b""
    for verdict in checks.unused_media():
        yield verdict, b""
