"""Jobs: the list, and one job's progress, which is also how the console waits for anything."""

from aiohttp import web
from yarl import URL

from eck_console.pages import ROOT, Pages, Visit, _, api, go, render

pages = Pages()


@pages.get(ROOT + "/jobs")
async def list_jobs(visit: Visit) -> web.Response:
    filters = {name: visit.asked(name) for name in ("provider", "set", "status")}
    jobs = await visit.gateway.get(api("jobs", before=visit.asked("before"), **filters))
    return render(visit, "jobs", jobs=jobs, filters=filters)


@pages.get(ROOT + "/jobs/{id}")
async def show_job(visit: Visit) -> web.Response:
    """Leads on to `then` once the job is done. A failure, or a warning, stays to be read."""
    job = await visit.gateway.get(api("jobs", visit.request.match_info["id"]))
    then = visit.asked("then") and visit.own(visit.asked("then"))
    warnings = job["report"].get("warnings") or []
    if then and job["status"] == "complete" and not warnings:
        return go(then)
    if job["status"] == "failed":  # so that the next page does not announce a success
        then = then and str(URL(then).without_query_params("said"))
    return render(visit, "job", job=job, then=then, warnings=warnings)


@pages.post(ROOT + "/jobs/{id}/{action:cancel|retry}")
async def steer_job(visit: Visit) -> web.Response:
    job_id, action = visit.request.match_info["id"], visit.request.match_info["action"]
    if action == "cancel":
        visit.confirm(_("What the job has done so far stays done."))
    await visit.gateway.call("POST", api("jobs", job_id, action))
    return go(visit.url("jobs", job_id, then=visit.typed("then")))
