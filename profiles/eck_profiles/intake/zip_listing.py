"""A zip whose list of members is kept on disk.

`zipfile.ZipFile` takes a kilobyte of memory for each, and an export may have a million files.
"""

import io
import sqlite3
import struct
import zipfile
from collections.abc import Iterator
from typing import IO, cast

from eck_profiles.formats.files import decompression, zips

_END = struct.Struct("<4s8xLL2x")  # signature; size and offset of the directory
_END_64 = struct.Struct("<4s36xQQ")
_LOCATOR_64 = 20
_LONGEST_COMMENT = 0xFFFF
# signature; flags, method; CRC, packed size, size; lengths of name, extras and comment; offset
_ENTRY = struct.Struct("<4s4xHH4xLLLHHH8xL")
_LOCAL_ENTRY = struct.Struct("<4s22xHH")
_SEE_ZIP64 = 0xFFFFFFFF


class ZipListing:
    """Raises what `zips.DAMAGE` lists. One member can be open at a time."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._members = sqlite3.connect("", check_same_thread=False)
        self._members.execute(
            "CREATE TABLE members (sort_key, name, flags, method, crc, packed, size, start)"
        )
        self._members.executemany("INSERT INTO members VALUES (?,?,?,?,?,?,?,?)", self._directory())
        (self.unpacked_size,) = self._members.execute("SELECT total(size) FROM members").fetchone()

    def close(self) -> None:
        self._members.close()

    def __iter__(self) -> Iterator[zipfile.ZipInfo]:
        """By name, a folder's files together."""
        query = "SELECT * FROM members ORDER BY sort_key, rowid"
        for _, name, *header in self._members.execute(query):
            member = zipfile.ZipInfo(name)
            member.flag_bits, member.compress_type, member.CRC = header[:3]
            member.compress_size, member.file_size, member.header_offset = header[3:]
            yield member

    def open(self, member: zipfile.ZipInfo) -> IO[bytes]:
        return decompression.unzipped(member, self._open_plain)

    def _open_plain(self, member: zipfile.ZipInfo) -> IO[bytes]:
        self._stream.seek(member.header_offset)
        signature, *lengths = _LOCAL_ENTRY.unpack(self._stream.read(_LOCAL_ENTRY.size))
        if signature != b"PK\x03\x04":
            raise zipfile.BadZipFile("it is not where the zip's directory says")
        self._stream.seek(sum(lengths), io.SEEK_CUR)
        return cast(IO[bytes], zipfile.ZipExtFile(self._stream, "r", member))

    def _directory(self) -> Iterator[tuple[object, ...]]:
        stream = self._stream
        end, size, offset = self._end_of_directory()
        shift = end - size - offset  # whatever was put in front of the zip
        stream.seek(end - size)
        while size > 0:
            signature, flags, method, crc, packed, unpacked, *lengths, start = _ENTRY.unpack(
                stream.read(_ENTRY.size)
            )
            if signature != b"PK\x01\x02":
                raise zipfile.BadZipFile("its directory is damaged")
            raw_name, extras, _ = map(stream.read, lengths)
            size -= _ENTRY.size + sum(lengths)
            unpacked, packed, start = _with_zip64(extras, unpacked, packed, start)
            name = raw_name.decode("utf-8" if flags & zips.UTF8_NAME else "cp437")
            sort_key = zips.readable_name(name, flags).replace("/", "\0").encode()
            yield sort_key, name, flags, method, crc, packed, unpacked, start + shift

    def _end_of_directory(self) -> tuple[int, int, int]:
        """Where it ends, its size, and where the zip says that it starts."""
        reach = _END_64.size + _LOCATOR_64 + _END.size + _LONGEST_COMMENT
        first = self._stream.seek(max(0, self._stream.seek(0, io.SEEK_END) - reach))
        tail = self._stream.read()
        at = tail.rfind(b"PK\x05\x06", 0, len(tail) - _END.size + 4)
        if at < 0:
            raise zipfile.BadZipFile("it has no directory")
        at_64 = at - _LOCATOR_64 - _END_64.size
        if at_64 >= 0 and tail.startswith(b"PK\x06\x06", at_64):
            _, size, start = _END_64.unpack_from(tail, at_64)
            return first + at_64, size, start
        _, size, start = _END.unpack_from(tail, at)
        return first + at, size, start


def _with_zip64(extras: bytes, *numbers: int) -> tuple[int, ...]:
    """Sizes and offsets over 32 bits stand, in order, in the ZIP64 extra field (id 1)."""
    while _SEE_ZIP64 in numbers and extras:
        kind, length = struct.unpack_from("<HH", extras)
        if kind == 1:
            wide = list(struct.unpack_from(f"<{numbers.count(_SEE_ZIP64)}Q", extras, 4))
            if max(wide) >> 62:
                raise zipfile.BadZipFile("it names an impossible size")
            return tuple(wide.pop(0) if number == _SEE_ZIP64 else number for number in numbers)
        extras = extras[4 + length :]
    return numbers
