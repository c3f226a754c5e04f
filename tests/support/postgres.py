"""Runs a command beside a throw-away PostgreSQL server, whose URL it finds in ECK_TEST_POSTGRES."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path


class Postgres:
    def __init__(self, folder):
        debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        initdb = shutil.which("initdb") or (debian and debian[-1])
        if not initdb:
            sys.exit("PostgreSQL is not installed. On Debian: apt-get install postgresql")
        self._programs, self._folder = Path(initdb).resolve().parent, folder
        self._user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        if self._user:
            shutil.chown(folder, self._user)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self._port = probe.getsockname()[1]
        self.url = f"postgresql://eck@127.0.0.1:{self._port}/postgres"
        self._run("initdb", "-U", "eck", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")

    def start(self):
        settings = f"-h 127.0.0.1 -p {self._port} -k {self._folder} -N 400 -F"
        self._run("pg_ctl", "-w", "-l", self._folder / "log", "-o", settings, "start")

    def stop(self):
        self._run("pg_ctl", "-w", "-m", "immediate", "stop")

    def _run(self, program, *arguments):
        command = [self._programs / program, "-D", self._folder / "data", *arguments]
        subprocess.run(
            command, user=self._user, cwd=self._folder, check=True, stdout=subprocess.DEVNULL
        )


@contextmanager
def throw_away_postgres():
    with tempfile.TemporaryDirectory() as folder:
        server = Postgres(Path(folder))
        server.start()
        try:
            yield server
        finally:
            server.stop()


if __name__ == "__main__":
    with throw_away_postgres() as postgres:
        status = subprocess.call(sys.argv[1:], env=os.environ | {"ECK_TEST_POSTGRES": postgres.url})
    sys.exit(status)
