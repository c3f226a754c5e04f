"""Opens zips, within limits. Nothing is unpacked to a path that the zip chooses."""

import shutil
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from eck_profiles.findings import Cause
from eck_profiles.intake import causes
from eck_profiles.intake.inputs import Limits, in_words

# What `zipfile` raises on damaged input.
DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, NotImplementedError)

_ENCRYPTED, UTF8_NAME = 0x1, 0x800


def sniff(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08"))


@contextmanager
def on_disk(stream: IO[bytes]) -> Iterator[IO[bytes]]:
    """A copy in which seeking is cheap."""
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
    """Declared sizes can be trusted, since `zipfile` reads no further than they say."""
    if earlier + size > limits.unpacked:
        return f"Unpacked, the input is larger than the limit of {in_words(limits.unpacked)}."
    if size > limits.ratio_from and size > packed * limits.ratio:
        return f"The zip unpacks to {in_words(size)}, more than {limits.ratio} times its size."
    return None


def obstacle(member: zipfile.ZipInfo) -> tuple[Cause, str | None] | None:
    if member.flag_bits & _ENCRYPTED:
        return causes.ENCRYPTED_ZIP, None
    # `zipfile` unpacks the other methods that it knows without any bound on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return causes.BROKEN_ZIP, "It is packed with a method other than deflate."
    return None
