"""What topics share: the input, a way to measure a command, and a row of results."""

import os
import subprocess
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from benchmarks import records


class Row(NamedTuple):
    name: str
    ratio: float
    of: str  # what the ratio is to
    at_most: float | None = None
    detail: str = ""

    def __str__(self) -> str:
        parts = [f"{self.name:<24}{self.ratio:6.1f} × {self.of}"]
        if self.at_most is not None:
            outcome = "met" if self.ratio <= self.at_most else "MISSED"
            parts.append(f"target {self.at_most:.3g}: {outcome}")
        return "; ".join(filter(None, [*parts, self.detail]))


class Cost(NamedTuple):
    cpu: float  # seconds, user and system, with start-up and child processes
    memory: float  # MB at the peak, in the largest process
    output: str


def python(*arguments: object) -> Cost:
    """Run Python in a process of its own."""
    command = [sys.executable, *map(str, arguments)]
    environment = os.environ | {"ECK_OFFLINE": "1"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    # A crash exits with 1 as a rejected record does, but prints no result.
    if process.returncode not in (0, 1) or not output:
        raise subprocess.CalledProcessError(process.returncode, command)
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(usage.ru_utime + usage.ru_stime, peak, output)


def eck(*arguments: object) -> Cost:
    return python("-m", "eck_cli", *arguments)


@dataclass
class Bench:
    count: int
    folder: Path  # for scratch files

    @cached_property
    def lido(self) -> Path:
        """One `lidoWrap` of `count` distinct records."""
        return records.write_lido(self.folder / "lido.xml", self.count)
