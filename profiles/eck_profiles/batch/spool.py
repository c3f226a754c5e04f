"""Records on disk in chunks, so that a batch can be shared out and resumed.

What is written here outlives an upgrade, so it is JSON and raw bytes, never a pickle.
"""

import json
import os
import struct
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import fields, replace
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

import zstandard

from eck_profiles.model import SourceRecord, Verdict
from eck_profiles.model.attachment import Attachment
from eck_profiles.model.findings import Finding, Level

T = TypeVar("T")

CHUNK_RECORDS = 250
CHUNK_BYTES = 16 << 20
_LENGTH = struct.Struct(">I")
_LEVELS = {level.value: level for level in Level}
_SOURCE_FIELDS = [field.name for field in fields(SourceRecord) if field.name != "data"]
_VERDICT_FIELDS = [field.name for field in fields(Verdict)]


def pack_source(source: SourceRecord) -> bytes:
    """A line of JSON, then the record's own bytes."""
    header = {name: getattr(source, name) for name in _SOURCE_FIELDS}
    return json.dumps(header).encode() + b"\n" + source.data


def unpack_source(packed: bytes) -> SourceRecord:
    line, _, data = packed.partition(b"\n")
    header = json.loads(line)
    source = SourceRecord(**header | {"data": data, "findings": tuple(_findings(header))})
    if "attachment" not in header:
        return source.upgraded()
    stored = header["attachment"]
    return replace(source, attachment=Attachment.from_json(stored)) if stored else source


def pack_verdict(verdict: Verdict) -> bytes:
    return json.dumps({name: getattr(verdict, name) for name in _VERDICT_FIELDS}).encode()


def unpack_verdict(packed: bytes) -> Verdict:
    stored = json.loads(packed)
    tuples = {
        name: tuple(stored.get(name, ())) for name in ("titles", "media", "wordings", "fields")
    }
    return Verdict(**stored | tuples | {"findings": _findings(stored)})


def _findings(stored: dict[str, Any]) -> list[Finding]:
    return [Finding(code, _LEVELS[level], *rest) for code, level, *rest in stored["findings"]]


def write_chunk(folder: Path, index: int, items: Iterable[bytes]) -> None:
    """Whole or not at all, and on the disk when this returns."""
    folder.mkdir(parents=True, exist_ok=True)
    content = b"".join(chain.from_iterable((_LENGTH.pack(len(item)), item) for item in items))
    unfinished = folder / f"{index}.{os.getpid()}.part"
    with unfinished.open("wb") as file:
        file.write(zstandard.compress(content, 1))
        file.flush()
        os.fsync(file.fileno())
    unfinished.replace(folder / str(index))


def read_chunk(folder: Path, index: int) -> Iterator[bytes]:
    content, position = zstandard.decompress((folder / str(index)).read_bytes()), 0
    while position < len(content):
        (length,) = _LENGTH.unpack_from(content, position)
        position += _LENGTH.size + length
        yield content[position - length : position]


def write_chunks(folder: Path, items: Iterable[bytes]) -> tuple[int, int]:
    """The number of chunks, and of items. One is written while the next is gathered."""
    chunks = total = 0
    writing: Future[None] | None = None
    with ThreadPoolExecutor(1) as writer:
        for chunk in chunked(items, len):
            if writing:
                writing.result()
            writing = writer.submit(write_chunk, folder, chunks, chunk)
            chunks, total = chunks + 1, total + len(chunk)
    if writing:
        writing.result()
    return chunks, total


def chunked(items: Iterable[T], size_of: Callable[[T], int]) -> Iterator[list[T]]:
    chunk: list[T] = []
    size = 0
    for item in items:
        chunk.append(item)
        size += size_of(item)
        if len(chunk) >= CHUNK_RECORDS or size >= CHUNK_BYTES:
            yield chunk
            chunk, size = [], 0
    if chunk:
        yield chunk


def spooled_sources(folder: Path, index: int) -> Iterator[SourceRecord]:
    return map(unpack_source, read_chunk(folder / "sources", index))
