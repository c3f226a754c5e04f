"""What topics share: the input, a way to measure a command, and a row of results."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from tests.support.server import Server

from benchmarks import records


class Row(NamedTuple):
    name: str
    ratio: float
    of: str  # what the ratio is to
    at_most: float | None = None
    detail: str = ""
    at_least: float | None = None

    def __str__(self) -> str:
        parts = [f"{self.name:<24}{self.ratio:6.2f} × {self.of}"]
        if self.at_most is not None:
            outcome = "met" if self.ratio <= self.at_most else "MISSED"
            parts.append(f"target {self.at_most:.3g}: {outcome}")
        if self.at_least is not None:
            outcome = "met" if self.ratio >= self.at_least else "MISSED"
            parts.append(f"target at least {self.at_least:.3g}: {outcome}")
        return "; ".join(filter(None, [*parts, self.detail]))


class Cost(NamedTuple):
    cpu: float  # seconds, user and system, with start-up and child processes
    memory: float  # MB at the peak, in the largest process
    output: str
    wall: float  # seconds


# A process inherits its parent's peak memory, so a small one stands between.
_LAUNCHER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(f"\\n{os.waitstatus_to_exitcode(status)} {usage.ru_utime + usage.ru_stime} {usage.ru_maxrss}")
"""


def python(*arguments: object) -> Cost:
    """Run Python in a process of its own."""
    command = [sys.executable, *map(str, arguments)]
    started = time.perf_counter()
    printed = subprocess.check_output(
        [sys.executable, "-c", _LAUNCHER, *command],
        text=True,
        env=os.environ | {"ECK_OFFLINE": "1"},
    )
    output, _, usage = printed.rstrip().rpartition("\n")
    status, cpu, peak = usage.split()
    # A crash exits with 1 as a rejected record does, but prints no result.
    if status not in ("0", "1") or not output:
        raise subprocess.CalledProcessError(int(status), command)
    memory = int(peak) / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(float(cpu), memory, output, time.perf_counter() - started)


def eck(*arguments: object) -> Cost:
    return python("-m", "eck_cli", *arguments)


_PARSE = """
import sys
from lxml import etree
for _, record in etree.iterparse(sys.argv[1], tag="{*}lido"):
    record.clear()
    while record.getprevious() is not None:
        del record.getparent()[0]
print("parsed")
"""


def parsing(lido: Path) -> Cost:
    """The yardstick: lxml merely parses the file."""
    return python("-c", _PARSE, lido)


@dataclass
class Bench:
    count: int
    rounds: int
    folder: Path  # for scratch files

    def cheapest(self, *runs: Callable[[], Cost]) -> list[Cost]:
        """Each run's lowest cost over the rounds. They take turns, as a machine's speed drifts."""
        rounds = [[run() for run in runs] for _ in range(self.rounds)]
        return [min(costs) for costs in zip(*rounds, strict=True)]

    @contextmanager
    def server(self, **settings: object) -> Iterator[Server]:
        """An `eck serve` with no data, which is removed afterwards."""
        with tempfile.TemporaryDirectory(dir=self.folder) as folder:
            server = Server(Path(folder), offline=1, **settings)
            try:
                yield server.start()
            finally:
                server.stop()

    def empty_folder(self) -> Path:
        path = self.folder / "out"
        shutil.rmtree(path, ignore_errors=True)
        return path

    @cached_property
    def lido(self) -> Path:
        """One `lidoWrap` of `count` distinct records."""
        return records.write_lido(self.folder / "lido.xml", self.count)

    @cached_property
    def small_lido(self) -> Path:
        return records.write_lido(self.folder / "tenth.xml", self.count // 10)

    @cached_property
    def zipped_lido(self) -> Path:
        path = self.folder / "lido.zip"
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(self.lido, self.lido.name)
        return path

    @cached_property
    def parse_seconds(self) -> float:
        return self.cheapest(lambda: parsing(self.lido))[0].cpu
