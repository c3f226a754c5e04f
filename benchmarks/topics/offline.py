"""`eck convert` and `eck check` against lxml merely parsing the same file."""

from collections.abc import Iterator

from benchmarks import records
from benchmarks.harness import Bench, Row, eck, python

_PARSE = """
import sys
from lxml import etree
for _, record in etree.iterparse(sys.argv[1], tag="{*}lido"):
    record.clear()
    while record.getprevious() is not None:
        del record.getparent()[0]
print("parsed")
"""


def rows(bench: Bench) -> Iterator[Row]:
    flags = (*records.OPTIONS, "--jobs", 1)
    baseline, convert, check = bench.cheapest(
        lambda: python("-c", _PARSE, bench.lido),
        lambda: eck("convert", bench.lido, "--out", bench.empty_folder(), *flags),
        lambda: eck("check", bench.lido, *flags),
    )
    parse = baseline.cpu

    size = f"{bench.lido.stat().st_size / 1e6:.0f} MB of {records.ORIGIN} LIDO"
    yield Row("lxml", 1, "parsing", None, f"{parse:.1f} s; {size}")
    counts = convert.output.splitlines()[0]
    yield Row("eck convert", convert.cpu / parse, "parsing", 8, f"{convert.cpu:.1f} s; {counts}")
    yield Row("eck check", check.cpu / parse, "parsing", 8, f"{check.cpu:.1f} s")

    tenth = records.write_lido(bench.folder / "tenth.xml", bench.count // 10)
    small = eck("convert", tenth, "--out", bench.empty_folder(), *flags)
    growth, peak = convert.memory / small.memory, f"{convert.memory:.0f} MB"
    yield Row("eck convert, memory", growth, "that for a tenth of the records", None, peak)
