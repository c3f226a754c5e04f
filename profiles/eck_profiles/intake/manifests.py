"""A `mets.xml` beside files of records, whether or not it lists them, describes their package."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, groupby, islice
from operator import attrgetter

from eck_profiles.formats.files import causes
from eck_profiles.intake.mets_packages import MANIFEST
from eck_profiles.intake.package_labels import is_label
from eck_profiles.model import UNREADABLE, SourceRecord
from eck_profiles.model.findings import Finding

Records = Iterator[SourceRecord]


def without_labels(records: Records) -> Records:
    """Leaves out a manifest's lone Dublin Core, and says so with the record nearest to it.

    The records come in sorted order, so those of a folder are together.
    """
    held: list[SourceRecord] = []  # manifests of the folders that are being read
    notes: list[Finding] = []
    previous: SourceRecord | None = None  # it waits, since a note may yet need it
    last_rich = last_readable = ""

    def undecided() -> Records:
        for manifest in list(held):
            beside = last_rich if is_label(manifest) else last_readable
            if beside.startswith(_folder(manifest)):
                held.remove(manifest)
                notes.extend(_note(manifest))
            else:
                yield manifest

    for record, is_manifest in _marked(records):
        ready = []
        if held:
            ready = [each for each in undecided() if not record.file.startswith(_folder(each))]
            held[:] = [each for each in held if each not in ready]
        if is_manifest:
            held.append(record)
        else:
            ready.append(record)
            if record.format != UNREADABLE:
                last_readable = record.file
                last_rich = last_rich if is_label(record) else record.file
        for each in ready:
            if previous:
                yield _with(notes, previous) if notes else previous
            previous = each
    remaining = list(undecided())
    if previous:
        yield _with(notes, previous)
    yield from remaining


def _marked(records: Records) -> Iterator[tuple[SourceRecord, bool]]:
    """A manifest that has several records, or a rich one, is a file of records like any other."""
    for file, own in groupby(records, attrgetter("file")):
        first = list(islice(own, 2)) if file.lower().endswith(f"/{MANIFEST}") else []
        is_manifest = len(first) == 1 and (is_label(first[0]) or _is_empty(first[0]))
        for record in chain(first, own):
            yield record, is_manifest


def _is_empty(record: SourceRecord) -> bool:
    return record.format == UNREADABLE and record.findings[0].code == causes.NO_RECORDS.code


def _folder(manifest: SourceRecord) -> str:
    return manifest.file[: -len(MANIFEST)]


def _note(manifest: SourceRecord) -> list[Finding]:
    message = (
        f"{manifest.file}, line {manifest.line}: this Dublin Core is taken to describe the "
        "package, and makes no record."
    )
    return [causes.PACKAGE_LABEL(message)] if is_label(manifest) else []


def _with(notes: list[Finding], record: SourceRecord) -> SourceRecord:
    noted = replace(record, findings=(*record.findings, *notes))
    notes.clear()
    return noted
