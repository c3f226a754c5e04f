"""A large managed file, in and out through the gateway: 2 GB at the usual count."""

import hashlib
import os
import re
import time
from collections.abc import Iterator
from pathlib import Path

from tests.support.server import Server

from benchmarks.harness import Bench, Row

_BYTES_PER_COUNT = 100_000
_METS = """<mets xmlns="http://www.loc.gov/METS/" xmlns:xlink="http://www.w3.org/1999/xlink">
<fileSec><fileGrp><file ID="f1" CHECKSUM="{}"><FLocat xlink:href="{}"/></file></fileGrp></fileSec>
</mets>"""


def rows(bench: Bench) -> Iterator[Row]:
    folder = bench.empty_folder()
    folder.mkdir()
    with bench.server(connector_folders=folder) as server:
        _in_and_out(server, folder / "tenth", bench.count // 10)
        before = _peak_memory(server)
        going_in, coming_out = _in_and_out(server, folder / "whole", bench.count)
        after, size = _peak_memory(server), bench.count * _BYTES_PER_COUNT
    detail = f"{after:.0f} MB for {size / 1e9:g} GB; in {going_in:.1f} s, out {coming_out:.1f} s"
    yield Row("peak memory", after / before, "that for a tenth", 1.1, detail)


def _in_and_out(server: Server, path: Path, count: int) -> tuple[float, float]:
    """The seconds that each way takes."""
    sent, received = hashlib.sha256(), hashlib.sha256()
    with path.open("wb") as file:
        for _ in range(count):
            sent.update(block := os.urandom(_BYTES_PER_COUNT))
            file.write(block)
    started = time.perf_counter()
    ingested = server.post("/connector/entity", data=_METS.format(sent.hexdigest(), path.as_uri()))
    ingested.raise_for_status()
    stored = time.perf_counter()
    with server.get(f"/connector/file/{ingested.text}/rep-f1/f1", stream=True) as answer:
        for block in answer.iter_content(1 << 20):
            received.update(block)
    ended = time.perf_counter()
    path.unlink()
    if received.digest() != sent.digest():
        raise RuntimeError("The file came out changed.")
    return stored - started, ended - stored


def _peak_memory(server: Server) -> float:
    """In MB, of the process that is both gateway and Connector. It needs Linux."""
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024
