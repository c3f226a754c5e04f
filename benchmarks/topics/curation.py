"""Link checking, against 20 loopback hosts that each answer in 100 ms."""

import asyncio
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import requests
from aiohttp import web
from tests.support.lido import record, wrap

from benchmarks.harness import Bench, Row

_HOSTS, _LINKS, _DELAY_SECONDS = 20, 2000, 0.1
_SAMPLE = 20  # links fetched one after another, as all would take minutes


def rows(bench: Bench) -> Iterator[Row]:
    with _hosts() as hosts, bench.server(allow_hosts="127.0.0.1") as server:
        links = [f"{hosts[number % _HOSTS]}/{number}" for number in range(_LINKS)]
        pairs = enumerate(zip(links[::2], links[1::2], strict=True))
        made = (record(str(n), f"Jug {n}", image=a, shown_at=b) for n, (a, b) in pairs)
        server.supply("museum", "links", wrap(*made))

        started = time.perf_counter()
        with requests.Session() as session:
            for link in links[:_SAMPLE]:
                session.get(link).raise_for_status()
        in_turn = (time.perf_counter() - started) * _LINKS / _SAMPLE

        def check() -> float:
            started = time.perf_counter()
            job = server.client.wait(server.client.curate("museum/links", ["checklinks"]))
            assert job["report"]["tasks"]["checklinks"]["counts"] == {"0": _LINKS // 2}
            return time.perf_counter() - started

        seconds = min(check() for _ in range(bench.rounds))
    detail = f"{_LINKS:,} links in {seconds:.1f} s, against {in_turn:.0f} s"
    yield Row("checklinks", in_turn / seconds, "the speed in turn", detail=detail, at_least=20)


@contextmanager
def _hosts() -> Iterator[list[str]]:
    async def answer(_request: web.BaseRequest) -> web.Response:
        await asyncio.sleep(_DELAY_SECONDS)
        return web.Response()

    async def listen() -> web.ServerRunner:
        runner = web.ServerRunner(web.Server(answer, access_log=None))
        await runner.setup()
        for _ in range(_HOSTS):
            await web.TCPSite(runner, "127.0.0.1", 0).start()
        return runner

    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, daemon=True).start()
    runner = asyncio.run_coroutine_threadsafe(listen(), loop).result()
    try:
        yield [f"http://127.0.0.1:{port}" for _, port in runner.addresses]
    finally:
        asyncio.run_coroutine_threadsafe(runner.cleanup(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
