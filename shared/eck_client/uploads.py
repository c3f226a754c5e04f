"""Files as a multipart body that is streamed from disk."""

import asyncio
import os
from collections.abc import AsyncIterator, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import aiohttp

_BLOCK = 1 << 20


class File(NamedTuple):
    """A file to upload under a name of your choice, which findings will use."""

    name: str
    content: bytes | Path
    part: str = "records"


Source = File | bytes | str | os.PathLike[str]  # a string is a path


def as_files(sources: Iterable[Source]) -> list[File]:
    def as_file(source: Source) -> File:
        if isinstance(source, File):
            return source
        if isinstance(source, bytes):
            return File("upload", source)
        Path(source).open("rb").close()  # fail here, rather than in the middle of a request
        return File(os.fspath(source), Path(source))

    return [as_file(source) for source in sources]


def multipart(files: Sequence[File], fields: Sequence[tuple[str, str]]) -> aiohttp.MultipartWriter:
    writer = aiohttp.MultipartWriter("form-data")
    for name, value in fields:
        writer.append(value).set_content_disposition("form-data", name=name)
    for file in files:
        content = file.content if isinstance(file.content, bytes) else _blocks(file.content)
        name = quote(file.name, safe="", errors="replace")
        disposition = f"form-data; name=\"{file.part}\"; filename*=UTF-8''{name}"
        writer.append(content, {"Content-Disposition": disposition})
    return writer


async def _blocks(path: Path) -> AsyncIterator[bytes]:
    """Opens the file only when its turn comes, so that there can be any number."""
    with path.open("rb") as file:
        while block := await asyncio.to_thread(file.read, _BLOCK):
            yield block
