"""Where `eck convert` puts records: a file each, in a folder or a zip."""

import os
import re
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from hashlib import blake2b
from pathlib import Path
from typing import IO

from eck_shared.scratch import ScratchMap

_LONGEST_STEM = 120
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class FileNames:
    """Names that resemble the ids, are safe on any system, and differ in more than case."""

    def __init__(self) -> None:
        self._taken: ScratchMap[bool] = ScratchMap()

    def new(self, key: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9._-]+", "_", key)[-_LONGEST_STEM:].lstrip("._-") or "record"
        if _WINDOWS_DEVICE.match(stem):
            stem = f"_{stem}"
        name = stem
        while self._taken.claim(name.lower(), True):
            name = f"{stem}-{blake2b((name + key).encode(), digest_size=4).hexdigest()}"
        return f"{name}.xml"


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete."""
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f"~${os.getpid()}-{path.name}")  # intake passes over such names
    try:
        with unfinished.open("wb") as file:
            yield file
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


@contextmanager
def saving_to(out: Path) -> Iterator[Callable[[str, bytes], object]]:
    """A function that saves data under a name."""
    if out.suffix.lower() != ".zip" or out.is_dir():
        out.mkdir(parents=True, exist_ok=True)
        yield lambda name, data: (out / name).write_bytes(data)
        return
    with replacing(out) as file, zipfile.ZipFile(file, "w") as archive:
        now = time.localtime()[:6]

        def save(name: str, data: bytes) -> None:
            member = zipfile.ZipInfo(name, now)
            member.external_attr = 0o100644 << 16  # else only the owner could read it unpacked
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)

        yield save
