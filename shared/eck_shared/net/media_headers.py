"""The type and pixel size of a file, from as few of its bytes as will do."""

import io
import re
import struct
import warnings
from typing import IO, cast

from PIL import Image

_IMAGE_FORMATS = ("JPEG", "PNG", "GIF", "TIFF", "JPEG2000", "BMP", "AVIF")
_SIGNATURES = tuple(
    (re.compile(pattern, re.DOTALL), mime_type)
    for pattern, mime_type in (
        (rb"\xff\xd8\xff", "image/jpeg"),
        (rb"\x89PNG", "image/png"),
        (rb"GIF8[79]a", "image/gif"),
        (rb"II[*+]\0|MM\0[*+]", "image/tiff"),
        (rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51", "image/jp2"),
        (rb"BM....\0\0\0\0", "image/bmp"),
        (rb"RIFF....WEBP", "image/webp"),
        (rb"....ftypavi[fs]", "image/avif"),
        (rb"%PDF-", "application/pdf"),
        (rb"RIFF....WAVE", "audio/x-wav"),
        (rb"ID3[\x02-\x04]|\xff[\xfb\xfa\xf3\xf2]", "audio/mpeg"),
        (rb"fLaC", "audio/x-flac"),
        (rb"....ftypM4A ", "audio/mp4"),
        (rb"RIFF....AVI ", "video/x-msvideo"),
        (rb"glTF", "model/gltf-binary"),
        (rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype html|html|head|body)", "text/html"),
    )
)
# These hold sound or video alike, so a server that says which is believed.
_CONTAINERS = (
    (re.compile(rb"....ftyp(iso|mp4|avc1|M4V |qt  )", re.DOTALL), "video/mp4"),
    (re.compile(rb"\x1a\x45\xdf\xa3"), "video/webm"),
    (re.compile(rb"OggS"), "audio/ogg"),
)


class MissingBytesError(Exception):
    def __init__(self, offset: int) -> None:
        self.offset = offset


class PartialFile(io.RawIOBase):
    """A file of which some pieces are known. Reading elsewhere raises `MissingBytesError`."""

    def __init__(self) -> None:
        self.pieces: dict[int, bytes] = {}
        self.size: int | None = None
        self._position = 0

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self.size or 0)[whence]
        return self._position

    def read(self, size: int = -1) -> bytes:
        end = self._position + size if size >= 0 else 1 << 62
        end = end if self.size is None else min(end, self.size)
        parts = []
        while self._position < end:
            parts.append(self._piece_here(end - self._position))
            self._position += len(parts[-1])
        return b"".join(parts)

    def _piece_here(self, most: int) -> bytes:
        for start, piece in self.pieces.items():
            if 0 <= (offset := self._position - start) < len(piece):
                return piece[offset : offset + most]
        raise MissingBytesError(self._position)


def mime_type(head: bytes, declared: str | None) -> str:
    """The content outranks what the server declares, as it does for Europeana."""
    declared = (declared or "").partition(";")[0].strip().lower()
    signatures = _SIGNATURES + (() if declared.startswith(("audio/", "video/")) else _CONTAINERS)
    by_content = next((found for pattern, found in signatures if pattern.match(head)), None)
    return by_content or declared or "application/octet-stream"


def pixel_size(file: PartialFile) -> tuple[int, int] | None:
    """Width and height. Raises `MissingBytesError` if more of the file would tell."""
    head = file.pieces[0][:30]
    if head[8:12] == b"WEBP":
        return _webp_size(head)
    Image.init()
    for name in filter(Image.OPEN.__contains__, _IMAGE_FORMATS):
        # Not `Image.open`: it refuses large scans, though no pixel is decoded here.
        factory, accepts = Image.OPEN[name]
        if accepts and accepts(head) is True:
            file.seek(0)
            try:
                with warnings.catch_warnings(action="ignore"):
                    return factory(cast(IO[bytes], file), "").size
            except MissingBytesError:
                raise
            except Exception:  # Pillow raises all sorts on a damaged header
                return None
    return None


def _webp_size(head: bytes) -> tuple[int, int] | None:
    """Pillow would want the whole file."""
    if len(head) < 30:
        return None
    if head[12:16] == b"VP8 ":
        width, height = struct.unpack("<HH", head[26:30])
        return width & 0x3FFF, height & 0x3FFF
    if head[12:16] == b"VP8L":
        bits = int.from_bytes(head[21:25], "little")
        return (bits & 0x3FFF) + 1, (bits >> 14 & 0x3FFF) + 1
    return int.from_bytes(head[24:27], "little") + 1, int.from_bytes(head[27:30], "little") + 1
