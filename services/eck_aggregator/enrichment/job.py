"""Reads a set's records back from Europeana."""

import asyncio
from collections import Counter
from dataclasses import dataclass
from functools import partial

import sqlalchemy as sa

from eck_aggregator.enrichment import store
from eck_aggregator.europeana import Answer, Europeana, dataset_query, europeana, provider_query
from eck_aggregator.named_configs import Key, set_of
from eck_aggregator.steps import Json, fail_if_overdue, set_path
from eck_aggregator.tables import enrichments
from eck_client import AsyncClient
from eck_profiles.batch.collection import europeana_id
from eck_profiles.model.flat_fields import written_edm
from eck_shared.db import Row
from eck_shared.errors import UpstreamError
from eck_shared.jobs import JobRun, async_step, gateway_step, update_job

_RECORDS_AT_ONCE = 500


def reingest(run: JobRun) -> None:
    readback = _Readback(run, set_of(run.job), f"{run.job.number:012}.{run.job.attempt:04}")
    newest = run.step_in_transaction("begin", readback.newest_enrichment)
    after: int | None = 0
    while after is not None:
        after = gateway_step(run, "live", partial(readback.note_live, after))
    tally, cursors = Counter[str](), ["*"]
    while cursors[-1]:
        try:
            cursor, counts = async_step(run, "page", partial(readback.page, cursors[-1], tally))
        except UpstreamError as error:
            raise UpstreamError(error.code, f"Page {len(cursors)}: {error}") from error
        if cursor in cursors:
            message = f"Page {len(cursors)}: Europeana gave a cursor that came before."
            raise UpstreamError("endless-list", message)
        cursors.append(cursor)
        tally.update(counts)
    outcome = run.step_in_transaction("conclude", readback.conclude, newest)
    run.report(**outcome, newly_published=tally["new"], unmatched=tally["unmatched"])


@dataclass(frozen=True)
class _Readback:
    run: JobRun
    own: Key
    id: str  # a later readback's id sorts after this one

    def newest_enrichment(self, connection: sa.Connection) -> int:
        return connection.scalar(sa.select(sa.func.max(enrichments.c.id))) or 0

    async def note_live(self, after: int, gateway: AsyncClient) -> int | None:
        """Europeana's id cannot be turned back into a key, so each record's is worked out."""
        path = set_path("/api/v1/sets", **self.own) + "/records"
        params = {"side": "live", "include": "edm", "limit": str(_RECORDS_AT_ONCE)}
        params["after"] = str(after)
        page: Json = (await gateway.request("GET", path, params=params)).json()
        local_ids = {
            record["id"]: europeana_id(written_edm(record["edm"].encode()).cho.about)
            for record in page["items"]
            if "edm" in record
        }
        with self.run.writing() as connection:
            store.note_live(connection, self.own, local_ids, self.id)
        return page.get("next")

    async def page(self, cursor: str, so_far: Counter[str]) -> tuple[str, Json]:
        fail_if_overdue(self.run)
        database = self.run.runtime.database
        link = database.reading(store.get_link, self.own)
        dataset = link["dataset"]
        query = dataset_query(dataset) if dataset else provider_query(link["data_provider"])
        async with europeana(self.run.runtime.settings, link["key"]) as api:
            page = await api.search(query, cursor=cursor, profile="minimal")
            with database.read() as connection:
                ids = (item["id"] for item in page["items"])
                rows = {item: store.matching(connection, self.own, item) for item in ids}
            fetches = (_fetch(api, item, row) for item, row in rows.items() if row)
            fetched = await asyncio.gather(*fetches)
        found = [(row, answer) for row, answer in fetched if answer.status != 404]
        with self.run.writing() as connection:
            for row, answer in found:
                store.note_found(connection, self.own, row, answer, self.id)
            done = so_far["items"] + len(rows)
            update_job(connection, self.run.job.id, succeeded=done, total=page["totalResults"])
        new = sum(row.europeana_id is None for row, _ in found)
        counts = {"items": len(rows), "new": new, "unmatched": len(rows) - len(fetched)}
        return str(page.get("nextCursor") or ""), counts

    def conclude(self, connection: sa.Connection, newest: int) -> Json:
        store.conclude(connection, self.own, self.id)
        waiting = (enrichments.c.id > newest, enrichments.c.state == store.State.WAITING)
        new = connection.scalar(sa.select(sa.func.count()).where(store.of_set(self.own), *waiting))
        return store.counts(connection, self.own) | {"newly_waiting": new}


async def _fetch(api: Europeana, item: str, row: Row) -> tuple[Row, Answer]:
    return row, await api.record(item, row.etag if row.europeana_id == item else None)
