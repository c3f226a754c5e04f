"""Sends managed content, whole or in part, so that it cannot run as a page of ours."""

import asyncio
import re
import tarfile
from contextlib import ExitStack, suppress
from typing import IO, NamedTuple
from urllib.parse import quote

from aiohttp import web

from eck_connector.model import Bitstream, File
from eck_connector.store.content import BLOCK, ContentStore
from eck_profiles.formats.files import zips
from eck_shared.errors import NotFoundError
from eck_shared.http.handlers import RUNTIME, problem

_ANY_TYPE = "application/octet-stream"
_SHOWN_IN_PLACE = re.compile(r"(?!.*xml)(image|audio|video)/|application/pdf|text/plain")
_RANGE = re.compile(r"bytes=([0-9]{0,18})-([0-9]{0,18})")


class Span(NamedTuple):
    stream: IO[bytes]
    start: int
    size: int


def _open(stack: ExitStack, store: ContentStore, file: File, part: Bitstream | None) -> Span:
    """A bitstream lies between its offsets, or is a member of an archive, or is the whole file."""
    assert file.sha256
    stream, size = stack.enter_context(store.open(file.sha256, file.size)), file.size or 0
    if part is None:
        return Span(stream, 0, size)
    if (part.first_byte, part.last_byte) != (None, None):
        start, end = part.first_byte or 0, size if part.last_byte is None else part.last_byte + 1
        return Span(stream, start, min(end, size) - start)
    head, name = stream.read(512), part.member or part.id
    stream.seek(0)
    with suppress(KeyError, ValueError, tarfile.TarError, *zips.DAMAGE):
        if zips.sniff(head):
            archive = stack.enter_context(zips.Archive(stream))
            member = {zips.name_of(each): each for each in archive.infolist()}[name]
            if not zips.obstacle(member):
                return Span(stack.enter_context(archive.open(member)), 0, member.file_size)
        elif head[257:262] == b"ustar":
            with tarfile.open(fileobj=stream, mode="r:") as tar:
                entry = tar.getmember(name)
            if entry.isreg() and not entry.issparse():
                return Span(stream, entry.offset_data, entry.size)
        else:
            return Span(stream, 0, size)
    raise NotFoundError("no-such-part", f"The archive {file.id} has no readable member {name!r}.")


def _wanted(request: web.Request, size: int, etag: str) -> range | None:
    """None for the whole, which is also the answer to several ranges or a malformed one."""
    found = _RANGE.fullmatch(request.headers.get("Range", "").replace(" ", "").lower())
    if not found or not any(found.groups()) or request.headers.get("If-Range", etag) != etag:
        return None
    first, last = found.groups()
    if not first:
        return range(max(size - int(last), 0), size)
    if last and int(last) < int(first):
        return None
    return range(int(first), min(int(last) + 1, size) if last else size)


def _headers(file: File, part: Bitstream | None, etag: str) -> dict[str, str]:
    kind = file.mime_type or _ANY_TYPE
    disposition = "inline" if _SHOWN_IN_PLACE.match(kind.lower()) else "attachment"
    name = quote((part.member or part.id) if part else file.name, safe="")
    return {
        "Content-Type": kind,
        "Content-Disposition": f"{disposition}; filename*=UTF-8''{name}",
        "Content-Security-Policy": "sandbox; default-src 'none'; media-src 'self'; img-src 'self'",
        "Accept-Ranges": "bytes",
        "ETag": etag,
        "Cache-Control": "private, no-cache",  # a withdrawal has to count at once
    }


async def send(
    request: web.Request, file: File, part: Bitstream | None = None, **more: str
) -> web.StreamResponse:
    with ExitStack() as stack:
        span = await asyncio.to_thread(_open, stack, ContentStore(request.app[RUNTIME]), file, part)
        within = f"-{span.start}-{span.size}-{quote(part.member or part.id)}" if part else ""
        etag = f'"{file.sha256}{within}"'
        if etag in request.headers.get("If-None-Match", ""):
            return web.Response(status=304, headers={"ETag": etag})
        response = web.StreamResponse(headers=_headers(file, part, etag) | more)
        if (wanted := _wanted(request, span.size, etag)) is None:
            wanted = range(span.size)
        elif wanted:
            response.set_status(206)
            response.headers["Content-Range"] = f"bytes {wanted[0]}-{wanted[-1]}/{span.size}"
        else:
            refusal = problem(416, "bad-range", f"There are only {span.size:,} bytes.")
            refusal.headers["Content-Range"] = f"bytes */{span.size}"
            return refusal
        response.content_length = left = len(wanted)
        await asyncio.to_thread(span.stream.seek, span.start + wanted.start)
        await response.prepare(request)
        while left and request.method != "HEAD":
            if not (block := await asyncio.to_thread(span.stream.read, min(left, BLOCK))):
                raise EOFError(f"The stored file {file.sha256} ends early.")
            await response.write(block)
            left -= len(block)
        return response
