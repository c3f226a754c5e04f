"""The jobs: a run that was asked for, and a set's hook."""

from dataclasses import asdict, replace

import sqlalchemy as sa

from eck_client import Client
from eck_curation.record import Json
from eck_curation.runs import results
from eck_curation.runs.amendments import send_staged
from eck_curation.runs.hooks import HELD, HookRun
from eck_curation.runs.results import Slot
from eck_curation.runs.targets import PRESENT, Reader, Target, records_by_id, target_of
from eck_curation.runs.traversal import Traversal
from eck_curation.store import queues, set_settings
from eck_shared.jobs import ANY, Job, JobRun, get_job

PAGE = 200


def curate(run: JobRun) -> None:
    params = run.job.params
    _begin(run)
    with run.runtime.gateway() as gateway:
        for number, curation in enumerate(params["curations"]):
            stored, exists = run.step("target", _look_up, gateway, curation)
            reader = Reader(run, gateway, Target(**stored), PRESENT, params["limit"])
            if curation.get("hook"):
                # The holds are stored only by the end of the job whose hook held the records.
                handle = curation["handle"].split("/")
                run.step("catch up", run.wait_for_earlier_jobs, "SetManager", *handle)
                HookRun(replace(reader, query=HELD), number, curation["hook"]).perform()
            else:
                for position, name in enumerate(curation["tasks"]):
                    slot = Slot(run.job.id, number, position, name)
                    Traversal(reader, slot, params["scope"], params["invoked"]).perform(exists)
            if params["scope"] != "open":
                run.step("amend", send_staged, run, gateway)
        run.step("amend", send_staged, run, gateway)
    uncancellable = replace(run, can_be_cancelled=False)
    uncancellable.step_in_transaction("dequeue", queues.finish, run.job.id)


def hook(run: JobRun) -> None:
    """The set's own job waits for this one."""
    job = run.job
    plan, query = run.step_in_transaction("plan", _plan_hook, job)
    if not plan:
        return
    _begin(run)
    handle = f"{job.provider}/{job.set_code}"
    with run.runtime.gateway() as gateway:
        target = Target(handle, job.provider, job.set_code, None, [handle])
        work = HookRun(Reader(run, gateway, target, query, PAGE), 0, plan)
        if "queue" in plan:
            work.hold()
        else:
            work.perform()
            run.step("amend", send_staged, run, gateway)


def _begin(run: JobRun) -> None:
    days = run.runtime.settings.keep_results_days
    run.step_in_transaction("begin", results.begin, run.job, days)


def _look_up(gateway: Client, curation: Json) -> tuple[Json, bool]:
    target = target_of(curation["handle"], gateway.request("GET", "/api/v1/sets").json())
    if curation["provider"] not in (ANY, target.provider):  # the alias now names another's set
        target = replace(target, handle=curation["handle"], sets=[])
    exists = bool(target.sets) or target.set_code == ANY
    if exists and target.record:
        exists = bool(records_by_id(gateway, target.sets[0], [target.record]))
    return asdict(target), exists


def _plan_hook(connection: sa.Connection, job: Job) -> tuple[Json | None, str]:
    """The hook, and a query for its records. Rejected ones are included: they may be fixed."""
    event, waiting = job.params["event"], get_job(connection, job.params["job"])
    found = set_settings.in_force(connection, job.provider, job.set_code)["hooks"].get(event)
    due = f'job = "{waiting.id}"' if event == "arrival" else 'change any "new changed"'
    query = f"({due} or finding = curation-rejected) and {PRESENT}"
    if selection := waiting.params.get("query"):
        query += f" and ({selection})"
    return found and found | {"event": event}, query
