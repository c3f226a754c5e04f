"""A museum's ECK on PostgreSQL with a worker, an aggregator's on SQLite, and ways to hurt them."""

import errno
import subprocess
import time
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from support.postgres import Postgres, throw_away_postgres
from support.server import Server, Worker


@dataclass
class Installation:
    museum: Server
    worker: Worker
    aggregator: Server
    postgres: Postgres
    small_disk: Path | None  # holds both data folders, where one may be mounted

    @property
    def faults(self):
        """Each takes the seconds for which it lasts."""
        faults = {
            "kill the server": lambda seconds: _kill(seconds, self.museum),
            "kill the worker": lambda seconds: _kill(seconds, self.worker),
            "kill both": lambda seconds: _kill(seconds, self.museum, self.worker),
            "kill the aggregator": lambda seconds: _kill(seconds, self.aggregator),
            "restart PostgreSQL": self._restart_postgres,
        }
        return faults | ({"fill the disk": self._fill_disk} if self.small_disk else {})

    def _restart_postgres(self, seconds):
        self.postgres.stop()
        time.sleep(seconds)
        self.postgres.start()

    def _fill_disk(self, seconds):
        ballast, until = self.small_disk / "ballast", time.monotonic() + 1 + seconds
        with ballast.open("wb", buffering=0) as file:
            while time.monotonic() < until:  # whatever is freed meanwhile is taken too
                try:
                    file.write(bytes(1 << 20))
                except OSError as error:
                    if error.errno != errno.ENOSPC:
                        raise
                    time.sleep(0.005)
        ballast.unlink()


def _kill(seconds, *processes):
    for each in processes:
        each.stop(kill=True)
        with (each.folder / "earlier-logs").open("a") as logs:
            logs.write(each.log)
    time.sleep(seconds)
    for each in processes:
        each.start()


@contextmanager
def _small_disk(folder):
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=600m", "eck", folder]
    if subprocess.run(mount, capture_output=True, check=False).returncode:
        print("No small disk can be mounted here, so none is filled.")
        yield None
        return
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def installation(folder):
    with ExitStack() as stack:
        postgres = stack.enter_context(throw_away_postgres())
        disk = folder / "disk"
        small_disk = stack.enter_context(_small_disk(disk))
        both = {"workers": 1, "takeover_seconds": 4, "allow_hosts": "127.0.0.1", "peers_pause": 0.2}
        own = both | {"data": disk / "museum", "database": postgres.url, "oai_page_size": 100}
        processes = (
            Server(folder / "museum", **own),
            Worker(folder / "worker", **own),
            Server(folder / "aggregator", **both, data=disk / "aggregator", database=""),
        )
        for each in processes:
            stack.callback(each.stop, kill=True)
            each.start()
        yield Installation(*processes, postgres, small_disk)
