"""An installation in one zip: `manifest.json`, `tables/NAME.jsonl` and `files/…`."""

import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import sqlalchemy as sa

from eck_cli.backup import dump
from eck_shared import clock
from eck_shared.db import Database
from eck_shared.db.tables import processes
from eck_shared.db.upgrades import migrate, revisions_in, upgrade
from eck_shared.disk import force_to_disk, link_or_copy
from eck_shared.errors import BadInputError, ConflictError
from eck_shared.jobs.store import UNFINISHED, find_jobs, jobs, requeue

_FORMAT = 1
_MANIFEST = "manifest.json"
_HELD = ".backup-"


def back_up(database: Database, data: Path, target: Path) -> None:
    """Safe while ECK runs: the tables are one snapshot, and no file that they name is missed."""
    with (
        tempfile.TemporaryDirectory(prefix=_HELD, dir=data) as held,
        tempfile.TemporaryDirectory(prefix=_HELD, dir=target.parent) as beside,
    ):
        unfinished = Path(beside, target.name)
        with zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            # A file is written before its row and removed after it. So link the files both before
            # and after the snapshot begins, and none that it names can be missing.
            _hold_files(data, Path(held))
            with database.read() as connection:
                if not (revisions := revisions_in(connection)):
                    raise BadInputError("no-data", "This database holds no ECK to back up.")
                manifest = {"format": _FORMAT, "made": clock.stamp(clock.now())}
                _hold_files(data, Path(held))
                archive.writestr(_MANIFEST, json.dumps(manifest | {"revisions": revisions}))
                for table in dump.tables_at(revisions):
                    with archive.open(_entry(table), "w", force_zip64=True) as entry:
                        entry.writelines(dump.write_rows(connection, table))
            for path in filter(Path.is_file, Path(held).rglob("*")):
                archive.write(path, Path("files", path.relative_to(held)))
        unfinished.chmod(0o600)  # it holds stored passwords
        force_to_disk(unfinished)
        unfinished.replace(target)


def _entry(table: sa.Table) -> str:
    return f"tables/{table.name}.jsonl"


def _stored_files(data: Path) -> Iterator[Path]:
    """The files in subfolders. A database or backup at the top of the data folder is left out."""
    for top in filter(Path.is_dir, sorted(data.iterdir())):
        if top.name != "processes" and not top.name.startswith("."):
            for folder, _, names in os.walk(top):
                yield from (Path(folder, name) for name in names if _HELD not in folder)


def _hold_files(data: Path, held: Path) -> None:
    for path in _stored_files(data):
        link = held / path.relative_to(data)
        link.parent.mkdir(parents=True, exist_ok=True)
        with suppress(FileNotFoundError):  # its job has just ended
            if link.exists() and link.samefile(path):
                continue
            newer = link.with_name(f"{link.name}{_HELD}")
            link_or_copy(path, newer)
            newer.replace(link)


def restore(database: Database, data: Path, source: Path) -> str:
    """Into an empty database, whole or not at all. Returns when the backup was made."""
    try:
        with zipfile.ZipFile(source) as archive, database.write() as connection:
            if revisions_in(connection):
                message = "The database is in use. Restore into a new one, or a new --data folder."
                raise ConflictError("database-in-use", message)
            manifest = json.loads(archive.read(_MANIFEST))
            if manifest["format"] != _FORMAT:
                raise ConflictError("backup-too-new", "A newer release of ECK made this backup.")
            _restore_files(archive, data)
            upgrade(connection, manifest["revisions"])
            for table in dump.tables_at(manifest["revisions"]):
                with archive.open(_entry(table)) as lines:
                    dump.read_rows(connection, table, lines)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError) as error:
        message = f"{source} is no whole backup of ECK: {error}"
        raise BadInputError("bad-backup", message) from error
    migrate(database, *manifest["revisions"])
    with database.write() as connection:
        connection.execute(processes.delete())
        for job in find_jobs(connection, jobs.c.state.in_(UNFINISHED)):
            requeue(connection, job)  # the record of its finished steps is not backed up
    return str(manifest["made"])


def _restore_files(archive: zipfile.ZipFile, data: Path) -> None:
    for member in archive.infolist():
        if member.filename.startswith("files/"):
            member.filename = member.filename.removeprefix("files/")
            archive.extract(member, data)
