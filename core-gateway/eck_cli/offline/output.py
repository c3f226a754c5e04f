"""Where `eck convert` puts records: a file each, in a folder or a zip."""

import os
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO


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


def _write(folder: str, name: str, data: bytes) -> None:
    with open(f"{folder}/{name}", "wb") as file:  # noqa: PTH123  (a Path each costs 2%)
        file.write(data)


@contextmanager
def saving_to(out: Path) -> Iterator[Callable[[str, bytes], object]]:
    """A function that saves data under a name."""
    if out.suffix.lower() != ".zip" or out.is_dir():
        out.mkdir(parents=True, exist_ok=True)
        yield partial(_write, str(out))
        return
    with replacing(out) as file, zipfile.ZipFile(file, "w") as archive:
        now = time.localtime()[:6]

        def save(name: str, data: bytes) -> None:
            member = zipfile.ZipInfo(name, now)
            member.external_attr = 0o100644 << 16  # else only the owner could read it unpacked
            archive.writestr(member, data, zipfile.ZIP_DEFLATED, compresslevel=1)

        yield save
