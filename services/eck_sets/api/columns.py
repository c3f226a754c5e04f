"""The spreadsheet rows of a set, as an editor of mapping rules needs them."""

from typing import Any

from aiohttp import web

from eck_profiles.options import RecordOptions
from eck_profiles.source import SourceRecord
from eck_profiles.table.overview import ROWS_SAMPLED, Overview
from eck_sets.api.sets import SET, existing_set
from eck_sets.ledger import RecordState
from eck_sets.lookup import record_page
from eck_sets.tables import records
from eck_sets.versions import source_in
from eck_shared.web import RUNTIME, reading

routes = web.RouteTableDef()


@routes.get(SET + "/columns")
async def get_columns(request: web.Request) -> web.Response:
    """The columns of the set's stored rows with sample values, and suggested rules."""
    record_set, present = await existing_set(request), records.c.state != RecordState.DELETED
    rows = await reading(
        request, record_page, record_set.id, present, limit=ROWS_SAMPLED, blobs=["source"]
    )
    sources, pool = list(map(source_in, rows)), request.app[RUNTIME].quick_pool
    return web.json_response(await pool.run(_overview, sources, record_set.record_options))


def _overview(sources: list[SourceRecord], options: RecordOptions) -> dict[str, Any]:
    return Overview.of(sources, options).to_json(options)
