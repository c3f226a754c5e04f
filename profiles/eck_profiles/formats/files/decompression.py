"""Unpacks a block at a time what `zipfile` cannot unpack, or only with no bound on memory."""

import gzip
import io
import struct
import threading
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from copy import copy
from typing import IO, TYPE_CHECKING

if TYPE_CHECKING:
    from bz2 import BZ2Decompressor
    from lzma import LZMADecompressor

    from _typeshed import WriteableBuffer

Blocks = Generator[bytes, None, None]
Opener = Callable[[zipfile.ZipInfo], IO[bytes]]

GZIP_START = b"\x1f\x8b\x08"
ZIP_DEFLATED_64 = 9
LARGEST_DICTIONARY = 256 << 20  # that of 7-Zip's "Ultra"

_BLOCK = 1 << 16
# inflate64 has no limit on its output: 128 bytes give up to 4 MB. It also leaks a reference to
# each input, so one buffer is reused.
_INPUT, _INPUT_LOCK = bytearray(128), threading.Lock()


class TooLargeError(Exception):
    """Unpacking on would pass a limit, which the message names."""


class Unpacked(io.BufferedReader):
    """The blocks as a file. To seek backwards is to unpack them again."""

    def __init__(self, blocks: Callable[[], Blocks]) -> None:
        super().__init__(_BlockReader(blocks), _BLOCK)


class _BlockReader(io.RawIOBase):
    def __init__(self, blocks: Callable[[], Blocks]) -> None:
        self._from_start, self._blocks = blocks, blocks()
        self._position, self._rest = 0, memoryview(b"")
        self._fault: Exception | None = None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        target = memoryview(buffer)
        taken = self._take(len(target))
        target[: len(taken)] = taken
        return len(taken)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        while whence == io.SEEK_END and self._take(_BLOCK):
            pass
        goal = offset if whence == io.SEEK_SET else self._position + offset
        if goal < self._position:
            self._blocks.close()
            self._blocks, self._position, self._rest = self._from_start(), 0, memoryview(b"")
            self._fault = None
        while self._position < goal and self._take(goal - self._position):
            pass
        return self._position

    def close(self) -> None:
        self._blocks.close()
        super().close()

    def _take(self, most: int) -> memoryview:
        if self._fault:  # a generator that has raised would seem to have reached the end
            raise self._fault
        try:
            rest = self._rest or memoryview(next(filter(None, self._blocks), b""))
        except Exception as error:
            self._fault = error
            raise
        taken, self._rest = rest[:most], rest[most:]
        self._position += len(taken)
        return taken


def gunzipped(stream: IO[bytes], past_limit: Callable[[int, int], str | None]) -> Unpacked:
    """gzip declares no size, so `past_limit` gets the unpacked and packed bytes read so far."""

    def blocks() -> Blocks:
        stream.seek(0)
        with gzip.GzipFile(fileobj=stream, mode="rb") as file:
            while block := file.read1(_BLOCK):
                if excess := past_limit(file.tell(), stream.tell()):
                    raise TooLargeError(excess)
                yield block

    return Unpacked(blocks)


def unzipped(member: zipfile.ZipInfo, open_plain: Opener) -> IO[bytes]:
    """`open_plain` opens what is stored or deflated. The other methods are unpacked here."""
    if member.compress_type not in METHODS:
        return open_plain(member)
    packed = copy(member)
    packed.compress_type, packed.file_size = zipfile.ZIP_STORED, member.compress_size
    packed.CRC = None  # type: ignore[assignment]  # then `zipfile` checks none

    def blocks() -> Blocks:
        size = crc = 0
        with open_plain(packed) as stream:
            for block in METHODS[member.compress_type](stream, member.file_size):
                size, crc = size + len(block), zlib.crc32(block, crc)
                if size > member.file_size:
                    raise zipfile.BadZipFile("it is larger than the zip's directory says")
                if size == member.file_size and crc != member.CRC:
                    raise zipfile.BadZipFile("its checksum is wrong")
                yield block
                if size == member.file_size:  # LZMA need not mark its end
                    return
        if size < member.file_size:
            raise EOFError("it stops short")

    return Unpacked(blocks)


def _deflate_64(stream: IO[bytes], _size: int) -> Iterator[bytes]:
    import inflate64

    inflater = inflate64.Inflater()
    while not inflater.eof and (data := stream.read(len(_INPUT))):
        try:
            with _INPUT_LOCK:
                _INPUT[:] = data.ljust(len(_INPUT), b"\0")  # what follows the end is not read
                block = inflater.inflate(_INPUT)
        except ValueError as error:
            raise zipfile.BadZipFile("it is not valid Deflate64") from error
        yield block


def _bzip2(stream: IO[bytes], size: int) -> Iterator[bytes]:
    import bz2

    return _decompressed(bz2.BZ2Decompressor(), stream, OSError, size)


def _lzma(stream: IO[bytes], size: int) -> Iterator[bytes]:
    import lzma

    properties, dictionary = struct.unpack("<4xBL", stream.read(9))
    dictionary = min(dictionary, size)  # no match reaches back beyond the start
    if dictionary > LARGEST_DICTIONARY:
        raise TooLargeError(
            f"Its LZMA dictionary is larger than {LARGEST_DICTIONARY >> 20} MB. Make the zip "
            "again with a smaller one, or with deflate."
        )
    bits = {"lc": properties % 9, "lp": properties // 9 % 5, "pb": properties // 45}
    method = {"id": lzma.FILTER_LZMA1, "dict_size": max(dictionary, 4096), **bits}
    try:
        decompressor = lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=[method])
    except lzma.LZMAError as error:
        raise zipfile.BadZipFile("its LZMA settings are not valid") from error
    return _decompressed(decompressor, stream, lzma.LZMAError, size)


def _decompressed(
    decompressor: "BZ2Decompressor | LZMADecompressor",
    stream: IO[bytes],
    damage: type[Exception],
    size: int,
) -> Iterator[bytes]:
    while size and not decompressor.eof:
        needs_input = decompressor.needs_input
        data = stream.read(_BLOCK) if needs_input else b""
        try:
            block = decompressor.decompress(data, min(size, _BLOCK))
        except damage as error:
            raise zipfile.BadZipFile(str(error).lower()) from error
        if needs_input and not (data or block):
            return
        size -= len(block)
        yield block


METHODS = {ZIP_DEFLATED_64: _deflate_64, zipfile.ZIP_BZIP2: _bzip2, zipfile.ZIP_LZMA: _lzma}
