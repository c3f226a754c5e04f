"""Reads what a request brings: a file, an Atom entry, or both as multipart."""

import asyncio
import binascii
import hashlib
from base64 import b64decode, b64encode
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from email.message import Message
from urllib.parse import unquote

from aiohttp import BodyPartReader, web
from aiohttp.http_exceptions import HttpProcessingError
from lxml import etree

from eck_sets.sword import packages
from eck_sets.sword.callers import Caller
from eck_sets.sword.deposits import File, path_of
from eck_shared import clock
from eck_shared.disk import force_to_disk
from eck_shared.errors import BadInputError, TooLargeError
from eck_shared.http import RUNTIME, printable
from eck_shared.http.sword import ATOM, SWORD_2, SwordError
from eck_shared.jobs.store import new_job_id
from eck_shared.xml import safexml

DCTERMS = "http://purl.org/dc/terms/"

_ATOM_TYPE = "application/atom+xml"
_BLOCK = 1 << 20
_LARGEST_ENTRY = 1 << 20

Blocks = AsyncIterator[bytes]


@dataclass(frozen=True)
class Entry:
    title: str | None
    terms: list[str]


@dataclass
class Received:
    """The file is removed when the request ends, unless a deposit has `kept` it."""

    entry: Entry | None = None
    file: File | None = None
    kept: bool = False


@asynccontextmanager
async def receive(request: web.Request, who: Caller) -> AsyncIterator[Received]:
    receiver = _Receiver(request, who)
    try:
        await receiver.read()
        yield receiver.received
    finally:
        if not (receiver.received.kept and receiver.received.file):
            await asyncio.to_thread(receiver.path.unlink, missing_ok=True)


class _Receiver:
    def __init__(self, request: web.Request, who: Caller) -> None:
        self._request, self._who, self._file_id = request, who, new_job_id()
        self._limit = request.app[RUNTIME].settings.max_upload
        self.path = path_of(request.app[RUNTIME], self._file_id)
        self.received = Received()

    async def read(self) -> None:
        request = self._request
        self._check_size(request.content_length or 0)
        if not request.body_exists:
            return
        body = request.content.iter_chunked(_BLOCK)
        if request.content_type.startswith("multipart/"):
            await self._read_parts()
        elif request.content_type == _ATOM_TYPE:
            self.received.entry = await _entry(_verified(body, request.headers, "The entry"))
        else:
            await self._read_file(request.headers, body)
        if file := self.received.file:
            await asyncio.to_thread(packages.check, self.path, file)
            await asyncio.to_thread(force_to_disk, self.path, self.path.parent)

    async def _read_parts(self) -> None:
        try:
            async for part in await self._request.multipart():
                if not isinstance(part, BodyPartReader):
                    raise ValueError("a part is itself multipart")
                is_entry = part.headers.get("Content-Type", "").lower().startswith(_ATOM_TYPE)
                if part.name == "atom" or (is_entry and part.name != "payload"):
                    self.received.entry = await _entry(_decoded(part))
                elif self.received.file:
                    raise ValueError("it has more than one payload")
                else:
                    await self._read_file(part.headers, _decoded(part))
            if not self.received.file:
                raise ValueError("it has no part named payload")
        except (ValueError, AssertionError, RuntimeError, HttpProcessingError) as error:
            message = f"The multipart body is broken: {error}."
            raise BadInputError("bad-multipart", message) from error

    async def _read_file(self, headers: Mapping[str, str], blocks: Blocks) -> None:
        who, name = self._who, file_name(headers.get("Content-Disposition", ""))
        content_type = printable(headers.get("Content-Type") or "application/octet-stream")
        packaging = packages.declared(headers, self._request.headers)
        self.path.parent.mkdir(parents=True, exist_ok=True)
        size = 0
        with self.path.open("wb") as file:
            async for block in _verified(blocks, headers, name or "The body"):
                self._check_size(size := size + len(block))
                await asyncio.to_thread(file.write, block)
        if not size:
            return
        if not name and who.dialect is SWORD_2:
            message = "Name the file, as in Content-Disposition: attachment; filename=a.zip"
            raise BadInputError("no-file-name", message)
        origin = clock.stamp(clock.now()), who.name, who.on_behalf_of
        self.received.file = File(
            self._file_id, self._file_id, name or "deposit", content_type, packaging, *origin
        )

    def _check_size(self, size: int) -> None:
        if size > self._limit:
            raise TooLargeError("too-large", f"A deposit may have {self._limit:,} bytes at most.")


def file_name(disposition: str) -> str | None:
    """With or without `attachment;` before it, and percent-encoded or not."""
    message = Message()
    message["Content-Disposition"] = f"attachment; {printable(disposition)}"
    name = unquote(message.get_filename() or "").replace("\\", "/").rpartition("/")[2]
    return printable(name) if name.strip(". ") else None


async def _verified(blocks: Blocks, headers: Mapping[str, str], name: str) -> Blocks:
    """SWORD writes Content-MD5 in hexadecimal, and HTTP in base64."""
    md5 = hashlib.md5(usedforsecurity=False)
    async for block in blocks:
        md5.update(block)
        yield block
    stated = headers.get("Content-MD5", "").strip()
    if stated and stated.lower() != md5.hexdigest() and stated != b64encode(md5.digest()).decode():
        message = f"{name} does not match its Content-MD5: what arrived has {md5.hexdigest()}."
        raise SwordError("ErrorChecksumMismatch", message)


async def _decoded(part: BodyPartReader) -> Blocks:
    is_base64 = part.headers.get("Content-Transfer-Encoding", "").strip().lower() == "base64"
    rest = b""
    while not part.at_eof():
        block = await part.read_chunk(_BLOCK)
        if is_base64:
            letters = rest + b"".join(block.split())
            whole = len(letters) - len(letters) % 4
            block, rest = b64decode(letters[:whole], validate=True), letters[whole:]
        yield block
    if rest:
        raise binascii.Error("its base64 stops short")


async def _entry(blocks: Blocks) -> Entry:
    data = b""
    async for block in blocks:
        if len(data := data + block) > _LARGEST_ENTRY:
            raise TooLargeError("too-large", f"An entry may have {_LARGEST_ENTRY:,} bytes at most.")
    try:
        root = safexml.parse(data)
    except etree.XMLSyntaxError as error:
        raise BadInputError("bad-entry", f"The entry is not well-formed: {error.msg}.") from error
    if root.tag != f"{{{ATOM}}}entry" or root.getroottree().docinfo.doctype:
        raise BadInputError("bad-entry", f"Send an <entry> in {ATOM}, without a DOCTYPE.")
    terms = [
        etree.tostring(term, encoding="unicode", with_tail=False)
        for term in root.iterfind(f"{{{DCTERMS}}}*")
    ]
    return Entry((root.findtext(f"{{{ATOM}}}title") or "").strip() or None, terms)
