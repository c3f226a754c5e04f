"""Takes the records of some files through the record function, and compares them.

A command or a request calls `run`. A durable job calls `spool`, then `judge_chunk` for each chunk,
then `results`, and can be taken up again after any of these.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple, Self

from eck_profiles import intake
from eck_profiles.batch import spool
from eck_profiles.batch.collection import CollectionChecks
from eck_profiles.model import SourceRecord, Verdict
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import process
from eck_profiles.reports.fields import FieldUse, trace
from eck_profiles.reports.unmatched import Matches

Files = Sequence[Sequence[str]]  # (name in an upload's folder, name as the sender knows it)


class Judged(NamedTuple):
    verdict: Verdict
    output: bytes = b""  # whatever was made of the record
    fields: Sequence[FieldUse] = ()


Judge = Callable[[list[SourceRecord]], list[Judged]]
MapChunks = Callable[[Judge, Iterable[list[SourceRecord]]], Iterable[list[Judged]]]


@dataclass(frozen=True)
class Conversion:
    """The usual `Judge`. With a target, an accepted record is rendered in it."""

    options: RecordOptions
    target: str | None = None
    with_fields: bool = False

    def __call__(self, sources: list[SourceRecord]) -> list[Judged]:
        return list(map(self.one, sources))

    def one(self, source: SourceRecord, **details: Any) -> Judged:
        """`details` are further arguments of `process`."""
        targets = [self.target] if self.target else []
        outcome = process(source, self.options, targets=targets, **details)
        fields = trace(outcome.document, outcome.edm) if self.with_fields else ()
        return Judged(outcome.verdict, b"".join(outcome.outputs.values()), fields)


@dataclass(frozen=True)
class Batch:
    files: Sequence[tuple[Path, str]]  # files, folders and zips, each with its name for people
    options: RecordOptions
    skip: Sequence[Path] = ()  # what to pass over in folders

    @classmethod
    def uploaded(cls, folder: Path, files: Files, options: RecordOptions) -> Self:
        return cls([(folder / stored, name) for stored, name in files], options)

    def sources(self) -> Iterator[SourceRecord]:
        return intake.split_files(self.files, self.options, skip=self.skip)

    def media(self) -> list[str]:
        return [file for each in self.files for file in intake.list_media(*each, self.options)]

    def run(self, judge: Judge, map_chunks: MapChunks = map) -> Iterator[Judged]:
        """`map_chunks` may share the work out, as long as it keeps the order."""
        chunks = spool.chunked(self.sources(), lambda source: len(source.data))
        return self._compared(chain.from_iterable(map_chunks(judge, chunks)))

    def spool(
        self, folder: Path, change: Callable[[SourceRecord], SourceRecord] | None = None
    ) -> tuple[int, int]:
        """Returns the number of chunks, and of records."""
        sources = map(change, self.sources()) if change else self.sources()
        return spool.write_chunks(folder / "sources", map(spool.pack_source, sources))

    def results(self, folder: Path, chunks: int) -> Iterator[Judged]:
        items = (item for n in range(chunks) for item in spool.read_chunk(folder / "judged", n))
        parts = (item.partition(b"\n") for item in items)
        return self._compared(Judged(spool.unpack_verdict(head), rest) for head, _, rest in parts)

    def _compared(self, results: Iterable[Judged]) -> Iterator[Judged]:
        """Adds the findings that compare records. One whose id is taken loses its output."""
        checks, matches, last = CollectionChecks(self.media()), Matches(), None
        for each in results:
            if last:
                yield last
            matches.add(each.verdict)
            is_first = checks.check(each.verdict, bool(each.output))
            last = each if is_first else each._replace(output=b"")
        if last:  # what is true of the whole run is said once
            last.verdict.findings += matches.findings()
            yield last
        yield from map(Judged, checks.unused_media())


def judge_chunk(folder: Path, judge: Judge, index: int) -> tuple[int, int]:
    """Keep the chunk's results beside it. Returns how many were accepted, and how many not."""
    results = judge(list(spool.spooled_sources(folder, index)))
    items = (spool.pack_verdict(each.verdict) + b"\n" + each.output for each in results)
    spool.write_chunk(folder / "judged", index, items)
    accepted = sum(each.verdict.accepted for each in results)
    return accepted, len(results) - accepted
