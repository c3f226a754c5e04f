"""Which processes of an installation are alive. Each keeps a row of `processes` fresh."""

import fcntl
import logging
import secrets
import socket
import threading
import time
from collections.abc import Callable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Self

import sqlalchemy as sa

from eck_shared.db.database import Database, Row, database_time, save_rows
from eck_shared.db.tables import processes
from eck_shared.settings import Settings

log = logging.getLogger("eck.presence")

HOST = socket.gethostname()
_BEATS_PER_LEASE = 6


def live_processes(connection: sa.Connection, settings: Settings) -> list[Row]:
    """The processes with a recent heartbeat, less those on this machine that have ended."""
    since = database_time(connection) - timedelta(seconds=settings.takeover_seconds)
    rows = connection.execute(sa.select(processes).where(processes.c.seen > since))
    return [row for row in rows if not _has_ended(settings, row)]


def _lock_file(settings: Settings, process_id: str) -> Path:
    return settings.data / "processes" / process_id


def _has_ended(settings: Settings, process: Row) -> bool:
    """A live process holds a file lock, so one on this machine is known to be dead at once."""
    if process.host != HOST:
        return False
    try:
        with _lock_file(settings, process.id).open() as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


class Heartbeat:
    """Keeps this process's row fresh, for as long as the `with` block lasts."""

    def __init__(
        self, settings: Settings, database: Database, addresses: Mapping[str, str], works: bool
    ) -> None:
        self.id = secrets.token_hex(8)
        self.after_each_beat: Callable[[], None] = lambda: None
        self._settings, self._database = settings, database
        self._row = {"id": self.id, "host": HOST, "addresses": dict(addresses), "works": works}
        self._leaving = threading.Event()
        self._beating = threading.Thread(target=self._keep_beating, name="presence", daemon=True)
        self._last_beat = self._beating_since = time.monotonic()

    def __enter__(self) -> Self:
        path = _lock_file(self._settings, self.id)
        path.parent.mkdir(exist_ok=True)
        self._lock = path.open("w")
        fcntl.flock(self._lock, fcntl.LOCK_EX)
        self._beat()
        self._beating.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._leaving.set()
        self._beating.join(5)
        try:
            self._forget([self.id])
        except sa.exc.SQLAlchemyError as error:
            log.warning("the others will notice only later that this process ended: %s", error)
        self._lock.close()

    def remove_dead(self) -> set[str]:
        """Delete the rows of dead processes. Returns the ids of the live ones."""
        # After a database outage every heartbeat is stale, so the others get time to renew theirs.
        in_grace_period = time.monotonic() - self._beating_since < self._settings.takeover_seconds
        with self._database.read() as connection:
            known = connection.execute(sa.select(processes)).all()
            alive = {row.id for row in live_processes(connection, self._settings)} | {self.id}
        if in_grace_period:
            alive |= {row.id for row in known if not _has_ended(self._settings, row)}
        if dead := [row.id for row in known if row.id not in alive]:
            self._forget(dead)
        return alive

    def _forget(self, ids: list[str]) -> None:
        with self._database.write() as connection:
            connection.execute(processes.delete().where(processes.c.id.in_(ids)))
        for process_id in ids:
            _lock_file(self._settings, process_id).unlink(missing_ok=True)

    def _beat(self) -> None:
        with self._database.write() as connection:
            save_rows(connection, processes, self._row | {"seen": database_time(connection)})
        now = time.monotonic()
        if now - self._last_beat > self._settings.takeover_seconds / 2:
            self._beating_since = now
        self._last_beat = now

    def _keep_beating(self) -> None:
        while not self._leaving.wait(self._settings.takeover_seconds / _BEATS_PER_LEASE):
            try:
                self._beat()
                self.after_each_beat()
            except Exception as error:  # the database may be back by the next beat
                log.warning("cannot keep in touch with the other processes: %s", error)
