"""The job that carries out a plan, a page of records at a time."""

import asyncio
from collections import Counter
from dataclasses import asdict
from itertools import count
from typing import Any

from eck_client import ApiError, Client
from eck_collections import locations
from eck_collections.messages import Messages
from eck_collections.plan import Plan, Planner, sets_to_change
from eck_shared.errors import EckError
from eck_shared.jobs import JobRun, get_job

MODULE = "Collections"
_PAGE = 1000
_PAGES_AT_ONCE = 10  # each change of live records is a commit, so make few


def map_items(run: JobRun) -> None:
    """Carry out a plan. Page 0 of its messages was written when the plan was made."""
    _carry_out(run, Plan(**run.job.params["plan"]))


def map_committed(run: JobRun) -> None:
    """The operation `mapped`, run automatically on the records that a commit has published."""
    if stored := run.step("plan", _plan_for_commit, run):
        _carry_out(run, Plan(**stored))


def _plan_for_commit(run: JobRun) -> dict[str, Any] | None:
    runtime, job, messages = run.runtime, run.job, Messages(dry_run=False)
    commit = runtime.database.reading(get_job, job.params["job"]).report["commit"]
    try:
        file = asyncio.run(locations.from_configuration(runtime.settings, automatic=True))
        with runtime.gateway() as gateway:
            sets = gateway.request("GET", "/api/v1/sets").json()
        committed = [f"{job.provider}/{job.set_code}"]
        plan = Planner(sets, messages).automatic("mapped", False, committed, file)
    except EckError as error:
        messages.error(error.message)
        messages.log(runtime.settings, job.id)
        raise
    if not plan.sources:
        return None
    plan.query = f"commit = {commit} and live = yes"
    messages.keep(run.folder, 0)
    messages.log(runtime.settings, job.id)
    return asdict(plan)


def _carry_out(run: JobRun, plan: Plan) -> None:
    totals, pages = Counter[str](), count(1)
    for source in plan.sources:
        after: int | None = 0
        while after is not None:
            after, counts = run.step("map", _one_batch, run, plan, source, after, next(pages))
            totals.update(counts)
            report = {name: totals[name] for name in ("records", "changes", "errors")}
            run.note("count", succeeded=totals["records"], failed=totals["errors"], report=report)


def _one_batch(
    run: JobRun, plan: Plan, source: str, start: int, page: int
) -> tuple[int | None, dict[str, int]]:
    """Returns where to go on, and counts. A failure ends this set, but not the run."""
    messages, counts = Messages(plan.dry_run), dict[str, int]()
    messages.info(f"A further batch of {source} begins." if start else f"The set {source} begins.")
    with run.runtime.gateway() as gateway:
        try:
            after, counts = _change_batch(gateway, plan, source, start, messages)
        except ApiError as error:
            if error.status in (0, 502, 504):
                raise  # it may pass, so the step is tried again
            del messages.lines[1:]
            messages.error(f"The set {source} failed, from this batch on: {error}")
            after, counts = None, {"errors": 1}
    messages.keep(run.folder, page)
    messages.log(run.runtime.settings, run.job.id)
    return after, counts


def _change_batch(
    gateway: Client, plan: Plan, source: str, start: int, messages: Messages
) -> tuple[int | None, dict[str, int]]:
    provider, code = source.split("/")
    is_local = [name.lower().startswith("local.") for name in plan.fields]
    include = ["local"] * any(is_local) + ["fields"] * (not all(is_local))
    after, records, changes = start, 0, []
    for _ in range(_PAGES_AT_ONCE):
        page = gateway.records(
            provider, code, query=plan.query, include=include, after=after, limit=_PAGE
        )
        records += len(page["items"])
        for record in page["items"]:
            if sets := sets_to_change(plan, source, record, messages):
                changes.append({"record": record["id"], "add" if plan.adds else "remove": sets})
        if not (after := page.get("next", 0)):
            break
    made = sum(len(change.get("add") or change["remove"]) for change in changes)
    if changes and not plan.dry_run:
        path, body = f"/api/v1/sets/{source}/mappings", {"changes": changes}
        gateway.wait(gateway.request("POST", path, json=body).json()["jobs"])
    if changes:
        messages.info(f"Changes committed: {made:,}.")
    return after or None, {"records": records, "changes": made}
