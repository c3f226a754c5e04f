"""Cuts records out of XML by scanning, not parsing: a broken record spoils no other."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from eck_profiles.formats import registry
from eck_profiles.formats.files import causes, encoding, markup
from eck_profiles.formats.files.cursor import Cursor, OpenElement
from eck_profiles.formats.files.inputs import Input, in_words, unreadable
from eck_profiles.formats.files.markup import Tag
from eck_profiles.formats.xml import XmlFormat
from eck_profiles.intake.oai_headers import Headers
from eck_profiles.intake.package_metadata import PACKAGE_ELEMENTS, OpenPackage
from eck_profiles.intake.unsupported import UNREAD_XML
from eck_profiles.model import SourceRecord
from eck_profiles.model.findings import Cause, Place

_BARE_AMPERSAND = re.compile(rb"&(?![\w.:-]+;|#\d+;|#x[\da-fA-F]+;)")
_PADDING = b" \t\r\n\0\x1a\xef\xbb\xbf"  # with DOS's end of file and stray byte-order marks


def split(source: Input) -> Iterator[SourceRecord]:
    try:
        declared = encoding.of_xml(source.head)
    except LookupError as error:
        yield unreadable(source.name, causes.ENCODING, f"The encoding {error} is unknown.")
    else:
        yield from _Scanner(source, declared).records()


class _StopError(Exception):
    """The rest of the file cannot be read."""


class _XmlFormats:
    def __init__(self) -> None:
        kinds = [each for each in registry.in_order() if isinstance(each, XmlFormat)]
        self.last_resorts = [kind for kind in kinds if kind.is_last_resort]
        self.by_element: dict[bytes, list[XmlFormat[Any]]] = {}
        for kind in kinds:
            if not kind.is_last_resort:
                self.by_element.setdefault(kind.element.lower().encode(), []).append(kind)
        self.by_inner_element = {kind.inner_element.encode(): kind for kind in kinds}
        self.versions = {kind.name: kind.version for kind in kinds if kind.version}
        names = b"|".join(map(re.escape, self.by_element))
        self.record_tags = re.compile(rb"[</:](?:%b)[\s>]" % names, re.IGNORECASE)


_xml_formats = cache(_XmlFormats)


class _Scanner(Cursor):
    def __init__(self, source: Input, declared: encoding.Encoding) -> None:
        super().__init__(source, declared)
        self.formats = _xml_formats()
        self.root: bytes | None = None
        self.doctype_line: int | None = None
        self.headers = Headers()
        self.unread: tuple[str, str] | None = None  # an entry of `UNREAD_XML` that was seen
        self.package: OpenPackage | None = None  # the METS or FOXML element around, if any
        self.fault: SourceRecord | None = None  # the first only: later ones follow from it

    def records(self) -> Iterator[SourceRecord]:
        found = False
        try:
            while self._skip_text():
                for record in self._read_markup():
                    if not self.headers.deleted:
                        found = True
                        yield record
            if len(self.open) > 1:
                name, line = _shown(self.open[-1].name), self.open[-1].line
                self._report(causes.TRUNCATED, f"The file ends inside <{name}> of line {line}.")
        except _StopError:
            pass
        if self.package and (unfinished := self.package.records()):
            yield from unfinished
        elif not found and self.headers.deletions:
            self._report(causes.NO_RECORDS, "It holds only the headers of deleted records.", 1)
        elif not found and self.unread:
            kind, fix = self.unread
            self._report(causes.NO_RECORDS, f"It holds {kind}, which ECK does not read.", 1, fix)
        elif not found and self.root:
            self._report(causes.NO_RECORDS, f"<{_shown(self.root)}> holds no known record.", 1)
        elif not found:
            self._report(causes.NO_RECORDS, "The XML has no elements.", 1)
        if self.fault:
            yield self.fault

    def _report(
        self, why: Cause, detail: str, line: int | None = None, fix: str | None = None
    ) -> None:
        line = line or self.window.line
        self.fault = self.fault or unreadable(self.source.name, why, detail, line, fix=fix)

    def _stop(self, why: Cause, detail: str) -> _StopError:
        self.fault = None
        self._report(why, f"{detail} The rest of the file was not read.")
        return _StopError()

    def _skip_text(self) -> bool:
        """Move to the next `<`, if there is one."""
        found = self.window.skip_to(markup.OPEN_ANGLE)
        text = self.window.take(found.start() if found else len(self.window.data))
        if len(self.open) == 1 and (outside := text.lstrip(_PADDING)):
            line = self.window.line - outside.count(b"\n")
            self._report(causes.ILL_FORMED, "There is text outside the root element.", line)
        elif found and (bare := _BARE_AMPERSAND.search(text)):
            line = self.window.line - text.count(b"\n", bare.start())
            self._report(causes.ILL_FORMED, "An & must be written as &amp;.", line)
        return found is not None

    def _read_markup(self) -> Iterable[SourceRecord]:
        tag = markup.tag_at(self.window)
        if tag is None:
            self._skip_section()
            return ()
        if not tag.closes and len(self.open) == 1:
            if self.root:
                self._report(causes.ILL_FORMED, f"<{_shown(tag.name)}> is a second root element.")
            self.root = self.root or tag.name
        if not tag.closes and (kind := self._format_of(tag)):
            if several := kind.split_element(self):
                self.last_format, self.package = kind.name, None
                return several
            record = self._record(kind, tag)
            is_held = record and self.package and self.package.holds_back(record)
            return (record,) if record and not is_held else ()
        if not tag.well_formed and self.window.ended and tag.size == len(self.window.data):
            self._report(causes.TRUNCATED, "The file ends inside a tag.")
        elif not tag.well_formed:
            self._report(causes.ILL_FORMED, f"The tag <{_shown(tag.name)}> is not well-formed.")
        (self._leave if tag.closes else self._enter)(tag)
        self.window.take(tag.size)
        if self.package and len(self.open) <= self.package.depth:
            ended, self.package = self.package, None
            return ended.records()
        return ()

    def _format_of(self, tag: Tag) -> XmlFormat[Any] | None:
        for kind in (*self.formats.by_element.get(tag.local_name, ()), *self.formats.last_resorts):
            if kind.starts_record(self, tag):
                return kind
        return None

    def _skip_section(self) -> None:
        window, end = self.window, None
        if opener := next(filter(window.data.startswith, markup.SECTIONS), None):
            end = markup.section_end(window, opener, len(opener), self.formats.record_tags)
            detail = f"{opener.decode()} is never closed."
        elif window.data[:9].upper() == b"<!DOCTYPE":
            self.doctype_line, end = window.line, markup.doctype_size(window)
            if end is None:
                raise self._stop(causes.ILL_FORMED, "The DOCTYPE is never closed.")
            self.doctype = bytes(window.data[:end])
        else:
            detail = "A < that starts no tag must be written as &lt;."
        if end is None:
            self._report(causes.ILL_FORMED, detail)
        window.take(end or 1)

    def _enter(self, tag: Tag) -> None:
        if kind := self.formats.by_inner_element.get(tag.local_name):
            detail = f"<{_shown(tag.name)}> stands outside any <{kind.element}> element."
            self._report(causes.ILL_FORMED, detail)
        self.unread = self.unread or UNREAD_XML.get(tag.local_name)
        if tag.empty:
            return
        if len(self.open) > (limit := self.source.limits.xml_nesting):
            raise self._stop(causes.OVER_LIMIT, f"Elements are nested more than {limit} deep.")
        if tag.local_name in PACKAGE_ELEMENTS and not self.package:
            self.package, self.last_format = OpenPackage(tag.local_name, len(self.open)), None
        self.headers.enter(self.window, tag, self.open[-1].name)
        declared = self.open[-1].namespaces | markup.namespaces(tag)
        self.open.append(OpenElement(tag.name, self.window.line, declared, self._versions(tag)))

    def _leave(self, tag: Tag) -> None:
        self.headers.leave(tag)
        inner = self.open[-1]
        if inner.name == tag.name:
            self.open.pop()
            return
        names = [element.name for element in self.open]
        if tag.name in names:
            del self.open[len(names) - 1 - names[::-1].index(tag.name) :]
            detail = f"<{_shown(inner.name)}> of line {inner.line} has no end tag."
        else:
            detail = f"</{_shown(tag.name)}> has no start tag."
        self._report(causes.ILL_FORMED, detail)

    def _versions(self, tag: Tag) -> dict[str, str]:
        versions = self.open[-1].versions
        if b"schemaLocation" in tag.attributes:
            for name, pattern in self.formats.versions.items():
                if named := pattern.search(tag.attributes):
                    versions = versions | {name: named[1].decode()}
        return versions

    def _record(self, kind: XmlFormat[Any], tag: Tag) -> SourceRecord | None:
        window, line, parent = self.window, self.window.line, self.open[-1]
        size, closed = markup.element_end(window, tag)
        if size > self.source.limits.record:
            return self._skip_oversized(tag, size if closed or size < len(window.data) else None)
        if not closed and parent.name:
            # A record without an end tag must not swallow that of the element around it.
            ends = markup.tags_named(parent.name).finditer(window.data, tag.size, size)
            size = max((end.start() for end in ends if end[1]), default=size)
        header = self.headers.attributes(tag) if kind.keyed_by_header else {}
        data = markup.standing_alone(window.take(size), tag, parent.namespaces | header)
        if not kind.is_record(data, not parent.name):
            return None
        self.last_format = kind.name
        data, findings = self.encoding.verify(data, line)
        if kind.doctype and self.doctype_line and not parent.name:
            findings += (kind.doctype(at=Place(line=self.doctype_line)),)
        version = self._versions(tag).get(kind.name)
        return SourceRecord(kind.name, data, self.source.name, line, findings, version)

    def _skip_oversized(self, tag: Tag, size: int | None) -> SourceRecord:
        window, line = self.window, self.window.line
        window.take(size or tag.size)
        if size is None:
            found = window.skip_to(markup.tags_named(tag.name))
            window.take((found.end() if found[1] else found.start()) if found else len(window.data))
        detail = f"The record is larger than the limit of {in_words(self.source.limits.record)}."
        return unreadable(self.source.name, causes.OVER_LIMIT, detail, line)


def _shown(name: bytes) -> str:
    return name[:80].decode(errors="replace")
