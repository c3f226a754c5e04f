"""Dublin Core that describes a METS or FOXML package, and not an object in it.

A repository that exports a LIDO record as METS adds a short Dublin Core section about the package.
Read as a record, that would publish the object twice. So it counts only where there is no richer
record: in the same element (`OpenPackage`), or in the folder of a `mets.xml` (`without_manifests`).
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, groupby, islice
from operator import attrgetter

from eck_profiles.formats import registry
from eck_profiles.formats.files import causes
from eck_profiles.formats.xml import XmlFormat
from eck_profiles.intake.mets_packages import MANIFEST
from eck_profiles.model import UNREADABLE, SourceRecord
from eck_profiles.model.findings import Finding

Records = Iterator[SourceRecord]

PACKAGE_ELEMENTS = (b"digitalobject", b"mets")


class OpenPackage:
    """Holds a package's Dublin Core back until its end tag shows that nothing richer came."""

    def __init__(self, element: bytes, depth: int) -> None:
        self.depth = depth
        self._has_sections = element == b"mets"  # FOXML has versions of one description instead
        self._held: list[SourceRecord] = []
        self._has_richer = False

    def holds_back(self, record: SourceRecord) -> bool:
        if not _may_describe_package(record):
            self._has_richer = True
            return False
        # A further section without an identifier describes a part, such as a chapter.
        if not self._held or (self._has_sections and b"identifier" in record.data):
            self._held.append(record)
        return True

    def records(self) -> list[SourceRecord]:
        return [] if self._has_richer else self._held


def without_manifests(records: Records) -> Records:
    """Leaves out a `mets.xml` that has records beside it, and says so on the nearest of them.

    The records come in sorted order, so those of a folder are together.
    """
    held: list[SourceRecord] = []  # manifests of the folders that are being read
    notes: list[Finding] = []
    previous: SourceRecord | None = None  # yielded a step late, so that it can still get a note
    last_rich = last_readable = ""  # names of files

    def undecided() -> Records:
        for manifest in list(held):
            has_record = _may_describe_package(manifest)
            if not (last_rich if has_record else last_readable).startswith(_folder(manifest)):
                yield manifest
                continue
            held.remove(manifest)
            if has_record:
                message = (
                    f"{manifest.file}, line {manifest.line}: this Dublin Core is taken to describe "
                    "the package, and makes no record."
                )
                notes.append(causes.PACKAGE_METADATA(message))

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
                last_rich = last_rich if _may_describe_package(record) else record.file
        for each in ready:
            if previous:
                yield _taking(notes, previous) if notes else previous
            previous = each
    remaining = list(undecided())
    if previous:
        yield _taking(notes, previous)
    yield from remaining


def _may_describe_package(record: SourceRecord) -> bool:
    kind = registry.formats().get(record.format)
    return isinstance(kind, XmlFormat) and kind.describes_packages


def _marked(records: Records) -> Iterator[tuple[SourceRecord, bool]]:
    """A `mets.xml` with several records, or a rich one, is a file of records like any other."""
    for file, own in groupby(records, attrgetter("file")):
        first = list(islice(own, 2)) if file.lower().endswith(f"/{MANIFEST}") else []
        is_manifest = len(first) == 1 and (_may_describe_package(first[0]) or _is_empty(first[0]))
        for record in chain(first, own):
            yield record, is_manifest


def _is_empty(record: SourceRecord) -> bool:
    return record.format == UNREADABLE and record.findings[0].code == causes.NO_RECORDS.code


def _folder(manifest: SourceRecord) -> str:
    return manifest.file[: -len(MANIFEST)]


def _taking(notes: list[Finding], record: SourceRecord) -> SourceRecord:
    noted = replace(record, findings=(*record.findings, *notes))
    notes.clear()
    return noted
