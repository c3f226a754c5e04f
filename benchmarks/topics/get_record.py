"""`GetRecord` against a bare aiohttp handler, and while an upload runs."""

import asyncio
import re
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from itertools import cycle
from statistics import quantiles

import aiohttp

from benchmarks import serving
from benchmarks.harness import Bench, Row

_BARE = """
import socket, sys
from aiohttp import web
async def hello(request): return web.Response(text="hello")
app = web.Application()
app.router.add_get("/oai", hello)
web.run_app(app, sock=socket.socket(fileno=int(sys.argv[1])), access_log=None, print=None)
"""
_SECONDS = 4
_AT_ONCE = 8


def rows(bench: Bench) -> Iterator[Row]:
    with bench.server() as server:
        serving.publish(server, bench.zipped_lido)
        listed = server.get("/oai?verb=ListIdentifiers&metadataPrefix=edm").text
        names = re.findall("<identifier>(.*?)<", listed)
        queries = [{"verb": "GetRecord", "metadataPrefix": "edm", "identifier": n} for n in names]

        def ask(url: str, users: int, go_on: Callable[[], bool] | None = None) -> list[float]:
            until = time.monotonic() + _SECONDS
            return asyncio.run(
                _ask(url, queries, users, go_on or (lambda: time.monotonic() < until))
            )

        with socket.create_server(("127.0.0.1", 0)) as listening:
            number, port = listening.fileno(), listening.getsockname()[1]
            bare = subprocess.Popen([sys.executable, "-c", _BARE, str(number)], pass_fds=[number])
            try:
                most = max(len(ask(f"http://127.0.0.1:{port}", _AT_ONCE)) for _ in range(2))
            finally:
                bare.kill()
                bare.wait()
        answered = len(ask(server.url, _AT_ONCE))
        detail = f"{answered / _SECONDS:.0f} a second"
        yield Row(
            "GetRecord", answered / most, "a bare handler's rate", None, detail, at_least=0.05
        )

        idle = quantiles(ask(server.url, 1), n=100)[-1]
        with serving.publishing(server, bench.zipped_lido, "other") as upload:
            busy = quantiles(ask(server.url, 1, lambda: not upload.done()), n=100)[-1]
        detail = f"{busy * 1000:.1f} ms against {idle * 1000:.1f} ms"
        yield Row("during an upload", busy / idle, "the idle 99th percentile", 10, detail)


async def _ask(
    url: str, queries: list[dict[str, str]], users: int, go_on: Callable[[], bool]
) -> list[float]:
    """The seconds that each request took."""
    waiting, seconds = cycle(queries), list[float]()

    async def user(session: aiohttp.ClientSession) -> None:
        while go_on():
            started = time.perf_counter()
            async with session.get(f"{url}/oai", params=next(waiting)) as answer:
                body = await answer.read()
            assert answer.ok and b"<error" not in body, body  # noqa: PT018
            seconds.append(time.perf_counter() - started)

    async with aiohttp.ClientSession() as session:
        await asyncio.gather(*(user(session) for _ in range(users)))
    return seconds
