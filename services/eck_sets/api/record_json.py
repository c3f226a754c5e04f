"""A stored record as the API shows it."""

from collections.abc import Collection

import sqlalchemy as sa

from eck_profiles.mapping.local_fields import local_fields
from eck_profiles.model.flat_fields import fields_of, written_edm
from eck_sets.store import RecordState, output_columns, output_in, source_in, verdict_in
from eck_sets.store.amendments import list_amendments
from eck_sets.store.sets import RecordSet, sets
from eck_sets.store.tables import ids_in
from eck_shared import clock
from eck_shared.db import Json, Row
from eck_shared.errors import BadInputError
from eck_shared.http import Params

_OUTPUTS = ("edm", "lido", "oai_dc")
# What `include` can ask for, and the columns of a version that each takes.
_BLOBS = {
    "findings": ["verdict"],
    "source": ["source"],
    "fields": ["edm"],
    "local": ["source"],
    "amendments": [],
} | {target: [column.name for column in output_columns(target)] for target in _OUTPUTS}


def included(params: Params, default: Collection[str] = ()) -> list[str]:
    parts = (params.get("include") or "").replace(",", " ").split() or list(default)
    if unknown := [part for part in parts if part not in _BLOBS]:
        message = f"include takes {', '.join(_BLOBS)}, not {unknown[0]!r}."
        raise BadInputError("bad-parameter", message)
    return parts


def blobs_for(parts: Collection[str]) -> list[str]:
    return sorted({name for part in parts for name in _BLOBS[part]})


def record_json(
    connection: sa.Connection, record_set: RecordSet, row: Row, parts: Collection[str]
) -> Json:
    shown = {
        "id": row.key,
        "state": row.state,
        "title": row.title,
        "live": row.live_digest is not None,
        "change": _change(row),
        "digest": row.source_digest,
        "version": row.version,
        "live_version": row.live_version,
        "updated": clock.stamp(row.updated),
        "file": row.file,
        "line": row.line,
        "persistent_id": row.persistent_id,
        "content_tier": row.content_tier,
        "metadata_tier": row.metadata_tier,
        "tiers_estimated": row.tiers_estimated,
        "causes": [] if row.state == RecordState.DELETED else row.causes.split(),
    }
    if row.shown_in:
        shown["shown_in"] = list(_handles(connection, row.shown_in))
    if "amendments" in parts:
        shown["amendments"] = list_amendments(connection, row.id)
    shown |= version_json(row, parts)
    if "local" in parts and row.source:
        local = local_fields(source_in(row), record_set.local_fields, record_set.record_options)
        shown["fields"] = shown.get("fields", {}) | local
    return shown


def _handles(connection: sa.Connection, listed: str) -> list[str]:
    """Sets are never renamed, so the answer can be kept with the connection."""
    known: dict[str, list[str]] = connection.info.setdefault("handles", {})
    if listed not in known:
        query = sa.select(sets.c.provider + "/" + sets.c.code).where(sets.c.id.in_(ids_in(listed)))
        known[listed] = sorted(connection.scalars(query))
    return known[listed]


def _change(row: Row) -> str | None:
    """What the next commit does with the record."""
    if row.next_digest:
        return "changed" if row.live_digest else "new"
    return "withdrawn" if row.next_version and row.live_digest else None


def version_json(row: Row, parts: Collection[str]) -> Json:
    """Leaves out the parts that the version lacks. A deletion has none."""
    shown: Json = {}
    if "findings" in parts and row.verdict:
        shown["findings"] = [finding.to_json() for finding in verdict_in(row).findings]
    if "source" in parts and row.source:
        source = source_in(row)
        facts = {"format": source.format, "file": source.file, "line": source.line}
        shown["source"] = facts | {"text": source.data.decode(errors="replace")}
    if "fields" in parts and (edm := output_in(row, "edm")):
        shown["fields"] = fields_of(written_edm(edm))
    for target in _OUTPUTS:
        if target in parts and (output := output_in(row, target)):
            shown[target] = output.decode()
    return shown
