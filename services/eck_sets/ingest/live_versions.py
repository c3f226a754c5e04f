"""A rejected record's older version stays published, so that must lose what is private too."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import sqlalchemy as sa

from eck_profiles.model.amendments import REPLACE, Amendment, Change
from eck_profiles.options import RecordOptions
from eck_sets.ingest.conversion import judge, judge_stored, withheld_in
from eck_sets.ingest.steps import SetRun
from eck_sets.store import RecordState, RecordStore, StoredRecord, amendments, openness, records
from eck_sets.store.sets import tallies_of
from eck_sets.store.tables import versions
from eck_sets.store.versions import DELETION, Version, is_version, output_in, source_in
from eck_shared.db import Condition
from eck_shared.jobs.store import Job, add_to_report

Keep = Callable[[RecordStore, Job, list[tuple[StoredRecord, Version]]], None]

_STALE = (records.c.state == RecordState.ERROR, records.c.live_digest.is_not(None))


def hide(work: SetRun, *conditions: Condition) -> None:
    """A version that is not valid without the hidden fields is withdrawn."""

    def keep(store: RecordStore, _job: Job, pairs: list[tuple[StoredRecord, Version]]) -> None:
        for entry, version in pairs:
            if version.verdict.accepted and version.output_digest:
                store.schedule(entry, store.add_version(entry, version.columns()), version)
            else:
                entry.next_version, entry.next_digest = store.add_version(entry, DELETION), None

    _convert(work, "live", records.c.live_version, keep, False, *conditions)


def withhold(work: SetRun) -> None:
    """Take private fields out of what the first release published. This withdraws nothing."""

    def keep(store: RecordStore, job: Job, pairs: list[tuple[StoredRecord, Version]]) -> None:
        left = 0
        for entry, version in pairs:
            private = bool(withheld_in(version.verdict))
            if private and version.verdict.accepted:
                store.schedule(entry, store.add_version(entry, version.columns()), version)
            entry.unscreened = private and not version.verdict.accepted
            left += entry.unscreened
        if left:
            total = job.report.get("still_showing", 0) + left
            add_to_report(store.connection, job.id, still_showing=total)

    if "unscreened" in work.run.step_in_transaction("unscreened", tallies_of, work.set_id):
        stays = records.c.next_version.is_(None) | records.c.next_digest.is_not(None)
        newest = sa.func.coalesce(records.c.next_version, records.c.live_version)
        due = (records.c.unscreened, ~records.c.outdated, stays)
        _convert(work, "withhold", newest, keep, True, *due)


def _convert(
    work: SetRun,
    label: str,
    number: sa.ColumnElement[int],
    keep: Keep,
    is_lenient: bool,
    *conditions: Condition,
) -> None:
    """If `is_lenient`, neither a schema fault nor an objection rejects a version."""
    name = work.new_pass(label).id
    folder, runtime = work.run.folder / name, work.run.runtime
    options = replace(work.options, lenient=True) if is_lenient else work.options

    def refine(_index: int, arrivals: list[Version]) -> list[Version]:
        live = sa.select(records.c.id, versions.c.edm)
        live = live.join(versions, is_version(records.c.id, records.c.live_version))
        ids = [version.origin or 0 for version in arrivals]
        with runtime.database.read() as connection:
            changes = amendments.for_arrivals(connection, work.set_id, name, arrivals)
            rows = connection.execute(live.where(records.c.id.in_(ids)))
            edm = {row.id: output_in(row, "edm") or b"" for row in rows}
        if is_lenient:
            changes = [[each for each in own if isinstance(each, Amendment)] for own in changes]
        cases = list(zip(arrivals, changes, map(edm.__getitem__, ids), strict=True))
        return runtime.pool.submit(_under_live_statements, options, cases).result()

    def store_all(connection: sa.Connection, job: Job, arrivals: list[Version]) -> None:
        store = work.store(connection)
        loaded = store.load(records.c.id.in_([version.origin for version in arrivals]))
        entries = {entry.id: entry for entry in loaded}
        keep(store, job, [(entries[version.origin], version) for version in arrivals])
        store.flush()

    chunks, _ = work.spool_stored(folder, number, *_STALE, *conditions)
    work.run.each_chunk(name, chunks, partial(judge_stored, folder, options), store_all, refine)


def _under_live_statements(
    options: RecordOptions, cases: list[tuple[Version, list[Change], bytes]]
) -> list[Version]:
    """Losing a field must neither make a record more open, nor withdraw one that is held back."""
    chosen = []
    for plain, changes, live in cases:
        accepted = None
        for version in _attempts(options, plain, changes, openness.statement_in(live)):
            if version.verdict.accepted:
                accepted = version
                if not openness.opening(live, output_in(version, "edm") or b""):
                    break
        chosen.append(accepted or version)
    return chosen


def _attempts(
    options: RecordOptions, plain: Version, changes: Sequence[Change], statement: str | None
) -> Iterator[Version]:
    again = partial(judge, source_in(plain), origin=plain.origin)
    yield again(options, amendments=changes) if changes else plain
    if statement:
        as_then = replace(
            options, rights=statement, rights_map=(("*", statement), *options.rights_map)
        )
        yield again(as_then, amendments=changes)
        yield again(as_then, amendments=[*changes, Amendment(REPLACE, "edm.rights", statement)])
