"""The calls of the SDK. Answers are the gateway's JSON."""

import asyncio
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any
from urllib.parse import quote

from eck_client.transport import ApiError, Response, Transport
from eck_client.uploads import Source, as_files

Json = dict[str, Any]
# Record options by name, such as {"id_from": "recordID", "hide": ["repositoryLocation"]}.
Options = Mapping[str, str | bool | Sequence[str]] | Sequence[tuple[str, str]]

_LONGEST_PAUSE_SECONDS = 1.0


def _path(root: str, *segments: str) -> str:
    return root + "".join(f"/{quote(segment, safe='')}" for segment in segments)


def _pairs(options: Options) -> list[tuple[str, str]]:
    if not isinstance(options, Mapping):
        return list(options)
    listed = {k: [v] if isinstance(v, str | bool) else v for k, v in options.items()}
    return [(name, str(value)) for name, values in listed.items() for value in values]


class AsyncClient(Transport):
    """An ECK gateway. Use it as an async context manager, or `close` it."""

    async def supply(
        self,
        provider: str,
        set_code: str,
        files: Iterable[Source] = (),
        *,
        options: Options = (),
        delete: Iterable[str] = (),
        replace: bool = False,
        commit: bool = False,
        confirm: bool = False,
    ) -> list[Json]:
        """Queue changes to a set, and return its new jobs without waiting for them.

        `replace` withdraws the records that the files do not hold. `confirm` allows options that
        change the identifiers of published records.
        """
        fields = [*_pairs(options), *(("deleteId", key) for key in delete)]
        flags = {"deleteAll": replace, "confirm": confirm}
        fields += [(name, "yes") for name, is_on in flags.items() if is_on]
        path = _path("/SetManager/Set", provider, set_code, "commit" if commit else "update")
        response = await self.request("POST", path, files=as_files(files), fields=fields)
        jobs: list[Json] = response.json()["jobs"]
        return jobs

    async def convert_again(self, provider: str, set_code: str) -> list[Json]:
        """Queue a job that converts all of a set's stored sources, as after an upgrade."""
        path = _path("/SetManager/Set", provider, set_code, "validate")
        response = await self.request("POST", path, params={"option": "revalidateall"})
        jobs: list[Json] = response.json()["jobs"]
        return jobs

    async def job(self, job_id: str) -> Json:
        return await self._get(_path("/api/v1/jobs", job_id))

    async def wait(
        self,
        job: Json | Sequence[Json],
        *,
        timeout: float | None = None,
        on_progress: Callable[[Json], object] | None = None,
    ) -> Json:
        """Wait for a job, or each of a list, and return the last as it ended, with its `report`.

        Raises `ApiError` if one fails, and `TimeoutError` after `timeout` seconds.
        """
        ended: Json = {}
        async with asyncio.timeout(timeout):
            for each in [job] if isinstance(job, dict) else job:
                pause = 0.02
                while "finished" not in (ended := await self.job(each["id"])):
                    if on_progress:
                        on_progress(ended)
                    await asyncio.sleep(pause := min(pause * 1.3, _LONGEST_PAUSE_SECONDS))
                if ended["status"] == "failed":
                    message = f"The {ended['action']} job failed. {ended['error']}"
                    raise ApiError(200, "job-failed", message)
        return ended

    async def status(self, provider: str, set_code: str) -> Json:
        """A set's counts, settings and recent jobs, and its findings grouped by cause."""
        return await self._get(_path("/api/v1/sets", provider, set_code))

    async def records(
        self,
        provider: str,
        set_code: str,
        *,
        query: str = "",
        include: Sequence[str] = (),
        after: int = 0,
        limit: int = 100,
    ) -> Json:
        """A page of the records that a CQL query selects: `items`, and `next` if more follow.

        `include` adds any of findings, fields, source, edm, lido, oai_dc and amendments.
        """
        path = _path("/api/v1/sets", provider, set_code, "records")
        paging = {"after": str(after), "limit": str(limit)}
        return await self._get(path, query=query, include=",".join(include), **paging)

    async def amend(self, provider: str, set_code: str, amendments: Sequence[Json]) -> list[Json]:
        """Add, replace or hide values. Returns the job that converts those records again."""
        path = _path("/api/v1/sets", provider, set_code, "amendments")
        response = await self.request("POST", path, json={"amendments": amendments})
        jobs: list[Json] = response.json()["jobs"]
        return jobs

    async def curate(self, handle: str, tasks: Sequence[str], *, queue: str = "") -> Json:
        """Start curation tasks and return their job, or add them to a queue and return the entry.

        The ended job's `report["tasks"]` has each task's `counts` by status and its `last` result.
        """
        path = _path("/api/v1/curation", *(("queues", queue) if queue else ("runs",)))
        body = {"id": handle, "tasks": list(tasks)} | ({} if queue else {"invoked": "batch"})
        answer = (await self.request("POST", path, json=body)).json()
        made: Json = answer if queue else answer["jobs"][0]
        return made

    async def generate_pid(self, institution: str, record_type: str, number: str) -> str:
        parts = {
            "institutionUrl": institution,
            "recordType": record_type,
            "accessionNumber": number,
        }
        pid: str = (await self.request("GET", "/PIDGenerate/generate", params=parts)).json()
        return pid

    async def look_up_pid(self, pid: str) -> Json:
        """The three parts that the PID was made from."""
        return await self._get(_path("/PIDGenerate/lookup", pid))

    async def validate(
        self, provider: str, file: Source, *, profile: str = "lido", options: Options = ()
    ) -> list[Json]:
        """The verdict on each record of a file or zip."""
        path = _path("/Validation", provider, "single")
        action = _path("", "validate", profile)
        response = await self._convert(path, action, file, _pairs(options), "application/json")
        verdicts: list[Json] = response.json()["Record"]
        return verdicts

    async def transform(
        self, provider: str, file: Source, *, to: str = "edm", options: Options = ()
    ) -> bytes:
        """A file's records as one XML document, or a zip's as a zip."""
        path = _path("/DataTransformation", provider, "single")
        fields = [*_pairs(options), ("targetFormat", to)]
        return (await self._convert(path, "/Transform", file, fields, "*/*")).body

    async def preview(self, provider: str, file: Source, *, options: Options = ()) -> bytes:
        """A zip of pages that show the file's records as Europeana would."""
        path, fields = _path("/Preview", provider, "single"), _pairs(options)
        return (await self._convert(path, "/preview/default", file, fields, "application/zip")).body

    async def _convert(
        self, batch: str, action: str, file: Source, fields: list[tuple[str, str]], accept: str
    ) -> Response:
        """The result, whether it comes at once or as a batch."""
        headers = {"Accept": accept}
        response = await self.request(
            "POST",
            batch + action,
            files=as_files([file]),
            fields=fields,
            headers=headers,
            accept=[412],
        )
        pause = 0.05
        while response.status == 202:
            await asyncio.sleep(pause := min(pause * 1.3, _LONGEST_PAUSE_SECONDS))
            which = {"request_id": response.json()["request_id"]}
            response = await self.request("GET", f"{batch}/result", params=which, headers=headers)
        return response

    async def _get(self, path: str, **params: str) -> Json:
        answer: Json = (await self.request("GET", path, params=params)).json()
        return answer
