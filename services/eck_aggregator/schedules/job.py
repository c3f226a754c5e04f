"""A schedule's run: each step starts the job that a caller would, and waits for it."""

from collections.abc import Callable
from urllib.parse import quote

import sqlalchemy as sa

from eck_aggregator import steps
from eck_aggregator.harvest.sources import SOURCES
from eck_aggregator.named_configs import set_of
from eck_aggregator.steps import Json, follow, set_path
from eck_client import AsyncClient
from eck_shared.errors import ConflictError
from eck_shared.jobs import JobRun, gateway_step


def _start(run: JobRun, root: str, rest: str, body: Json | None = None) -> list[Json]:
    async def post(gateway: AsyncClient) -> list[Json]:
        path = f"{set_path(root, **set_of(run.job))}/{rest}"
        return list((await gateway.request("POST", path, json=body)).json()["jobs"])

    return gateway_step(run, "start", post)


def _harvest(run: JobRun) -> None:
    """All the sources are started first, so that one's failure does not keep the others out."""
    names = run.step_in_transaction("sources", _source_names, run)
    asked = {"full": run.job.params["full"]}
    paths = [f"{quote(name, safe='')}/run" for name in names]
    follow(run, [job for path in paths for job in _start(run, "/api/v1/sources", path, asked)])


def _source_names(connection: sa.Connection, run: JobRun) -> list[str]:
    if name := run.job.params["source"]:
        return [name]
    if found := SOURCES.find(connection, **set_of(run.job)):
        return [source["name"] for source in found]
    raise ConflictError("no-sources", "The set has no source to harvest.")


# In the order in which they are taken.
STEPS: dict[str, Callable[[JobRun], object]] = {
    "harvest": _harvest,
    "commit": steps.commit,
    "push": lambda run: follow(run, _start(run, "/api/v1/sets", "push")),
    "reingest": lambda run: follow(run, _start(run, "/api/v1/europeana", "run")),
}


def run_schedule(run: JobRun) -> None:
    """A step that fails ends the run, so half a harvest is not published by it."""
    wanted = run.job.params["steps"]
    run.note("total", total=len(wanted), report={"schedule": run.job.params["name"]})
    for done, name in enumerate(wanted, 1):
        STEPS[name](run)
        run.note("progress", succeeded=done)
