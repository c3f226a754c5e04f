"""Goes through folders and zips, and has each file split by its format."""

import io
import os
import zipfile
from collections import deque
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import IO

from eck_profiles.formats import registry
from eck_profiles.formats.files import causes, companions, decompression, encoding, zips
from eck_profiles.formats.files.inputs import Export, Input, Limits, in_words, unreadable
from eck_profiles.intake import envelopes, mets_packages, unsupported
from eck_profiles.intake.package_metadata import without_manifests
from eck_profiles.intake.zip_listing import ZipListing
from eck_profiles.mapping.syntax import looks_like_rules
from eck_profiles.model import UNREADABLE, Options, SourceRecord
from eck_shared.workbooks import may_be_workbook

Records = Iterator[SourceRecord]

_HEAD = 4096
_LIMITS = Limits()


def split_paths(paths: Iterable[Path | str], options: Options, limits: Limits = _LIMITS) -> Records:
    """The records in files, folders and zips."""
    return split_files([(Path(path), str(path)) for path in paths], options, limits)


def split_file(path: Path | str, name: str, options: Options, limits: Limits = _LIMITS) -> Records:
    """The records in an upload that is stored at `path` and that its sender knows as `name`."""
    return split_files([(Path(path), name)], options, limits)


def split_files(
    named: Iterable[tuple[Path, str]],
    options: Options,
    limits: Limits = _LIMITS,
    *,
    skip: Iterable[Path] = (),
) -> Records:
    """Files that came together, so that one table can join another. Folders leave out `skip`."""
    splitter = _Splitter(options, limits, {path.resolve() for path in skip})
    return splitter.split([(path, _printable(name)) for path, name in named])


def list_media(
    path: Path | str, name: str, options: Options, limits: Limits = _LIMITS
) -> list[str]:
    """The media files in a folder or zip, named as its records' files are."""
    found: list[str] = []
    if Path(path).is_dir() or Path(path).is_file():  # a pipe can be read only once
        splitter = _Splitter(options, limits, on_media=found.append, on_file=lambda *_: None)
        deque(splitter.split([(Path(path), _printable(name))]), maxlen=0)
    return found


@dataclass
class _Splitter:
    """One pass through the input. With `on_file` it only reports files, and reads no records."""

    options: Options
    limits: Limits
    skip: Container[Path] = ()
    on_media: Callable[[str], None] | None = None
    on_file: Callable[[str, Input], None] | None = None  # gets the format's name, and the file
    unpacked: int = 0  # bytes so far
    media_files: int = 0
    _roots: Sequence[tuple[Path, str]] = ()

    def __post_init__(self) -> None:
        self.export = Export(self._revisit)
        self._formats = registry.in_order()

    def split(self, named: list[tuple[Path, str]]) -> Records:
        """A path without records gets a finding, unless it has media, rules or a joined table."""
        found, self._roots = False, named
        for path, name in named:
            before = self.export.companions
            records = without_manifests(self._path(path, name, ()))
            if first := next(records, None):
                found = True
                yield from chain([first], records)
            elif self.export.companions == before:
                found = True
                yield unreadable(name, causes.NO_RECORDS, "There is no file with records in it.")
        if named and not found:
            holds = "media" if self.media_files else "rules or a joined table"
            yield unreadable(named[0][1], causes.NO_RECORDS, f"It holds {holds} but no records.")

    def _revisit(self, name: str, look: Callable[[Input], None]) -> None:
        def on_file(format_name: str, file: Input) -> None:
            if format_name == name:
                look(file)

        splitter = _Splitter(self.options, self.limits, self.skip, on_file=on_file)
        files = [root for root in self._roots if root[0].is_file() or root[0].is_dir()]
        deque(splitter.split(files), maxlen=0)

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
                with path.open("rb") as file, zips.random_access(file) as stream:
                    yield from self._file(stream, name, depth=0, enclosed=bool(within))
        except OSError as error:
            yield unreadable(name, causes.CANNOT_READ, f"{error.strerror or error}.")

    def _folder(self, path: Path, name: str, within: tuple[Path, ...]) -> Records:
        if (real := path.resolve()) in within:
            return  # a link back to a folder that is being read
        for entry in sorted(os.listdir(path)):  # noqa: PTH208 - names are smaller than paths
            if not companions.is_system_file(entry) and real / entry not in self.skip:
                child = f"{name.rstrip('/')}/{_printable(entry)}"
                yield from self._path(path / entry, child, (*within, real))

    def _file(self, stream: IO[bytes], name: str, depth: int, enclosed: bool) -> Records:
        head = stream.read(_HEAD)
        stream.seek(0)
        records = self._content(
            Input(name, stream, head, self.options, self.limits, self.export), depth
        )
        media = enclosed and companions.is_media(name, head)
        if not (media or (enclosed and companions.is_document(name))):
            yield from records
            return
        faults: list[SourceRecord] = []
        for record in records:
            if record.format != UNREADABLE:  # a record, whatever the file's name suggests
                yield from chain(faults, [record], records)
                return
            faults.append(record)
        if media:
            self.media_files += 1
            self.export.companions += 1
            if self.on_media:
                self.on_media(name)

    def _content(self, source: Input, depth: int) -> Records:
        if records := self._by_format(source, last_resort=False):
            return records
        if encoding.preview(source.head).startswith("<"):
            return iter(()) if self.on_file else envelopes.split(source)
        if source.head.startswith(decompression.GZIP_START):
            return self._packed(self._gzip, source, depth + 1)
        if other := unsupported.named(source):
            return iter([other])
        is_zip = zips.sniff(source.head)
        if may_be_workbook(source.head) or not (is_zip or companions.is_media("", source.head)):
            if not is_zip and looks_like_rules(source.start()):
                self.export.companions += 1
                return iter(())
            if records := self._by_format(source, last_resort=True):
                return records
        if is_zip:
            return self._packed(self._zip, source, depth + 1)
        blank = len(source.head) < _HEAD and not encoding.preview(source.head)
        return iter([unreadable(source.name, causes.EMPTY if blank else causes.UNKNOWN_FORMAT)])

    def _by_format(self, source: Input, last_resort: bool) -> Records | None:
        for each in self._formats:
            if each.is_last_resort == last_resort and each.detect(source):
                if not self.on_file:
                    return each.split(source)
                self.on_file(each.name, source)
                return iter(())
        return None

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
        with zips.random_access(source.stream) as stream, ExitStack() as stack:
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
                if not inner.endswith("/") and not companions.is_system_file(inner):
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
