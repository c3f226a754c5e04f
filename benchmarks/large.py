"""A million records against a hundred thousand, from upload to published."""

import tempfile
import threading
import zipfile
from pathlib import Path

import click
import psutil

from benchmarks import records, serving
from benchmarks.harness import Bench, Row


def _publish(bench: Bench) -> tuple[float, float, float]:
    """Seconds of wall time and of CPU for each record, and the peak in MB of all processes."""
    upload = bench.folder / "upload.zip"
    with (
        zipfile.ZipFile(upload, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("lido.xml", "w", force_zip64=True) as file,
    ):
        file.writelines(records.lido_lines(bench.count))
    with bench.server() as server:
        peak, done, main = 0, threading.Event(), psutil.Process(server.process.pid)

        def watch() -> None:
            nonlocal peak
            while not done.wait(0.5):
                peak = max(peak, sum(p.memory_info().rss for p in (main, *main.children())))

        threading.Thread(target=watch, daemon=True).start()
        seconds = serving.publish(server, upload)
        done.set()
        cpu = sum(sum(p.cpu_times()[:2]) for p in (main, *main.children()))
        harvest = serving.harvest(server)
        early, late = (serving.page_seconds(server, page) for page in harvest.first_and_last)
    click.echo(
        f"{bench.count:,} records: published in {seconds:.0f} s ({cpu:.0f} s of CPU)"
        f" with {peak / 1e6:.0f} MB, harvested in {harvest.seconds:.0f} s;"
        f" first page {early * 1000:.0f} ms, last {late * 1000:.0f} ms"
    )
    return seconds / bench.count, cpu / bench.count, peak / 1e6


@click.command()
@click.option("--count", type=click.IntRange(min=100), default=1_000_000)
def main(count: int) -> None:
    """A million records need about 15 GB in the temporary folder."""
    with tempfile.TemporaryDirectory() as folder:
        (small, small_cpu, _), (large, large_cpu, memory) = (
            _publish(Bench(size, 1, Path(folder))) for size in (count // 10, count)
        )
    click.echo(Row("time for each record", large / small, "that of a tenth as many", 1.3))
    click.echo(Row("CPU for each record", large_cpu / small_cpu, "that of a tenth as many", 1.3))
    click.echo(Row("memory", memory / 1000, "1 GB", 1))


if __name__ == "__main__":
    main()
