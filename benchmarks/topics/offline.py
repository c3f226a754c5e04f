"""`eck convert` and `eck check` against lxml merely parsing the same file."""

from collections.abc import Iterator

from benchmarks import records
from benchmarks.harness import Bench, Cost, Row, eck, parsing


def rows(bench: Bench) -> Iterator[Row]:
    def converting(jobs: int, path: object = bench.lido) -> Cost:
        return eck("convert", path, "--out", bench.empty_folder(), *records.OPTIONS, "--jobs", jobs)

    baseline, convert, check, two = bench.cheapest(
        lambda: parsing(bench.lido),
        lambda: converting(1),
        lambda: eck("check", bench.lido, *records.OPTIONS, "--jobs", 1),
        lambda: converting(2),
    )
    parse = baseline.cpu

    size = f"{bench.lido.stat().st_size / 1e6:.0f} MB of {records.ORIGIN} LIDO"
    yield Row("lxml", 1, "parsing", None, f"{parse:.1f} s; {size}")
    counts = convert.output.splitlines()[0]
    yield Row("eck convert", convert.cpu / parse, "parsing", 6, f"{convert.cpu:.1f} s; {counts}")
    yield Row("eck check", check.cpu / parse, "parsing", 6, f"{check.cpu:.1f} s")
    yield Row("with two jobs", convert.wall / two.wall, "as fast", at_least=1.7)

    small = converting(1, bench.small_lido)
    growth, peak = convert.memory / small.memory, f"{convert.memory:.0f} MB"
    yield Row("eck convert, memory", growth, "that for a tenth of the records", None, peak)
