"""Cuts a finding aid into its units, holding no more than one branch of it in memory.

A unit is its own element without its components. Its last child, `inherited`, has the header
and the inheritable elements of each unit above it, from the top down.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from html.entities import html5

from lxml import etree

from eck_profiles.documents import local
from eck_profiles.formats.ead.text import HEADERS
from eck_profiles.formats.files import causes, markup
from eck_profiles.formats.files.encoding import Encoding
from eck_profiles.formats.files.inputs import Input, unreadable
from eck_profiles.formats.files.markup import Tag
from eck_profiles.formats.files.window import Window
from eck_profiles.model import SourceRecord
from eck_profiles.model.findings import Finding, Place, error_cause
from eck_shared.xml import safexml

INTERNAL = error_cause(
    "ead-unit-internal",
    'The unit, or one above it, is marked audience="internal", so it is not published.',
    "Nothing is needed. To publish it, remove the mark.",
)
PARENT_BROKEN = error_cause(
    "ead-parent-broken",
    "A part of the finding aid that this unit inherits from is not well-formed XML.",
    "Mend the XML at this line, or export the finding aid again.",
)

_STRUCTURE = re.compile(
    rb"<!--|<!\[CDATA\[|</?(?:[\w.-]+:)?(?:c|c[01]\d|dsc|archdesc|eadheader|control|ead)[\s/>]",
    re.I,
)
_UNIT_TAGS = re.compile(rb"</?(?:[\w.-]+:)?c(?:[01]\d)?[\s>]")
_IS_INTERNAL = re.compile(rb"""audience\s*=\s*["']\s*internal""", re.I)
_DEFINITION = re.compile(rb"""<!ENTITY\s+([\w.-]+)\s+(?:"([^"]{0,2000})"|'([^']{0,2000})')""")
_ENTITY = re.compile(rb"<!\[CDATA\[.*?\]\]>|&([\w.-]+);", re.DOTALL)
# What a component inherits from the units above it. `_GROUPS` may stand around these.
_INHERITABLE = {
    *("unitid", "unittitle", "unitdate", "container", "origination", "repository"),
    *("langmaterial", "userestrict", "eadid", "titleproper", "publisher", "langusage"),
    *("recordid", "representation", "languagedeclaration", "unitdatestructured"),  # EAD3
}
_HEADERS = tuple(name.encode() for name in HEADERS)
_GROUPS = {"did", "descgrp", "filedesc", "titlestmt", "publicationstmt", "profiledesc"}


@dataclass(slots=True)
class _OpenElement:
    tag: Tag
    line: int
    namespaces: dict[bytes, bytes]
    internal: bool
    own: bytearray = field(default_factory=bytearray)
    inheritable: bytes | Finding | None = None  # made when its first component needs it

    @property
    def is_unit(self) -> bool:
        return self.tag.local_name not in (b"ead", b"dsc", *_HEADERS)


class FindingAid:
    """Reads the `ead` element that the window starts with."""

    def __init__(self, source: Input, window: Window, encoding: Encoding, doctype: bytes) -> None:
        self._source, self._window, self._encoding = source, window, encoding
        self._expand = _expander(doctype)
        self._header: list[_OpenElement] = []
        self._open: list[_OpenElement] = []

    def units(self, namespaces: dict[bytes, bytes]) -> Iterator[SourceRecord]:
        """A unit comes after its components, since its description may go on behind them."""
        window, limits = self._window, self._source.limits
        while found := window.search(_STRUCTURE):
            mark = bytes(found[0])
            self._keep(window.take(found.start()))
            tag = markup.tag_at(window)
            if tag is None:
                end = markup.section_end(window, mark, len(mark), _UNIT_TAGS)
                self._keep(window.take(end or len(mark)))
                continue
            if self._is_foreign(tag):
                self._keep(window.take(tag.size))
                continue
            if not tag.closes:
                self._enter(tag, namespaces)
            window.take(tag.size)
            if tag.closes or tag.empty:
                yield from self._leave(tag)
            if not self._open:
                return
            if len(self._open) > limits.xml_nesting or len(self._open[-1].own) > limits.record:
                break
        why = causes.TRUNCATED if window.ended else causes.OVER_LIMIT
        inner, line = self._open[-1], window.line
        detail = f"<{inner.tag.name.decode()}> of line {inner.line} has no end within reach."
        yield unreadable(self._source.name, why, detail, line)
        while window.take(len(window.data)) or window.extend():
            pass

    def _is_foreign(self, tag: Tag) -> bool:
        """An authority record that a unit embeds has a `control` of its own."""
        return tag.local_name == b"control" and any(each.is_unit for each in self._open)

    def _keep(self, data: bytes) -> None:
        if self._open and data.strip() and self._open[-1].tag.local_name not in (b"ead", b"dsc"):
            self._open[-1].own += data

    def _enter(self, tag: Tag, namespaces: dict[bytes, bytes]) -> None:
        parent = self._open[-1] if self._open else None
        declared = (parent.namespaces if parent else namespaces) | markup.namespaces(tag)
        internal = bool(_IS_INTERNAL.search(tag.attributes) or (parent and parent.internal))
        self._open.append(_OpenElement(tag, self._window.line, declared, internal))

    def _leave(self, tag: Tag) -> Iterator[SourceRecord]:
        if all(each.tag.name != tag.name for each in self._open):
            detail = f"</{tag.name.decode(errors='replace')}> has no start tag."
            yield unreadable(self._source.name, causes.ILL_FORMED, detail, self._window.line)
            return
        while (closed := self._open.pop()).tag.name != tag.name:
            detail = f"<{closed.tag.name.decode(errors='replace')}> has no end tag."
            yield unreadable(self._source.name, causes.ILL_FORMED, detail, closed.line)
        if closed.tag.local_name in _HEADERS:
            self._header = [closed]
        elif closed.is_unit:
            yield self._record(closed)

    def _record(self, unit: _OpenElement) -> SourceRecord:
        above = [self._inheritable(each) for each in (*self._header, *self._open) if each.own]
        data, findings = self._encoding.verify(self._element(unit), unit.line)
        findings += tuple(each for each in above if isinstance(each, Finding))[:1]
        if unit.internal:
            findings += (INTERNAL(at=Place(unit.tag.local_name.decode(), unit.line)),)
        start, _, end = data.rpartition(b"</")
        inherited = b"".join(each for each in above if isinstance(each, bytes))
        data = b"%b<inherited>%b</inherited></%b" % (start, inherited, end)
        return SourceRecord("ead", data, self._source.name, unit.line, findings)

    def _element(self, unit: _OpenElement) -> bytes:
        tag = unit.tag
        # A DTD may declare xlink, which no parser here will read.
        declared = {b"xmlns:xlink": b'"http://www.w3.org/1999/xlink"'} | unit.namespaces
        element = b"<%b%b>%b</%b>" % (tag.name, tag.attributes, bytes(unit.own), tag.name)
        return self._expand(markup.standing_alone(element, tag, declared))

    def _inheritable(self, unit: _OpenElement) -> bytes | Finding:
        if unit.inheritable is None:
            try:
                root = safexml.parse(self._element(unit))
            except etree.XMLSyntaxError as error:
                at = Place(unit.tag.local_name.decode(), unit.line + (error.lineno or 1) - 1)
                unit.inheritable = PARENT_BROKEN(at=at)
            else:
                _prune(root)
                unit.inheritable = b" ".join(etree.tostring(root, encoding="utf-8").split())
        return unit.inheritable


def _prune(element: etree._Element) -> None:
    for child in list(element):
        if local(child.tag) in _GROUPS:
            _prune(child)
        elif local(child.tag) not in _INHERITABLE:
            element.remove(child)


def _expander(doctype: bytes) -> Callable[[bytes], bytes]:
    """Fills in, once, the DOCTYPE's own short entities and the letters that EAD's DTD names."""
    own = {name: first or second for name, first, second in _DEFINITION.findall(doctype)}

    def replacement(match: re.Match[bytes]) -> bytes:
        letters = html5.get(f"{(match[1] or b'').decode()};", "")
        named = b"".join(b"&#%d;" % ord(letter) for letter in letters)
        return bytes(own.get(match[1], named or match[0]))

    return lambda data: _ENTITY.sub(replacement, data) if doctype and b"&" in data else data
