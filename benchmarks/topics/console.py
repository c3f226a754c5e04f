"""The console's report and the last page of its record list, for a large set and a small one."""

import time
from collections.abc import Iterator
from pathlib import Path

from tests.support.server import Server

from benchmarks import records, serving
from benchmarks.harness import Bench, Row

_PAGES = {"report": "", "last page of records": "/records?before=0"}
_ROUNDS = 20


def rows(bench: Bench) -> Iterator[Row]:
    sizes = bench.count * 10, max(bench.count // 10, 1)
    # A server each, so that the small set is not measured in the large one's database.
    with bench.server() as large, bench.server() as small:
        for server, size in zip((large, small), sizes, strict=True):
            options = records.SET_OPTIONS | {"data_provider": "Example Museum"}
            sheet = _write_sheet(bench.folder / "objects.csv", size)
            server.client.wait(
                server.client.supply(serving.PROVIDER, serving.SET, [sheet], options=options)
            )
        for name, page in _PAGES.items():
            rounds = [(_seconds(large, page), _seconds(small, page)) for _ in range(_ROUNDS)]
            slow, quick = map(min, zip(*rounds, strict=True))
            detail = f"{slow * 1000:.0f} ms for {sizes[0]:,} records against {quick * 1000:.0f} ms"
            yield Row(name, slow / quick, f"that for {sizes[1]:,} records", 2, detail)


def _write_sheet(path: Path, count: int) -> Path:
    """Only the last row lacks a title and a link, which is the hardest fault to find."""
    with path.open("w", encoding="utf-8") as file:
        file.write("Inventory number,Title,Object type,Image\n")
        file.writelines(
            f"INV-{n},Jug {n},jug,https://museum.example/{n}.jpg\n" for n in range(1, count)
        )
        file.write(f"INV-{count},,jug,\n")
    return path


def _seconds(server: Server, page: str) -> float:
    started = time.perf_counter()
    server.get(f"/console/sets/{serving.PROVIDER}/{serving.SET}{page}").raise_for_status()
    return time.perf_counter() - started
