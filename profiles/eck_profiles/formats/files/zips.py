"""Opens zips, within limits. Nothing is unpacked to a path that the zip chooses."""

import shutil
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from eck_profiles.formats.files import causes, decompression
from eck_profiles.formats.files.inputs import Limits, in_words, unreadable
from eck_profiles.model import SourceRecord
from eck_profiles.model.findings import Cause

# What unpacking raises on damaged input.
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error, EOFError, NotImplementedError),
    decompression.TooLargeError,
)

_ENCRYPTED, UTF8_NAME = 0x1, 0x800
_READ = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, *decompression.METHODS)
_NOT_READ = {93: "Zstandard", 95: "XZ", 96: "WinZip's JPEG method", 98: "PPMd"}


class Archive(zipfile.ZipFile):
    """Reads every member that has no `obstacle`, in bounded memory."""

    def open(self, name: str | zipfile.ZipInfo) -> IO[bytes]:  # type: ignore[override]
        member = self.getinfo(name) if isinstance(name, str) else name
        return decompression.unzipped(member, super().open)


def sniff(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08"))


@contextmanager
def random_access(stream: IO[bytes]) -> Iterator[IO[bytes]]:
    """The stream, or a copy on disk if it is a pipe or would be unpacked again at each seek."""
    if not isinstance(stream, (zipfile.ZipExtFile, decompression.Unpacked)) and stream.seekable():
        yield stream
        return
    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(stream, copy)
        copy.seek(0)
        yield copy


def name_of(member: zipfile.ZipInfo) -> str:
    return readable_name(member.filename, member.flag_bits)


def readable_name(listed: str, flags: int) -> str:
    name = listed.replace("\\", "/")
    if flags & UTF8_NAME:
        return name
    try:
        return name.encode("cp437").decode()  # macOS writes UTF-8 without saying so
    except UnicodeError:
        return name


def past_limit(size: int, packed: int, earlier: int, limits: Limits) -> str | None:
    """Declared sizes can be trusted, since no member is read further than they say."""
    if earlier + size > limits.unpacked:
        return f"Unpacked, the input is larger than the limit of {in_words(limits.unpacked)}."
    if size > limits.ratio_from and size > packed * limits.ratio:
        return f"It unpacks to {in_words(size)}, more than {limits.ratio} times its size."
    return None


def obstacle(member: zipfile.ZipInfo) -> tuple[Cause, str] | None:
    """Why the member cannot be unpacked, if it cannot."""
    if member.flag_bits & _ENCRYPTED:
        return causes.ENCRYPTED_ZIP, causes.ENCRYPTED_ZIP.explanation
    if member.compress_type not in _READ:
        method = _NOT_READ.get(member.compress_type, f"method {member.compress_type}")
        return causes.BROKEN_ZIP, f"It is packed with {method}, which ECK does not unpack."
    return None


def until_damage(
    records: Iterator[SourceRecord], name: str, subject: str
) -> Iterator[SourceRecord]:
    line = 1
    try:
        for record in records:
            line = record.line
            yield record
    except decompression.TooLargeError as error:
        yield unreadable(name, causes.OVER_LIMIT, str(error), line)
    except (*DAMAGE, ValueError, OSError) as error:
        detail = f"{subject} is damaged ({str(error) or 'it stops short'})."
        yield unreadable(name, causes.BROKEN_ZIP, detail, line)
