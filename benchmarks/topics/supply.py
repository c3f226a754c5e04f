"""The main job through the gateway: upload, upload again, harvest, and what it takes on disk."""

import time
from collections.abc import Iterator

from benchmarks import serving
from benchmarks.harness import Bench, Row


def rows(bench: Bench) -> Iterator[Row]:
    parse, upload = bench.parse_seconds, bench.zipped_lido
    with bench.server() as server:
        first = serving.publish(server, upload)
        yield Row("upload to published", first / parse, "parsing", 8, f"{first:.1f} s")

        before = serving.harvest(server)
        time.sleep(1)  # so that a new datestamp would differ
        again = serving.publish(server, upload)
        after = serving.harvest(server)
        moved = (
            "no datestamp moved" if after.datestamps == before.datestamps else "DATESTAMPS MOVED"
        )
        yield Row("the same again", again / parse, "parsing", 3, f"{again:.1f} s; {moved}")

        detail = f"{after.seconds:.1f} s for {after.records:,} records"
        yield Row("full harvest", after.seconds / parse, "parsing", 1, detail)
        early, late = (serving.page_seconds(server, page) for page in after.first_and_last)
        yield Row("last full page", late / early, "the first", 1.5, f"{late * 1000:.1f} ms")

        server.stop()
        disk = serving.size_of(server.settings["data"])
        yield Row("disk", disk / bench.lido.stat().st_size, "the XML", 1, f"{disk / 1e6:.0f} MB")
