"""Managed content, under its SHA-256, in a folder or wherever else fsspec can write.

A file is written before the row that names it. Meanwhile the ingest holds a claim on it, so that
another ingest of the same bytes does not delete the file when it fails.
"""

import errno
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import IO, Any

import sqlalchemy as sa

from eck_connector.options import Options
from eck_connector.store.tables import claims, contents, holdings
from eck_shared import clock
from eck_shared.db import Database, save_rows, upsert
from eck_shared.disk import force_to_disk
from eck_shared.errors import EckError, UpstreamError
from eck_shared.jobs import Runtime
from eck_shared.jobs.outages import is_outage

BLOCK = 1 << 20
_REMOTE_BLOCK = 8 << 20
ABANDONED_AFTER = timedelta(days=2)


class ContentStore:
    def __init__(self, runtime: Runtime) -> None:
        self._options = Options.of(runtime.settings)
        self._database: Database = runtime.database

    @cached_property
    def _location(self) -> tuple[Any, str]:
        from fsspec.core import url_to_fs  # most starts of ECK never need it

        try:
            system, root = url_to_fs(self._options.store, **self._options.store_options)
        except (ImportError, ValueError) as error:
            message = f"connector.store cannot be used: {error}. For S3, install eck-gateway[s3]."
            raise EckError("bad-setting", message) from error
        return system, root.rstrip("/")

    def _path(self, sha256: str) -> str:
        return f"{self._location[1]}/{sha256[:2]}/{sha256}"

    def open(self, sha256: str, size: int | None) -> IO[bytes]:
        """The stream can seek."""
        system, path = self._location[0], self._path(sha256)
        with _as_store_errors():
            system.invalidate_cache(path)
            if not system.isfile(path):
                raise EckError("file-lost", "The file is missing from the store.")
            if (found := system.size(path)) != size:
                message = f"The stored file has {found:,} bytes instead of {size:,}."
                raise EckError("file-damaged", message)
            stream: IO[bytes] = system.open(path, "rb", block_size=_REMOTE_BLOCK)
            return stream

    def add(self, ingest: str, staged: Mapping[str, Path]) -> None:
        """Overwrites any stored copy, which repairs a damaged one. Call `release` afterwards."""
        for sha256, source in staged.items():
            with self._database.write() as connection:
                _lock(connection, sha256)
                claim = {"sha256": sha256, "ingest": ingest, "made": clock.now()}
                connection.execute(upsert(connection, claims).on_conflict_do_nothing(), claim)
            system, path = self._location[0], self._path(sha256)
            with _as_store_errors():
                if "file" in system.protocol:
                    _move_durably(source, Path(path))
                else:
                    system.put_file(str(source), path, chunksize=_part_size(source))

    def release(self, ingest: str) -> None:
        """End an ingest's claims, and delete the content that no version or other claim needs."""
        abandoned = claims.c.made < clock.now() - ABANDONED_AFTER  # by a process that died
        ended = (claims.c.ingest == ingest) | abandoned
        query = sa.select(claims.c.sha256, claims.c.ingest)
        for sha256, owner in self._database.rows(query.where(ended)):
            with self._database.write() as connection:
                _lock(connection, sha256)
                connection.execute(claims.delete().filter_by(sha256=sha256, ingest=owner))
                needed = (sa.exists().where(t.c.sha256 == sha256) for t in (claims, holdings))
                if not connection.scalar(sa.select(sa.or_(*needed))):
                    with _as_store_errors(), suppress(FileNotFoundError):
                        self._location[0].rm_file(self._path(sha256))
                    connection.execute(contents.delete().filter_by(sha256=sha256))


def _lock(connection: sa.Connection, sha256: str) -> None:
    save_rows(connection, contents, {"sha256": sha256})


def _part_size(source: Path) -> int:
    """S3 takes 10,000 parts, and each is held in memory."""
    return max(_REMOTE_BLOCK, source.stat().st_size // 9000)


def _move_durably(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    beside = target.with_name(f".{secrets.token_hex(8)}")
    try:
        try:
            force_to_disk(source)
            source.replace(target)
        except OSError as error:
            if error.errno != errno.EXDEV:
                raise
            force_to_disk(shutil.copyfile(source, beside))
            beside.replace(target)
    finally:
        beside.unlink(missing_ok=True)
    force_to_disk(*target.parents[:2])


@contextmanager
def _as_store_errors() -> Iterator[None]:
    """Each of fsspec's back ends has exceptions of its own."""
    try:
        yield
    except Exception as error:
        if isinstance(error, EckError) or is_outage(error):
            raise
        message = f"The file store cannot be used ({type(error).__name__}). Tell the operator."
        raise UpstreamError("store-down", message) from error
