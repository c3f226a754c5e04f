"""Keeps the search index in step with the entities, and with what their sets hide.

A set's settings and amendments change without the Connector being told, so each search first asks
what has changed. An entity that is not indexed is not found.
"""

from datetime import timedelta
from typing import NamedTuple

import sqlalchemy as sa

from eck_client import Client
from eck_connector.ingest import search_index
from eck_connector.ingest.screening import screened
from eck_connector.ingest.versions import SUPPLY
from eck_connector.store.entities import MODULE, Head, entities, find_heads, version_of
from eck_connector.store.tables import indexed, set_states
from eck_profiles.model.amendments import Amendment, amendments_in_force
from eck_profiles.options import RecordOptions
from eck_shared import clock
from eck_shared.db import Json, save_rows
from eck_shared.http import path_of
from eck_shared.http.service import every
from eck_shared.jobs import UNFINISHED, Runtime, find_jobs

_AT_ONCE = 200
_CLOCK_SKEW = timedelta(seconds=2)
_IS_WAITING = (entities.c.version > 0) & ~sa.exists().where(indexed.c.entity == entities.c.number)


class _Set(NamedTuple):
    provider: str
    set_code: str | None  # None stands for the entities that are in no set

    @property
    def path(self) -> str:
        return "/api/v1/sets" + path_of(*self)


def catch_up(runtime: Runtime, provider: str | None, *only: sa.ColumnElement[bool]) -> None:
    query = sa.select(entities.c.provider, entities.c.set_code).distinct().where(*only)
    found = runtime.database.rows(query.filter_by(provider=provider) if provider else query)
    if not found:
        return
    with runtime.gateway(retries=0) as gateway:
        for own in (_Set(*row) for row in found):
            if own.set_code:
                _forget_what_changed(runtime, gateway, own)
            while _index_some(runtime, gateway, own):
                pass


def _state(connection: sa.Connection, own: _Set, lock: bool = False) -> Json:
    query = sa.select(set_states.c.options, set_states.c.since).filter_by(**own._asdict())
    row = connection.execute(query.with_for_update() if lock else query).mappings().first()
    return dict(row or {"options": {}, "since": None})


def _about_to_be_hidden(connection: sa.Connection, own: _Set) -> list[tuple[str, str]]:
    """Options that came with an entity reach its set a little later."""
    jobs = (
        job
        for state in UNFINISHED
        for job in find_jobs(connection, module=MODULE, action=SUPPLY, state=state, **own._asdict())
    )
    typed = (pair for job in jobs for pair in job.params["order"]["record_options"])
    return [(name, path) for name, path in typed if name.lower() == "hide" and path.strip()]


def _forget_what_changed(runtime: Runtime, gateway: Client, own: _Set) -> None:
    asked, before = clock.stamp(clock.now() - _CLOCK_SKEW), runtime.database.reading(_state, own)
    coming = runtime.database.reading(_about_to_be_hidden, own)
    overview = gateway.request("GET", own.path, accept=[404]).json()
    options = RecordOptions.from_json(overview.get("options", {})).updated(coming)
    # A running job may yet save a record with an earlier time.
    is_busy = any("finished" not in job for job in overview.get("jobs", ()))
    state = {"options": options.to_json(), "since": before["since"] if is_busy else asked}
    members = sa.select(entities.c.number).filter_by(**own._asdict())
    if before["since"] is None or options != RecordOptions.from_json(before["options"]):
        state["since"] = state["since"] or "1970-01-01T00:00:00Z"
        changed = [members]
    else:
        pages = _amended_since(gateway, own, before["since"])
        changed = [members.where(entities.c.id.in_(ids)) for ids in pages if ids]
    with runtime.database.write() as connection:
        save_rows(connection, set_states, own._asdict() | state)
        for numbers in changed:
            connection.execute(indexed.delete().where(indexed.c.entity.in_(numbers)))


def _amended_since(gateway: Client, own: _Set, since: str) -> list[list[str]]:
    asked = {"query": f'updated >= "{since}"', "include": "amendments", "limit": "1000"}
    pages, page = [], dict[str, object](next=0)
    while "next" in page:
        params = asked | {"after": str(page["next"])}
        answer = gateway.request("GET", f"{own.path}/records", params=params, accept=[404])
        page = found = answer.json()
        pages.append([each["id"] for each in found.get("items", ()) if each["amendments"]])
    return pages


def _index_some(runtime: Runtime, gateway: Client, own: _Set) -> bool:
    """Returns whether any were waiting."""
    with runtime.database.read() as connection:
        state = _state(connection, own)
        waiting = sa.select(entities).filter_by(**own._asdict()).where(_IS_WAITING).limit(_AT_ONCE)
        heads = [Head(*row) for row in connection.execute(waiting).all()]
        versions = [version_of(connection, head) for head in heads]
    if not heads:
        return False
    options = RecordOptions.from_json(state["options"])
    amendments = _amendments(gateway, own, [head.id for head in heads]) if own.set_code else {}
    shown = [screened(v.entity, options, amendments.get(v.head.id, ())) for v in versions]
    rows = [list(search_index.searchable(entity, options)) for entity in shown]
    with runtime.database.write() as connection:
        if _state(connection, own, lock=True) != state:  # another search has seen a change
            return True
        for version, entity, its_rows in zip(versions, shown, rows, strict=True):
            (head,) = find_heads(connection, True, number=version.head.number)
            if head.version == version.number:
                other = None if entity == version.entity else entity
                search_index.index(connection, head, its_rows, other)
    return True


def _amendments(gateway: Client, own: _Set, ids: list[str]) -> dict[str, list[Amendment]]:
    path = f"{own.path}/records?include=amendments"
    records = gateway.request("POST", path, json={"ids": ids}, accept=[404]).json().get("items", ())
    return {record["id"]: amendments_in_force(record["amendments"]) for record in records}


# So that the first search after a large ingest need not wait for all of it.
ahead = every(60, "New entities wait to be indexed", lambda run: catch_up(run, None, _IS_WAITING))
