"""The resolver under 20 users, against national resolvers that stand in on loopback."""

import asyncio
import time
from collections.abc import Iterator
from itertools import cycle, islice
from statistics import median

import aiohttp
from tests.support.stand_in_resolvers import StandInResolvers

from benchmarks.harness import Bench, Row

_USERS = 20
_MIX = {"se": 15, "hu": 10, "fi": 5, "nl": 5, "no": 5, "de": 3, "at": 1, "ch": 1}
_IDENTIFIERS = [f"urn:nbn:{country}:bench-{n}" for country in _MIX for n in range(_MIX[country])]
_IDENTIFIERS += [f"doi:10.1000/{n}" for n in range(5)]
_SLOW = "nl"


def rows(bench: Bench) -> Iterator[Row]:
    with StandInResolvers() as national:
        registry = national.write_registry(bench.folder / "registry.json")
        with bench.server(resolver_registry=registry, allow_hosts="127.0.0.1") as server:
            quick, errors = asyncio.run(_load(server.url, bench.count))
            national.delays[_SLOW] = 5
            beside_slow, more = asyncio.run(_load(server.url, bench.count // 20))
    detail = f"{bench.count:,} requests, {errors + more} errors, median {quick * 1000:.0f} ms"
    yield Row("beside a slow resolver", beside_slow / quick, "the usual median", 1.2, detail)


async def _load(url: str, count: int) -> tuple[float, int]:
    """The median seconds of all but the slow country, and the number of errors."""
    waiting, seconds, errors = islice(cycle(_IDENTIFIERS), count), list[float](), 0

    async def user(session: aiohttp.ClientSession) -> None:
        nonlocal errors
        for identifier in waiting:
            started = time.perf_counter()
            async with session.get(f"{url}/resolve/{identifier}", allow_redirects=False) as answer:
                errors += answer.status != 303
            if f":{_SLOW}:" not in identifier:
                seconds.append(time.perf_counter() - started)

    async with aiohttp.ClientSession() as session:
        await asyncio.gather(*(user(session) for _ in range(_USERS)))
    return median(seconds), errors
