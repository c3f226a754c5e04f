"""`/metrics`: this gateway's requests, and the whole installation's jobs and work."""

import time
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import prometheus_client as prometheus
import sqlalchemy as sa
from aiohttp import web
from aiohttp.typedefs import Handler
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from eck_client import ApiError
from eck_gateway.access import ACCESS_CONTROL
from eck_gateway.modules import Access, find_route
from eck_shared.errors import EckError
from eck_shared.http import RUNTIME, reading
from eck_shared.jobs.store import State, jobs

routes = web.RouteTableDef()

_REQUESTS = prometheus.Histogram(
    "eck_request_duration_seconds",
    "Requests that this gateway answered.",
    ("module", "status"),
    buckets=(0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60),
    registry=None,
)


class _Scrape(list[Metric], Collector):
    def collect(self) -> Iterable[Metric]:
        return self


@web.middleware
async def measured(request: web.Request, handler: Handler) -> web.StreamResponse:
    started = time.monotonic()
    response = await handler(request)
    _REQUESTS.labels(_module_of(request), response.status).observe(time.monotonic() - started)
    return response


def _module_of(request: web.Request) -> str:
    """A label from a fixed list, as the caller's own path would make unlimited series."""
    try:
        return find_route(request.rel_url.raw_path).module.root.lstrip("/")
    except EckError:
        return "gateway"


@routes.get("/metrics")
async def metrics(request: web.Request) -> web.Response:
    """Figures for Prometheus. Operator only."""
    await request.app[ACCESS_CONTROL].admit(request, Access.OPERATOR)
    of_jobs, of_work = await reading(request, _jobs), _work(await _totals(request))
    scrape = _Scrape([*_REQUESTS.collect(), *of_jobs, *of_work])
    headers = {"Content-Type": prometheus.CONTENT_TYPE_PLAIN_0_0_4}
    return web.Response(body=prometheus.generate_latest(scrape), headers=headers)


def _jobs(connection: sa.Connection) -> list[Metric]:
    kind = (jobs.c.module, jobs.c.state)
    rows = connection.execute(sa.select(*kind, sa.func.count()).group_by(*kind))
    counts = Counter({(module, state): count for module, state, count in rows})
    by_state = GaugeMetricFamily("eck_jobs", "Jobs on record.", labels=("module", "state"))
    waiting = GaugeMetricFamily("eck_queue_depth", "Jobs that wait to start.", labels=("module",))
    for module in sorted({module for module, _ in counts}):
        waiting.add_metric([module], counts[module, State.QUEUED])
        for state in State:
            by_state.add_metric([module, state], counts[module, state])
    return [by_state, waiting]


async def _totals(request: web.Request) -> Any:
    try:
        async with request.app[RUNTIME].async_gateway() as gateway:
            return (await gateway.request("GET", "/Statistics/totals")).json()
    except (ApiError, EckError):
        return None


def _work(totals: list[dict[str, Any]] | None) -> Iterator[Metric]:
    yield GaugeMetricFamily(
        "eck_statistics_up", "Whether the Statistics service answered.", int(totals is not None)
    )
    names = ("module", "group")
    runs = CounterMetricFamily("eck_work_runs", "Jobs and requests done.", labels=names)
    seconds = CounterMetricFamily("eck_work_seconds", "The time that they took.", labels=names)
    items = CounterMetricFamily("eck_work_items", "Their items.", labels=(*names, "outcome"))
    for total in totals or ():
        labels = [total[name] for name in names]
        runs.add_metric(labels, total["runs"])
        seconds.add_metric(labels, total["duration"] / 1000)
        items.add_metric([*labels, "succeeded"], total["numberSuccessful"])
        items.add_metric([*labels, "failed"], total["numberFailed"])
    yield from (runs, seconds, items)
