"""Answers that are as long as a set, sent a page at a time."""

import asyncio
import io
import json
import zipfile
from collections.abc import AsyncIterator, Callable, Iterable
from typing import Any

import sqlalchemy as sa
from aiohttp import web

from eck_sets.store import Rows, record_page
from eck_shared.db import Row
from eck_shared.http import reading


async def pages(
    request: web.Request, set_id: int, *conditions: sa.ColumnElement[bool], **columns: Any
) -> AsyncIterator[Rows]:
    after = 0
    while rows := await reading(request, record_page, set_id, *conditions, after=after, **columns):
        yield rows
        after = rows[-1].id


async def json_array(
    request: web.Request, source: AsyncIterator[Rows], shape: Callable[[Row], object]
) -> web.StreamResponse:
    def items(rows: Rows) -> bytes:
        return json.dumps([shape(row) for row in rows])[1:-1].encode()

    response = web.StreamResponse(headers={"Content-Type": "application/json; charset=utf-8"})
    await response.prepare(request)
    await response.write(b"[")
    separator = b""
    async for rows in source:
        await response.write(separator + await asyncio.to_thread(items, rows))
        separator = b","
    await response.write(b"]")
    return response


class _WriteBuffer(io.RawIOBase):
    """A stream that cannot seek, which makes `zipfile` write each byte just once."""

    def __init__(self) -> None:
        self._blocks: list[bytes] = []

    def write(self, block: Any) -> int:
        self._blocks.append(bytes(block))
        return len(block)

    def take(self) -> bytes:
        blocks, self._blocks = self._blocks, []
        return b"".join(blocks)


async def zip_of(
    request: web.Request,
    name: str,
    source: AsyncIterator[Rows],
    members: Callable[[Rows], Iterable[tuple[str, bytes]]],
) -> web.StreamResponse:
    buffer = _WriteBuffer()
    archive = zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1)

    def add(rows: Rows) -> bytes:
        for member, content in members(rows):
            archive.writestr(member, content)
        return buffer.take()

    response = web.StreamResponse(headers={"Content-Disposition": f'attachment; filename="{name}"'})
    response.content_type = "application/zip"
    await response.prepare(request)
    async for rows in source:
        await response.write(await asyncio.to_thread(add, rows))
    await asyncio.to_thread(archive.close)
    await response.write(buffer.take())
    return response
