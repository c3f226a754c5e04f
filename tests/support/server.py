"""A real `eck serve` in a process of its own."""

import os
import re
import secrets
import subprocess
import sys
import time

import psycopg
import requests

from eck_client import Client


def eventually(probe, seconds=90):
    """The first true answer of `probe()`."""
    deadline = time.monotonic() + seconds
    while not (answer := probe()):
        assert time.monotonic() < deadline, f"{probe} never came true"
        time.sleep(0.05)
    return answer


def new_database():
    """A PostgreSQL URL under `make test-postgres`; otherwise nothing, which means SQLite."""
    if not (server := os.environ.get("ECK_TEST_POSTGRES")):
        return ""
    name = f"eck_{secrets.token_hex(6)}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{server.rpartition('/')[0]}/{name}"


class Server:
    """Keyword arguments are settings: `oai_page_size=3` becomes ECK_OAI_PAGE_SIZE."""

    command = (sys.executable, "-m", "eck_cli")

    def __init__(self, folder, *arguments, **settings):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.arguments = folder, arguments
        self.settings = {"data": folder / "data", "workers": 2, "port": 0} | settings
        if "database" not in settings:
            self.settings["database"] = new_database()
        self.process = self.url = self.client = None

    @property
    def environment(self):
        own = {f"ECK_{name.upper()}": str(value) for name, value in self.settings.items()}
        return os.environ | own | {"ECK_URL": self.url or ""}

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def start(self):
        """After a stop, it comes back on the same port."""
        address = self._run_until("serve", r"is at (http://\S+:(\d+))\n")
        self.url, self.settings["port"] = address.groups()
        self.client = Client(self.url, self.settings.get("key"), retries=0)
        return self

    def _run_until(self, subcommand, pattern):
        with (self.folder / "log").open("w") as log:
            self.process = subprocess.Popen(
                [*self.command, subcommand, *self.arguments],
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
            )

        def said():
            assert self.process.poll() is None, self.log
            return re.search(pattern, self.log)

        return eventually(said)

    def stop(self, kill=False):
        if self.client:
            self.client.close()
        if self.process and self.process.poll() is None:
            self.process.kill() if kill else self.process.terminate()
            self.process.wait(60)

    def request(self, method, path, **arguments):
        return requests.request(method, self.url + path, timeout=120, **arguments)

    def get(self, path, **arguments):
        return self.request("GET", path, **arguments)

    def post(self, path, **arguments):
        return self.request("POST", path, **arguments)

    def supply(self, provider, set_code, *files, **arguments):
        """Change a set and wait. Returns the report of the first job."""
        jobs = self.client.supply(provider, set_code, files, **arguments)
        return [self.client.wait(job, timeout=180) for job in jobs][0]["report"]  # noqa: RUF015

    def eck(self, *arguments, **keywords):
        """Run the `eck` command against this server."""
        return subprocess.run(
            [*self.command, *map(str, arguments)],
            **{"env": self.environment, "cwd": self.folder, "input": ""} | keywords,
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )


class Worker(Server):
    def start(self):
        self._run_until("worker", "is ready")
        return self
