"""The work of the process pool: the record function over a chunk, packed for storage."""

from collections.abc import Sequence
from pathlib import Path

from eck_profiles.batch.spool import read_chunk, spooled_sources, unpack_source
from eck_profiles.formats import registry
from eck_profiles.formats.screen import FIELD_WITHHELD
from eck_profiles.model import UNREADABLE, SourceRecord, Verdict
from eck_profiles.model.amendments import Change
from eck_profiles.model.licences import UNDECIDED
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import TARGETS, process
from eck_sets.ingest.unchanged import signature_of, sources_left
from eck_sets.store.versions import Version, source_in
from eck_shared.errors import UnprocessableError


def judge(
    source: SourceRecord,
    options: RecordOptions,
    origin: int | None = None,
    amendments: Sequence[Change] = (),
) -> Version:
    if source.format not in (UNREADABLE, *registry.formats()):
        # Judged as unreadable, the record would lose its key, and be withdrawn.
        message = f"The set has records in the format {source.format!r}. Install its package again."
        raise UnprocessableError("format-not-installed", message)
    outcome = process(
        source,
        options,
        amendments=amendments,
        targets=TARGETS,
        targets_if_rejected=["edm"],
        with_fields=True,
    )
    version = Version.of(source, outcome)
    version.origin = origin
    if origin is None:  # only an upload is checked against the media files that came with it
        version.signature = signature_of(source, options)
    return version


def judge_uploaded(folder: Path, options: RecordOptions, index: int) -> list[Version]:
    return [judge(source, options) for source in spooled_sources(folder, index)]


def judge_left(
    job_folder: Path, folder: Path, chunks: Sequence[int], options: RecordOptions, index: int
) -> list[Version]:
    return [judge(source, options) for source in sources_left(job_folder, folder, chunks[index])]


def with_origin(record_id: int, packed_source: bytes) -> bytes:
    """An item for `judge_stored`."""
    return b"%d %b" % (record_id, packed_source)


def judge_stored(folder: Path, options: RecordOptions, index: int) -> list[Version]:
    items = (item.partition(b" ") for item in read_chunk(folder, index))
    return [judge(unpack_source(packed), options, int(origin)) for origin, _, packed in items]


def judge_amended(
    options: RecordOptions, amended: list[tuple[Version, list[Change]]]
) -> list[Version]:
    """A record's key, and so its amendments, are known only once it has been read."""
    return [
        judge(source_in(version), options, version.origin, amendments) if amendments else version
        for version, amendments in amended
    ]


def withheld_in(verdict: Verdict) -> set[str | None]:
    return {each.path for each in verdict.findings if each.code == FIELD_WITHHELD.code}


def is_held_back(verdict: Verdict) -> bool:
    return any(each.code == UNDECIDED.code for each in verdict.findings)
