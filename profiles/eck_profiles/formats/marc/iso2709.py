"""Cuts an ISO 2709 file into MARCXML records. Findings give a record's number as its line."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from eck_profiles.formats.files import causes
from eck_profiles.formats.files.encoding import CHUNK
from eck_profiles.formats.files.inputs import Input, unreadable
from eck_profiles.formats.marc import charsets
from eck_profiles.formats.marc.record import is_unimarc
from eck_profiles.model import SourceRecord
from eck_profiles.model.findings import Finding, Level, Place, error_cause, warning_cause
from eck_shared.xml.safexml import escape_attribute

BROKEN = error_cause(
    "marc-record-broken",
    "The record's directory does not fit its fields.",
    "Export the records again, and copy the file without opening it in a text editor.",
)
CHARSET_GUESSED = warning_cause(
    "marc-charset-guessed",
    "The text is not in the character set that the record declares, so ECK chose the likeliest.",
    "Check the accented letters. Export as UTF-8, or name the character set with --encoding.",
    "--encoding NAME",
)
BAD_BYTES = error_cause(
    "marc-charset-wrong",
    "Some bytes are no letters in the record's character set.",
    "Export as UTF-8, or name the character set with --encoding.",
    "--encoding NAME",
)

_END_OF_RECORD, _END_OF_FIELD = b"\x1d", b"\x1e"
_PADDING = b"\r\n\t \0\x1a\xef\xbb\xbf"
_ENTRIES = re.compile(rb"(?:\w{3}\d{9})+")
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1d]")
_NON_ASCII_WORD = re.compile(r"[^\s\x1e\x1f]*[^\x00-\x7f][^\s\x1e\x1f]*")
_SAMPLE_TEXTS = 400


class _Raw(NamedTuple):
    leader: str
    tags: list[str]
    fields: list[bytes]


def split(source: Input) -> Iterator[SourceRecord]:
    reader, rest, number = _Reader(source), b"", 0
    while chunk := source.stream.read(CHUNK):
        *whole, rest = (rest + chunk).split(_END_OF_RECORD)
        reader.start(whole)
        for data in filter(None, (each.lstrip(_PADDING) for each in whole)):
            number += 1
            yield reader.record(data, number)
        if len(rest) > source.limits.record:
            detail = "A record has no end. The rest of the file was not read."
            yield unreadable(source.name, causes.OVER_LIMIT, detail, number + 1)
            return
    if rest.strip(_PADDING):
        detail = f"The file ends inside record {number + 1}."
        yield unreadable(source.name, causes.TRUNCATED, detail, number + 1)


def _parse(data: bytes) -> _Raw | None:
    """By the separators, since a file that was saved in another encoding has wrong lengths."""
    directory, *fields = data[24:].removesuffix(_END_OF_FIELD).split(_END_OF_FIELD)
    entries = [directory[start : start + 12] for start in range(0, len(directory), 12)]
    if not _ENTRIES.fullmatch(directory) or len(entries) != len(fields):
        return None
    tags = [entry[:3].decode() for entry in sorted(entries, key=lambda entry: entry[7:])]
    return _Raw(data[:24].decode("latin-1"), tags, fields)


def _is_utf8(data: bytes) -> bool:
    return b"\x1b" not in data and data.decode(errors="ignore").encode() == data


class _Reader:
    def __init__(self, source: Input) -> None:
        self._source = source
        self._nearby: list[bytes] = []
        self._chosen: dict[str, str] = {}

    def start(self, records: list[bytes]) -> None:
        """One record has too few accents to tell its character set, so its neighbours help."""
        self._nearby, self._chosen = records, {}

    @cached_property
    def _chosen_by_user(self) -> charsets.Decoder | None:
        name = self._source.options.encoding
        return charsets.named(name) if name else None

    def record(self, data: bytes, number: int) -> SourceRecord:
        raw, name = _parse(data), self._source.name
        if raw is None:
            return unreadable(name, BROKEN, f"Record {number} cannot be read as ISO 2709.", number)
        body = _END_OF_FIELD.join(raw.fields)
        text, guess = self._utf8(body) if _is_utf8(body) else self._legacy(raw, body)
        fields = list(zip(raw.tags, _CONTROLS.sub(" ", text).split("\x1e"), strict=True))
        findings = _charset_findings(fields, guess, number) if guess or "\ufffd" in text else ()
        if findings and b"\xef\xbf\xbd" in body:  # lost before the export, so past mending here
            findings = tuple(each._replace(level=Level.WARNING) for each in findings)
        return SourceRecord("marc", _as_xml(raw.leader, fields), name, number, findings)

    def _utf8(self, body: bytes) -> tuple[str, str | None]:
        text = body.decode()
        mended = text if body.isascii() or self._chosen_by_user else charsets.undoubled(text)
        return mended, None if mended == text else "UTF-8 encoded twice"

    def _legacy(self, raw: _Raw, body: bytes) -> tuple[str, str | None]:
        decode, guess = self._chosen_by_user, None
        if decode is None:
            declared = charsets.ISO_5426 if is_unimarc(raw.leader, raw.tags) else charsets.MARC_8
            says_utf8 = declared == charsets.MARC_8 and raw.leader[9] == "a"
            if says_utf8 and re.search("[^\0-\x7f\ufffd]", text := body.decode(errors="replace")):
                return text, None  # UTF-8 indeed, with a damaged spot
            name = self._likeliest(declared)
            decode, guess = charsets.DECODERS[name], name if name != declared or says_utf8 else None
        parts = re.split(rb"(\x1e|\x1f[ -~]?)", body)
        plain = (part.decode() if _is_plain(part) else decode(part) for part in parts)
        return "".join(plain), guess

    def _likeliest(self, declared: str) -> str:
        if declared not in self._chosen:
            legacy = b"\x1e".join(data for data in self._nearby if not _is_utf8(data))
            texts = [text for text in re.split(rb"\x1e|\x1f.", legacy) if not _is_plain(text)]
            self._chosen[declared] = charsets.likeliest(texts[:_SAMPLE_TEXTS], declared)
        return self._chosen[declared]


def _is_plain(text: bytes) -> bool:
    return text.isascii() and b"\x1b" not in text


def _charset_findings(
    fields: list[tuple[str, str]], guess: str | None, number: int
) -> tuple[Finding, ...]:
    words = [
        (tag, word)
        for tag, text in fields
        for word in _NON_ASCII_WORD.findall(re.sub("\x1f.", " ", text))
    ]
    for tag, word in words:
        if "\ufffd" in word:
            return (BAD_BYTES(f"Field {tag} has unreadable bytes: {word!r}.", Place(tag, number)),)
    return tuple(
        CHARSET_GUESSED(f"The text was read as {guess}, which gives {word!r}.", Place(tag, number))
        for tag, word in words[:1]
    )


def _as_xml(leader: str, fields: list[tuple[str, str]]) -> bytes:
    if not is_unimarc(leader, [tag for tag, _ in fields]):
        leader = f"{leader[:9]}a{leader[10:]}"  # it is Unicode now
    parts = [f'<record xmlns="http://www.loc.gov/MARC21/slim"><leader>{escape_attribute(leader)}']
    parts.append("</leader>")
    for tag, text in fields:
        first, *subfields = text.split("\x1f")
        if tag.startswith("00") and not subfields:
            parts.append(f'<controlfield tag="{tag}">{escape_attribute(text)}</controlfield>')
            continue
        one, two = map(escape_attribute, first[:2].ljust(2))
        parts.append(f'<datafield tag="{tag}" ind1="{one}" ind2="{two}">')
        # Text before the first subfield is the main one, with its code left out.
        for subfield in ["a" + first[2:], *subfields] if first[2:].strip() else subfields:
            code, value = escape_attribute(subfield[:1]), escape_attribute(subfield[1:])
            parts.append(f'<subfield code="{code}">{value}</subfield>')
        parts.append("</datafield>")
    return "".join([*parts, "</record>"]).encode()
