"""A record's versions, what differs between two, and a set's commits."""

import difflib

import sqlalchemy as sa
from lxml import etree

from eck_profiles.model.flat_fields import fields_of, written_edm
from eck_sets.store.tables import commits, feed, versions
from eck_sets.store.versions import is_version, output_in, source_in, verdict_in
from eck_shared import clock
from eck_shared.db import Json, Row
from eck_shared.errors import NotFoundError
from eck_shared.xml import safexml

_LONGEST_COMPARED = 20_000  # lines; difflib takes quadratic time


def list_commits(connection: sa.Connection, set_id: int, before: int, limit: int) -> list[Json]:
    query = sa.select(commits).where(commits.c.set_id == set_id, commits.c.sequence.is_not(None))
    query = query.where(commits.c.id < before).order_by(commits.c.id.desc()).limit(limit)
    return [
        {
            "id": row.id,
            "committed": clock.stamp(row.datestamp),
            "changes": row.changes,
            "live": row.records,
        }
        for row in connection.execute(query)
    ]


def list_versions(connection: sa.Connection, record: Row) -> list[Json]:
    published = sa.select(feed.c.version, sa.func.min(feed.c.commit_id)).group_by(feed.c.version)
    first_commits = dict(connection.execute(published.filter_by(record_id=record.id)).all())
    query = sa.select(versions.c.number, versions.c.created, versions.c.job_id, versions.c.verdict)
    return [
        {
            "version": row.number,
            "created": clock.stamp(row.created),
            "job": row.job_id,
            "state": _state(row),
            "working": row.number == record.version,
            "live": row.number == record.live_version,
            "commit": first_commits.get(row.number),
        }
        for row in connection.execute(query.filter_by(record_id=record.id).order_by("number"))
    ]


def _state(row: Row) -> str:
    if row.verdict is None:
        return "deleted"
    return "valid" if verdict_in(row).accepted else "error"


def get_version(connection: sa.Connection, record: Row, number: int) -> Row:
    if not 0 < number <= record.last_version:
        raise NotFoundError("no-such-version", f"{record.key!r} has no version {number}.")
    return connection.execute(sa.select(versions).where(is_version(record.id, number))).one()


def difference(connection: sa.Connection, record: Row, old: int, new: int) -> Json:
    """The fields and source lines that differ. Version 0 stands for an empty record."""
    pair = [get_version(connection, record, number) if number else None for number in (old, new)]
    before, after = map(_fields, pair)
    fields = {
        name: {"removed": removed, "added": added}
        for name in {**before, **after}
        for removed in [[v for v in before.get(name, ()) if v not in after.get(name, ())]]
        for added in [[v for v in after.get(name, ()) if v not in before.get(name, ())]]
        if removed or added
    }
    labels = f"version {old}", f"version {new}"
    source = difflib.unified_diff(_lines(pair[0]), _lines(pair[1]), *labels, lineterm="")
    return {"from": old, "to": new, "fields": fields, "source": "\n".join(source)}


def _fields(row: Row | None) -> dict[str, list[Json]]:
    edm = output_in(row, "edm") if row else None
    return fields_of(written_edm(edm)) if edm else {}


def _lines(row: Row | None) -> list[str]:
    """XML is indented first, since many systems write a whole record on one line."""
    data = source_in(row).data if row and row.source else b""
    try:
        root = safexml.parse(data)
    except etree.XMLSyntaxError:
        return data.decode(errors="replace").splitlines()[:_LONGEST_COMPARED]
    etree.indent(root)
    return etree.tostring(root, encoding="unicode").splitlines()[:_LONGEST_COMPARED]
