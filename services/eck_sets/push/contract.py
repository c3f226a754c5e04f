"""The `push` action of the ECK contract, which answers once the push has ended."""

import asyncio
import json
from collections import Counter

import sqlalchemy as sa
from aiohttp import web

from eck_sets.api.job_queue import add_set_job
from eck_sets.push.api import AGAIN
from eck_sets.push.job import ACTION, default_url
from eck_sets.push.sync import COUNTS, NOT_SENT
from eck_sets.push.targets import choose_targets, target_at
from eck_sets.store import RecordSet
from eck_shared.db import Json
from eck_shared.errors import BadInputError, NotFoundError
from eck_shared.http import Params
from eck_shared.http.handlers import RUNTIME, job_after_waiting, writing
from eck_shared.jobs import UNFINISHED, Job

PUSH_PARAMS = ("swordURL", "target", "again")

_LONGEST_SILENCE = 10


async def push_and_wait(
    request: web.Request, record_set: RecordSet, params: Params
) -> web.StreamResponse:
    runtime = request.app[RUNTIME]
    try:
        job = await writing(request, _plan, record_set, params, default_url(runtime.settings))
    except (BadInputError, NotFoundError) as error:
        return web.json_response(_answer({}, IllegalArgument=error.message))
    await asyncio.to_thread(runtime.enqueue, job)
    response = web.StreamResponse(headers={"Content-Type": "application/json; charset=utf-8"})
    await response.prepare(request)
    while (job := await job_after_waiting(request, job, _LONGEST_SILENCE)).state in UNFINISHED:
        await response.write(b" ")  # JSON allows it, and it keeps proxies from giving up
    answer = _answer(job.report.get("targets", {}), ServerException=job.error)
    await response.write(json.dumps(answer).encode())
    return response


def _plan(
    connection: sa.Connection, record_set: RecordSet, params: Params, default: str | None
) -> Job:
    names = list(filter(None, params.all("target")))
    if url := params.get("swordURL"):
        names.append(target_at(connection, record_set, url.strip()))
    choose_targets(connection, record_set, names, default)
    # The contract's clients have no other way to ask for the failed records to be sent again.
    asked = params.choice("again", *AGAIN, "none")
    again = [] if asked == "none" else [AGAIN[0], asked]
    return add_set_job(connection, record_set, ACTION, {"targets": names, "again": again})


def _answer(reports: Json, **faults: str | None) -> Json:
    """In the keys that the original server wrote, and in those that its client reads."""
    counts: Counter[str] = Counter()
    messages: list[str] = []
    for report in reports.values():
        counts.update({name: report[name] for name in COUNTS})
        messages += [*report["errors"], *filter(None, [report.get("stopped")])]
    succeeded = counts["sent"] + counts["withdrawn"]
    failed = counts["failed"] + counts["unknown"] + counts["waiting"]
    answer = {
        "SuccessfulDepostis": succeeded,
        "successfulDeposits": succeeded,
        "FailedDepostis": failed,
        "failedDeposits": failed,
        "Notsent": counts[NOT_SENT],
        "ErrorMessages": messages,
        "errorMessages": messages,
    }
    for name, text in faults.items():
        answer |= {name: text, name[0].lower() + name[1:]: text} if text else {}
    return answer
