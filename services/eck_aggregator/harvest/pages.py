"""Reads an OAI-PMH answer, and repairs the faults that can be repaired without loss."""

import io
import re
from dataclasses import dataclass, field
from datetime import UTC, datetime
from enum import StrEnum
from hashlib import blake2b

from lxml import etree

from eck_aggregator.remote_servers import Reply, refusal
from eck_profiles.formats.files import encoding
from eck_shared.errors import UpstreamError, excerpt
from eck_shared.xml import safexml

_ROOT_START = re.compile(r"<(?:[\w.-]+:)?OAI-PMH[\s>]")
_ROOT_END = re.compile(r"</(?:[\w.-]+:)?OAI-PMH\s*>")
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CDATA_OR_AMPERSAND = re.compile(
    r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?:#([0-9]{1,8});|#x([0-9a-fA-F]{1,8});|(?!(?:amp|lt|gt|quot|apos);))",
    re.DOTALL,
)
# A byte that is not UTF-8, or a bare ampersand, must fail one record and not the page. So it passes
# the parser as a private-use character, and is put back into that record afterwards.
_PRIVATE_USE = 0x10FE00
_UNDECODED = re.compile("[\udc80-\udcff]")
_ESCAPED = re.compile("[\U0010fe26\U0010fe80-\U0010feff]")


class Kind(StrEnum):
    RECORD = "record"
    DELETED = "deleted"
    EMPTY = "empty"


@dataclass(frozen=True)
class Item:
    identifier: str
    kind: Kind
    content: bytes | None = None  # its `record` element, with the namespaces that were in scope


@dataclass
class Page:
    root: etree._Element
    items: list[Item] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def text(self, path: str) -> str:
        return _text(self.root, path)

    @property
    def token(self) -> str:
        return self.text("ListRecords/resumptionToken") or self.text("resumptionToken")

    @property
    def announced(self) -> int | None:
        token = self.root.find("{*}ListRecords/{*}resumptionToken")
        size = "" if token is None else token.get("completeListSize", "").strip()
        return int(size) if re.fullmatch("[0-9]{1,9}", size) else None

    @property
    def errors(self) -> dict[str, str]:
        found = self.root.iterfind("{*}error")
        return {excerpt(each.get("code", "")): excerpt(each.text or "") for each in found}


def moment_of(text: str) -> datetime | None:
    """Fractions, offsets, a space for the T and a missing zone are all met in the field."""
    try:
        moment = datetime.fromisoformat(text)
        moment = moment.replace(tzinfo=moment.tzinfo or UTC, microsecond=0).astimezone(UTC)
    except (ValueError, OverflowError):
        return None
    return moment if moment.year > 1000 else None


def read_page(verb: str, reply: Reply) -> Page:
    """Some repositories send protocol errors under a 4xx status, so such a body is read too."""
    if reply.status != 200 and (reply.status not in (400, 404, 422) or b"<error" not in reply.body):
        raise refusal(reply, "The repository")
    page = _parse(reply)
    if not page.errors and page.root.find(f"{{*}}{verb}") is None:
        raise UpstreamError("bad-answer", f"The answer holds neither {verb} nor an error.")
    for record in page.root.iterfind("{*}ListRecords/{*}record"):
        page.items.append(_item(record, page.warnings))
    return page


def _parse(reply: Reply) -> Page:
    text = _decoded(reply)
    start = _ROOT_START.search(text)
    if not start:
        raise UpstreamError("bad-answer", f"The answer is not OAI-PMH: {reply}.")
    end = max((found.end() for found in _ROOT_END.finditer(text)), default=None)
    if end is None:
        raise UpstreamError("bad-answer", "The page breaks off before its end.")
    # Scripts print notices around their XML. A DOCTYPE goes too, so no entity is ever resolved.
    repaired, removed = _repaired(text[start.start() : end])
    try:
        root = safexml.parse(b"\n" * text.count("\n", 0, start.start()) + repaired.encode())
    except etree.XMLSyntaxError as error:
        raise UpstreamError("bad-answer", f"The page is not well-formed: {error.msg}.") from error
    return Page(root, warnings=["Characters that XML forbids were removed."] * removed)


def _decoded(reply: Reply) -> str:
    head = reply.body[:4096]
    charset = re.search(r"charset=\"?([\w.-]+)", reply.headers.get("Content-Type", ""), re.I)
    try:
        declared = encoding.of_xml(head)
        if charset and declared.codec == "utf-8" and b"encoding" not in head.partition(b">")[0]:
            try:
                return reply.body.decode()
            except UnicodeDecodeError:
                declared = encoding.of_xml(f'<?xml encoding="{charset[1]}"'.encode())
    except LookupError as error:
        raise UpstreamError("refused", f"The page's encoding {error} is unknown.") from error
    return b"".join(declared.as_utf8(io.BytesIO(reply.body), head)).decode(errors="surrogateescape")


def _repaired(text: str) -> tuple[str, bool]:
    """Also says whether any character was removed."""
    text, removed = _CONTROLS.subn(lambda found: " " * found[0].isspace(), text)

    def reference(found: re.Match[str]) -> str:
        nonlocal removed
        if found[0] == "&":
            return chr(_PRIVATE_USE + ord("&"))
        if found[1] or found[2]:
            number = int(found[1]) if found[1] else int(found[2], 16)
            if number > 0x10FFFF or 0xD800 <= number <= 0xDFFF:
                return chr(_PRIVATE_USE + ord("&")) + found[0][1:]
            if _CONTROLS.match(chr(number)):
                removed += 1
                return " " * chr(number).isspace()
        return found[0]

    text = _CDATA_OR_AMPERSAND.sub(reference, text)
    return _UNDECODED.sub(lambda byte: chr(_PRIVATE_USE + ord(byte[0]) % 256), text), removed > 0


def _unescaped(text: str) -> bytes:
    def byte(found: re.Match[str]) -> str:
        return bytes([ord(found[0]) - _PRIVATE_USE]).decode(errors="surrogateescape")

    return _ESCAPED.sub(byte, text).encode(errors="surrogateescape")


def _text(element: etree._Element, path: str) -> str:
    found = element.findtext("/".join(f"{{*}}{name}" for name in path.split("/")))
    return _unescaped(found or "").decode(errors="replace").strip()


def _item(record: etree._Element, warnings: list[str]) -> Item:
    for about in record.findall("{*}about"):  # it may hold Dublin Core that describes no object
        record.remove(about)
    content = _unescaped(etree.tostring(record, encoding="unicode", with_tail=False))
    identifier, header = _text(record, "header/identifier"), record.find("{*}header")
    if not identifier:
        identifier = f"no-identifier-{blake2b(content, digest_size=8).hexdigest()}"
        warnings.append("A header has no identifier, so its deletion cannot be followed.")
    name = excerpt(identifier)
    if header is not None and header.get("status", "").strip().lower() == "deleted":
        return Item(identifier, Kind.DELETED)
    if not moment_of(_text(record, "header/datestamp")):
        warnings.append(f"{name} has no readable datestamp. It was kept.")
    if record.find("{*}metadata/*") is None and not _text(record, "metadata"):
        warnings.append(f"{name} has no metadata in this format. It was passed over.")
        return Item(identifier, Kind.EMPTY)
    return Item(identifier, Kind.RECORD, content)
