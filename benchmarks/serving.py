"""Timed work against a running ECK."""

import re
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import requests
from tests.support.server import Server

from benchmarks import records
from eck_client import Client

PROVIDER, SET = "museum", "objects"
_TOKEN = re.compile(rb"<resumptionToken[^>]*>([^<]+)<")


class Harvest(NamedTuple):
    seconds: float
    records: int
    datestamps: set[bytes]
    first_and_last: tuple[dict[str, str], dict[str, str]]  # the arguments for two full pages


def publish(server: Server, upload: Path, set_code: str = SET) -> float:
    """The seconds from the first byte sent until the commit has ended."""
    started = time.perf_counter()
    with Client(server.url) as client:
        jobs = client.supply(PROVIDER, set_code, [upload], options=records.SET_OPTIONS, commit=True)
        client.wait(jobs)
    return time.perf_counter() - started


@contextmanager
def publishing(server: Server, upload: Path, set_code: str) -> Iterator[Future[float]]:
    with ThreadPoolExecutor(1) as background:
        yield (future := background.submit(publish, server, upload, set_code))
        future.result()


def harvest(server: Server) -> Harvest:
    """With gzip, which harvesters' HTTP libraries ask for. Pages are scanned, not parsed."""
    first = {"verb": "ListRecords", "metadataPrefix": "edm", "set": SET}
    asked, last, count, datestamps = first, first, 0, set[bytes]()
    started = time.perf_counter()
    with requests.Session() as session:
        while True:
            page = session.get(f"{server.url}/oai/{PROVIDER}", params=asked).content
            found = re.findall(rb"<datestamp>([^<]+)", page)
            count, datestamps = count + len(found), datestamps | set(found)
            if not (token := _TOKEN.search(page[-2000:])):
                return Harvest(time.perf_counter() - started, count, datestamps, (first, last))
            last, asked = asked, {"verb": "ListRecords", "resumptionToken": token[1].decode()}


def page_seconds(server: Server, arguments: dict[str, str]) -> float:
    def once() -> float:
        started = time.perf_counter()
        server.get(f"/oai/{PROVIDER}", params=arguments).raise_for_status()
        return time.perf_counter() - started

    return min(once() for _ in range(10))


def size_of(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
