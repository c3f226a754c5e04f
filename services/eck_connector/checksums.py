"""The checksums that METS names, computed while a file streams by."""

import hashlib
import re
import zlib

from eck_connector.model import File, InvalidError

SHA_256 = "SHA-256"
_HASHES = {"MD5": 32, "SHA-1": 40, SHA_256: 64, "SHA-384": 96, "SHA-512": 128}  # with hex digits
_SUMS = {"CRC32": zlib.crc32, "Adler-32": zlib.adler32}
_NOT_COMPUTED = ("HAVAL", "MNP", "TIGER", "WHIRLPOOL")


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).lower()


def checksum_type(file_id: str, checksum: str, stated: str | None) -> str:
    """As METS spells it. If none is stated, the checksum's length tells."""
    for name in (*_HASHES, *_SUMS, *_NOT_COMPUTED):
        if _plain(name) == _plain(stated) if stated else _HASHES.get(name) == len(checksum):
            return name
    message = f"The checksum of {file_id} needs a CHECKSUMTYPE of {', '.join([*_HASHES, *_SUMS])}."
    raise InvalidError("bad-checksum", message)


class Verifier:
    """Give it every block, then ask for `sha256`."""

    def __init__(self, file: File) -> None:
        kind = file.checksum_type or SHA_256
        if kind in _NOT_COMPUTED:
            message = f"The {kind} checksum of {file.id} cannot be verified. Give a SHA-256."
            raise InvalidError("bad-checksum", message)
        self._file, self._kind, self.size = file, kind, 0
        names = {SHA_256, kind} - set(_SUMS)
        self._hashes = {name: hashlib.new(_plain(name), usedforsecurity=False) for name in names}
        self._sum = _SUMS[kind](b"") if kind in _SUMS else 0

    def update(self, block: bytes) -> None:
        self.size += len(block)
        for digest in self._hashes.values():
            digest.update(block)
        if self._kind in _SUMS:
            self._sum = _SUMS[self._kind](block, self._sum)

    def sha256(self) -> str:
        """Raises unless the bytes are those that the METS describes."""
        file = self._file
        if file.size is not None and file.size != self.size:
            message = f"The file {file.id} has {self.size:,} bytes, but its SIZE is {file.size:,}."
            raise InvalidError("wrong-size", message)
        found = f"{self._sum:08x}" if self._kind in _SUMS else self._hashes[self._kind].hexdigest()
        if file.checksum and file.checksum.lower().zfill(len(found)) != found:
            message = f"The {self._kind} checksum of {file.id} is {found}, not {file.checksum}."
            raise InvalidError("wrong-checksum", message)
        return self._hashes[SHA_256].hexdigest()
