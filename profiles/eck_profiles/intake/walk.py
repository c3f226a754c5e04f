"""Goes through folders and zips, and hands each file to the splitter of its format."""

import io
import os
import zipfile
from collections import deque
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import IO, TYPE_CHECKING

from eck_profiles.formats.files import causes, companions, decompression, encoding, zips
from eck_profiles.formats.files.inputs import Input, Limits, in_words, unreadable
from eck_profiles.formats.registry import SPLITTERS, Splitter
from eck_profiles.intake import mets_packages, unsupported
from eck_profiles.intake.manifests import without_labels
from eck_profiles.intake.zip_listing import ZipListing
from eck_profiles.model.source import UNREADABLE, SourceRecord
from eck_profiles.options import RecordOptions
from eck_shared.workbooks import may_be_workbook

if TYPE_CHECKING:
    from eck_profiles.formats.table.records import Spreadsheets

Records = Iterator[SourceRecord]

_HEAD = 4096
_LIMITS = Limits()
_UNREAD = tuple(Splitter(each.sniff, lambda _: iter(())) for each in SPLITTERS)


def split_paths(
    paths: Iterable[Path | str],
    options: RecordOptions,
    limits: Limits = _LIMITS,
    *,
    skip: Iterable[Path] = (),
) -> Records:
    """The records in files, folders and zips. What is in `skip` is passed over in folders."""
    walk = _Walk(options, limits, skip={path.resolve() for path in skip})
    return walk.roots([(Path(path), _printable(str(path))) for path in paths])


def split_file(
    path: Path | str, name: str, options: RecordOptions, limits: Limits = _LIMITS
) -> Records:
    """The records in an upload that is stored at `path` and that its sender knows as `name`."""
    return split_files([(Path(path), name)], options, limits)


def split_files(
    named: Iterable[tuple[Path, str]], options: RecordOptions, limits: Limits = _LIMITS
) -> Records:
    """The same for files that came together, of which one may be a table that another joins."""
    return _Walk(options, limits).roots([(path, _printable(name)) for path, name in named])


def list_media(path: Path | str, name: str | None = None, limits: Limits = _LIMITS) -> list[str]:
    """The media files in a folder or zip, named as its records' files are."""
    found: list[str] = []
    if Path(path).is_dir() or Path(path).is_file():  # a pipe can be read only once
        walk = _Walk(RecordOptions(), limits, (), _UNREAD, found.append, lambda _: iter(()))
        deque(walk.roots([(Path(path), _printable(name or str(path)))]), maxlen=0)
    return found


@dataclass
class _Walk:
    options: RecordOptions
    limits: Limits
    skip: Container[Path] = ()
    splitters: tuple[Splitter, ...] = SPLITTERS
    on_media: Callable[[str], None] | None = None
    on_table: Callable[[Input], Records] | None = None  # in place of reading its rows
    unpacked: int = 0
    media_files: int = 0
    _named: Sequence[tuple[Path, str]] = ()
    _spreadsheets: "Spreadsheets | None" = None

    def roots(self, named: list[tuple[Path, str]]) -> Records:
        """A root gives records or a reason, unless it holds the media for another's records."""
        found, self._named = False, named
        for path, name in named:
            before, records = self._companions(), without_labels(self._path(path, name, ()))
            if first := next(records, None):
                found = True
                yield from chain([first], records)
            elif self._companions() == before:
                found = True
                yield unreadable(name, causes.NO_RECORDS, "There is no file with records in it.")
        if named and not found:
            holds = "media" if self.media_files else "rules or a joined table"
            yield unreadable(named[0][1], causes.NO_RECORDS, f"It holds {holds} but no records.")

    def _companions(self) -> int:
        return self.media_files + (self._spreadsheets.companions if self._spreadsheets else 0)

    def _table(self, source: Input) -> Records | None:
        from eck_profiles.formats.table import records as splitting  # XML alone never loads this

        if not splitting.sniff(source):
            return None
        if self.on_table:
            return self.on_table(source)
        self._spreadsheets = self._spreadsheets or splitting.Spreadsheets(self.options, self._again)
        return self._spreadsheets.split(source)

    def _again(self, on_table: Callable[[Input], Records]) -> Records:
        walk = _Walk(self.options, self.limits, self.skip, _UNREAD, on_table=on_table)
        return walk.roots([root for root in self._named if root[0].is_file() or root[0].is_dir()])

    def _path(self, path: Path, name: str, within: tuple[Path, ...]) -> Records:
        try:
            if path.is_dir():
                yield from self._folder(path, name, within)
            elif (size := path.stat().st_size) > self.limits.upload:
                detail = (
                    f"{in_words(size)} is more than the limit of {in_words(self.limits.upload)}."
                )
                yield unreadable(name, causes.OVER_LIMIT, detail)
            elif path.is_file() or not within:
                with path.open("rb") as file, ExitStack() as stack:
                    stream = file if file.seekable() else stack.enter_context(zips.on_disk(file))
                    yield from self._file(stream, name, depth=0, enclosed=bool(within))
        except OSError as error:
            yield unreadable(name, causes.CANNOT_READ, f"{error.strerror or error}.")

    def _folder(self, path: Path, name: str, within: tuple[Path, ...]) -> Records:
        if (real := path.resolve()) in within:
            return  # a link back to a folder that is being read
        for entry in sorted(os.listdir(path)):  # noqa: PTH208 - names are smaller than paths
            if not companions.is_litter(entry) and real / entry not in self.skip:
                child = f"{name.rstrip('/')}/{_printable(entry)}"
                yield from self._path(path / entry, child, (*within, real))

    def _file(self, stream: IO[bytes], name: str, depth: int, enclosed: bool) -> Records:
        head = stream.read(_HEAD)
        stream.seek(0)
        records = self._content(Input(name, stream, head, self.options, self.limits), depth)
        media = enclosed and companions.is_media(name, head)
        if not (media or (enclosed and companions.is_document(name))):
            yield from records
            return
        faults: list[SourceRecord] = []
        for record in records:
            if record.format != UNREADABLE:  # it is no companion after all
                yield from chain(faults, [record], records)
                return
            faults.append(record)
        if media:
            self.media_files += 1
            if self.on_media:
                self.on_media(name)

    def _content(self, source: Input, depth: int) -> Records:
        for splitter in self.splitters:
            if splitter.sniff(source):
                return splitter.split(source)
        if source.head.startswith(decompression.GZIP_START):
            return self._packed(self._gzip, source, depth + 1)
        if other := unsupported.named(source):
            return iter([other])
        is_plain_zip = zips.sniff(source.head) and not may_be_workbook(source.head)
        if not (is_plain_zip or companions.is_media("", source.head)) and (
            rows := self._table(source)
        ):
            return rows
        if zips.sniff(source.head):
            return self._packed(self._zip, source, depth + 1)
        blank = len(source.head) < _HEAD and not encoding.preview(source.head)
        return iter([unreadable(source.name, causes.EMPTY if blank else causes.UNKNOWN_FORMAT)])

    def _packed(
        self, unpack: Callable[[Input, int], Records], source: Input, depth: int
    ) -> Records:
        if depth <= (limit := self.limits.zip_nesting):
            return unpack(source, depth)
        detail = f"Zips nest more than {limit} deep."
        return iter([unreadable(source.name, causes.OVER_LIMIT, detail)])

    def _gzip(self, source: Input, depth: int) -> Records:
        counted = 0

        def past_limit(size: int, packed: int) -> str | None:
            nonlocal counted
            self.unpacked += max(size - counted, 0)
            counted = max(size, counted)  # a spreadsheet is read more than once
            return zips.past_limit(size, packed, self.unpacked - counted, self.limits)

        with decompression.gunzipped(source.stream, past_limit) as stream:
            records = self._file(stream, source.name, depth, enclosed=False)
            yield from zips.until_damage(records, source.name, "The gzip file")

    def _zip(self, source: Input, depth: int) -> Records:
        with ExitStack() as stack:
            stream = source.stream
            if zips.seeks_slowly(stream):
                stream = stack.enter_context(zips.on_disk(stream))
            try:
                archive = stack.enter_context(closing(ZipListing(stream)))
            except (*zips.DAMAGE, ValueError, OSError):
                yield unreadable(source.name, causes.BROKEN_ZIP, "The zip is damaged or cut short.")
                return
            size = int(archive.unpacked_size)
            packed = stream.seek(0, io.SEEK_END)
            if detail := zips.past_limit(size, packed, self.unpacked, self.limits):
                yield unreadable(source.name, causes.OVER_LIMIT, detail)
                return
            self.unpacked += size
            for member in archive:
                inner = zips.name_of(member)
                if mets_packages.is_bare_manifest(archive, member, self.limits):
                    continue
                if not inner.endswith("/") and not companions.is_litter(inner):
                    name = f"{source.name}/{inner}"
                    records = self._member(archive, member, name, depth)
                    yield from zips.until_damage(records, name, "This file in the zip")

    def _member(
        self, archive: ZipListing, member: zipfile.ZipInfo, name: str, depth: int
    ) -> Records:
        if obstacle := zips.obstacle(member):
            yield unreadable(name, *obstacle)
            return
        with archive.open(member) as stream:
            yield from self._file(stream, name, depth, enclosed=True)


def _printable(name: str) -> str:
    """File systems allow names that are not Unicode, which no report could hold."""
    return name.encode(errors="replace").decode()
