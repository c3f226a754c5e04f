"""Finds the records that a harvest shows to be gone.

A deleted header names an OAI identifier, and the set knows records by key. Each record is
uploaded as the file `harvest:SOURCE@RUN/IDENTIFIER.xml`, so the set itself remembers which is
which. That stays true when its keys change, and when one item holds many records.
"""

import json
from collections.abc import AsyncIterator
from dataclasses import dataclass
from itertools import islice

from eck_aggregator.harvest import spool
from eck_aggregator.harvest.pages import Kind
from eck_aggregator.named_configs import set_of
from eck_aggregator.steps import Json
from eck_client import AsyncClient
from eck_shared.jobs import JobRun
from eck_shared.scratch import ScratchMap

_PAGE = 1000
_IDS_IN_A_REQUEST = 20_000


def upload_name(run: JobRun) -> str:
    return f"harvest:{run.job.params['source']}@{run.job.number}.{run.job.attempt}"


def is_large_share(count: int, size: int) -> bool:
    return (count > 10 and count > size / 4) or (count > 1 and count > size / 2)


@dataclass(frozen=True)
class Withdrawal:
    run: JobRun
    whole_list: bool  # then what the list lacked is gone too

    async def find(self, gateway: AsyncClient) -> Json:
        """Write the keys to a file. `accepted` counts those of valid or published records."""
        this_run = f'file = "{upload_name(self.run)}/*"'
        faulty: ScratchMap[bool] = ScratchMap()
        async for records in self._pages(gateway, f"state = rejected and {this_run}"):
            for record in records:
                faulty.put_if_absent(_member(record), True)
        earlier = f'file = "harvest:{self.run.job.params["source"]}@*" not {this_run}'
        found = {"records": 0, "accepted": 0}
        self.run.folder.mkdir(parents=True, exist_ok=True)
        with (self.run.folder / "gone").open("w") as keys:
            async for records in self._pages(gateway, f"{earlier} not state = deleted"):
                with self.run.runtime.database.read() as connection:
                    members = set(map(_member, records))
                    kinds = spool.kinds_of(connection, set_of(self.run.job), members)
                for record in records:
                    is_good = record["live"] or record["state"] == "valid"
                    member = _member(record)
                    if self._is_gone(kinds.get(member), is_good and bool(faulty.get(member))):
                        print(json.dumps(record["id"]), file=keys)
                        found["records"] += 1
                        found["accepted"] += is_good
        return found

    def _is_gone(self, kind: str | None, replaced_by_rejected: bool) -> bool:
        if kind == Kind.RECORD:  # its item came again, and no longer holds this key
            return not replaced_by_rejected
        return kind == Kind.DELETED or (kind is None and self.whole_list)

    async def send(self, gateway: AsyncClient) -> list[Json]:
        job, queued = self.run.job, []
        with (self.run.folder / "gone").open() as lines:
            while keys := list(map(json.loads, islice(lines, _IDS_IN_A_REQUEST))):
                queued += await gateway.supply(job.provider, job.set_code, delete=keys)
        return queued

    async def _pages(self, gateway: AsyncClient, query: str) -> AsyncIterator[list[Json]]:
        job, page = self.run.job, Json(next=0)
        while "next" in page:
            page = await gateway.records(
                job.provider, job.set_code, query=query, after=page["next"], limit=_PAGE
            )
            yield page["items"]


def _member(record: Json) -> str:
    return str(record["file"]).partition("/")[2]
