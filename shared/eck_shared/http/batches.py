"""The batch protocol that modules share: 202, `status`, `fetch`, `result`, `sets`, deletion."""

import asyncio
import shutil
from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from urllib.parse import quote

import sqlalchemy as sa
from aiohttp import web

from eck_shared import clock
from eck_shared.db import checked_code
from eck_shared.errors import ConflictError, NotFoundError, UnprocessableError
from eck_shared.http.handlers import RUNTIME, preferred_type, public_url, reading, writing
from eck_shared.http.module_actions import statistics_route
from eck_shared.http.openapi import documented
from eck_shared.http.service import Context, hourly
from eck_shared.http.uploads import Upload, receive
from eck_shared.jobs import Runtime
from eck_shared.jobs.store import UNFINISHED, Job, State, add_job, find_jobs, jobs
from eck_shared.xml.safexml import XML_DECLARATION, attributes

ZIP = "application/zip"
SINGLE = "single"  # a batch name that stands for no batch, and so is never taken
_AT_ONCE_BYTES = 12 << 20
_STATUS_CODES = {State.QUEUED: "1", State.RUNNING: "1", State.COMPLETE: "2", State.FAILED: "0"}


class _UnknownIdError(UnprocessableError):
    """No batch has the request id that was given."""


def is_batch(upload: Upload) -> bool:
    """A zip is, and so is anything too large for a caller to wait for."""
    return upload.has_zip() or upload.size > _AT_ONCE_BYTES


@dataclass(frozen=True)
class Batches:
    """A module's batches, under `/{module}/{provider}/{set}`."""

    module: str
    # If names can be used again, a batch goes by its request id, and an unknown one is a 422.
    by_request_id: bool = False

    def routes(self) -> list[web.RouteDef]:
        batch = f"/{self.module}/{{provider}}/{{set}}"
        return [
            web.get(f"/{self.module}/{{provider}}/sets", self._sets),
            web.route("*", batch + "/{action:(?i:status)}", self._status),
            web.route("*", batch + "/{action:(?i:fetch|result)}", self._result),
            web.delete(batch, self._delete),
            statistics_route(self.module),
        ]

    async def submit(
        self, request: web.Request, upload: Upload, action: str, params: dict[str, Any]
    ) -> Job:
        """The job gets the upload's folder, and its `names` as the parameter `files`."""
        provider = checked_code("provider", request.match_info["provider"])
        name = request.match_info["set"]
        params = params | {"files": await asyncio.to_thread(upload.keep)}

        def add(connection: sa.Connection) -> Job:
            reusable = self.by_request_id or name == SINGLE
            if not reusable and self._find(connection, provider=provider, set_code=name):
                message = f"{provider} has a batch {name!r}. Delete it, or choose another name."
                raise ConflictError("batch-exists", message)
            return add_job(connection, self.module, provider, name, action, params, upload.id)

        job = await writing(request, add)
        upload.kept = True
        await asyncio.to_thread(request.app[RUNTIME].enqueue, job)
        return job

    def accepted(self, request: web.Request, job: Job, status: int = 202) -> web.Response:
        path = f"/{self.module}/{job.provider}/{quote(job.set_code, safe='')}/status"
        location = public_url(request, f"{path}?request_id={job.id}")
        return web.json_response(_state(job), status=status, headers={"Location": location})

    @property
    def expiry(self) -> Context:
        """A cleanup context that removes old results."""
        return hourly(f"old results of {self.module}", self._expire)

    def _expire(self, runtime: Runtime) -> None:
        oldest = clock.now() - timedelta(days=runtime.settings.keep_results_days)
        self._remove(runtime, jobs.c.finished < oldest)

    def _remove(self, runtime: Runtime, *conditions: sa.ColumnElement[bool]) -> None:
        gone = jobs.delete().where(jobs.c.module == self.module, *conditions)
        with runtime.database.write() as connection:
            ids = connection.scalars(gone.returning(jobs.c.id)).all()
        for job_id in ids:
            shutil.rmtree(runtime.job_folder(job_id), ignore_errors=True)

    def _find(self, connection: sa.Connection, /, limit: int | None = 1, **equal: str) -> list[Job]:
        return find_jobs(connection, limit=limit, module=self.module, **equal)

    async def _named(self, request: web.Request) -> Job:
        """The batch with the request id, if one is given, and otherwise the newest by its name."""
        async with receive(request) as upload:
            job_id = upload.params.get("request_id")
        provider, name = request.match_info["provider"], request.match_info["set"]
        which = {"id": job_id} if job_id else {"set_code": name}
        if found := await reading(request, self._find, 1, provider=provider, **which):
            return found[0]
        message = f"There is no batch {job_id or name!r}; it may have expired."
        if self.by_request_id:
            error = _UnknownIdError if job_id else UnprocessableError
            raise error("no-such-batch", f"{message} Give its request_id.")
        raise NotFoundError("no-such-batch", message)

    @documented("request_id")
    async def _status(self, request: web.Request) -> web.Response:
        """A batch's state, with counts and progress."""
        try:
            return web.json_response(_state(await self._named(request)))
        except _UnknownIdError:  # its client asks for ever unless the answer is 200
            return web.json_response({"status_code": "0", "error": "No batch has that id."})

    @documented("request_id")
    async def _result(self, request: web.Request) -> web.StreamResponse:
        """A batch's result, or 202 while it runs. `fetch` gives a zip wherever there is one."""
        job = await self._named(request)
        if job.state in UNFINISHED:
            return self.accepted(request, job)
        if job.state == State.FAILED:
            raise UnprocessableError("batch-failed", str(job.error))
        files: dict[str, str] = job.report["files"]
        fetching = request.match_info["action"].lower() == "fetch"
        content_type = ZIP if fetching and ZIP in files else preferred_type(request, *files)
        name = files[content_type]
        headers = {
            "Content-Type": content_type,
            "Content-Disposition": f'attachment; filename="{name}"',
        }
        return web.FileResponse(request.app[RUNTIME].job_folder(job.id) / name, headers=headers)

    async def _sets(self, request: web.Request) -> web.Response:
        """The provider's batches and their states, newest first."""
        found = await reading(request, self._find, None, provider=request.match_info["provider"])
        states = [_state(job) for job in found]
        if "json" in preferred_type(request, "application/json", "application/xml", "text/xml"):
            return web.json_response(states)
        body = "<sets>\n" + "".join(f"  <set{attributes(s)}/>\n" for s in states) + "</sets>\n"
        return web.Response(body=XML_DECLARATION + body.encode(), content_type="application/xml")

    async def _delete(self, request: web.Request) -> web.Response:
        """Remove a finished batch and its result, which frees its name."""
        job = await self._named(request)
        if job.state in UNFINISHED:
            raise ConflictError("batch-running", "The batch can be deleted once it has ended.")
        await asyncio.to_thread(self._remove, request.app[RUNTIME], jobs.c.id == job.id)
        return web.json_response({"deleted": job.set_code})


def _state(job: Job) -> dict[str, Any]:
    state = {"request_id": job.id, "status_code": _STATUS_CODES[State(job.state)]}
    progress = 1.0 if job.state == State.COMPLETE else job.done / (job.total or 1)
    link = {"link": job.report["link"]} if "link" in job.report else {}
    return state | job.to_json() | {"progress": round(progress, 3)} | link
