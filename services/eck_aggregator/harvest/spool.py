"""Holds what a harvest has fetched, once for each identifier, until the list has ended."""

import zipfile
from collections import Counter
from collections.abc import Collection, Sequence
from hashlib import blake2b
from pathlib import Path
from typing import Any
from urllib.parse import quote

import sqlalchemy as sa
import zstandard

from eck_aggregator.harvest.pages import Item, Kind
from eck_aggregator.named_configs import Key
from eck_aggregator.tables import staged
from eck_shared.db import Database, upsert

_LONGEST_NAME = 300
_ROWS_AT_ONCE = 100
_MEMBERS_OF_A_ZIP = 10_000  # a zip's directory is held in memory


def member_name(identifier: str) -> str:
    """The identifier as a file name that intake does not skip as hidden, or take for media."""
    name = quote(identifier, safe=":")
    if len(name) > _LONGEST_NAME:
        name = f"{name[:_LONGEST_NAME]}~{blake2b(name.encode(), digest_size=8).hexdigest()}"
    return (name if name[0].isalnum() else f"@{name}") + ".xml"


def clear(connection: sa.Connection, own: Key) -> None:
    connection.execute(staged.delete().filter_by(**own))


def add(connection: sa.Connection, own: Key, items: Sequence[Item], listing: int, page: int) -> int:
    """A later copy replaces an earlier one. Returns how many items are new to this listing."""
    latest = {member_name(item.identifier): item for item in items}
    if not latest:
        return 0
    rows = [
        own
        | {"member": member, "kind": item.kind, "listing": listing, "page": page}
        | {"content": item.content and zstandard.compress(item.content, 1)}
        for member, item in latest.items()
    ]
    insert = upsert(connection, staged)
    again: dict[str, Any] = {name: insert.excluded[name] for name in ("kind", "content", "listing")}
    again["page"] = sa.case((staged.c.listing == listing, staged.c.page), else_=page)
    save = insert.on_conflict_do_update(index_elements=[*own, "member"], set_=again)
    connection.execute(save, rows)
    new = sa.select(sa.func.count()).select_from(staged).filter_by(**own, page=page)
    members = list(latest)
    return sum(
        connection.execute(new.where(staged.c.member.in_(members[at : at + 5000]))).scalar_one()
        for at in range(0, len(members), 5000)
    )


def counts(connection: sa.Connection, own: Key) -> dict[str, int]:
    query = sa.select(staged.c.kind, sa.func.count()).filter_by(**own).group_by(staged.c.kind)
    found = Counter(dict(connection.execute(query).all()))
    return {kind.value: found[kind] for kind in Kind}


def kinds_of(connection: sa.Connection, own: Key, members: Collection[str]) -> dict[str, str]:
    query = sa.select(staged.c.member, staged.c.kind).filter_by(**own)
    return dict(connection.execute(query.where(staged.c.member.in_(members))).all())


def pack(database: Database, own: Key, path: Path, after: int) -> int | None:
    """Zip the next records, a file for each. Returns where to go on, or None if there were none."""
    query = sa.select(staged.c.number, staged.c.member, staged.c.content)
    query = query.filter_by(**own, kind=Kind.RECORD).order_by(staged.c.number).limit(_ROWS_AT_ONCE)
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        while len(archive.filelist) < _MEMBERS_OF_A_ZIP:
            if not (rows := database.rows(query.where(staged.c.number > after))):
                break
            for row in rows:
                archive.writestr(row.member, zstandard.decompress(row.content))
            after = rows[-1].number
        return after if archive.filelist else None
