"""The durable steps that every change to a set's working side is made of."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import sqlalchemy as sa

from eck_profiles.batch.spool import CHUNK_RECORDS, pack_source, write_chunks
from eck_profiles.model import Verdict
from eck_profiles.options import RecordOptions
from eck_profiles.reports.summary import Summary
from eck_sets.ingest import unchanged
from eck_sets.ingest.conversion import judge_amended, judge_left, judge_stored, with_origin
from eck_sets.ingest.merge import Pass, delete_resent_unkeyed, merge_records
from eck_sets.ingest.unchanged import Signed
from eck_sets.store import PRESENT, RecordStore, amendments, deposit_records, records
from eck_sets.store.tables import versions
from eck_sets.store.versions import Version, is_version, source_in
from eck_shared.db.database import Query, Row
from eck_shared.jobs import Job, JobRun, get_job, update_job

Judge = Callable[[int], list[Version]]
Refine = Callable[[int, list[Version]], list[Version]]

_WITHDRAWALS_AT_ONCE = 1000


@dataclass(frozen=True)
class SetRun:
    """A job at work on one set, under one set of options."""

    run: JobRun
    set_id: int
    options: RecordOptions

    def new_pass(self, name: str, own_records: bool = False, starts_afresh: bool = False) -> Pass:
        job = self.run.job
        pass_id = f"{job.number}.{job.attempt}.{name}"
        return Pass(pass_id, self.options.id_from, own_records, starts_afresh)

    def store(self, connection: sa.Connection) -> RecordStore:
        return RecordStore(connection, self.set_id, self.run.job.id)

    def begin(self, total: int) -> None:
        """Reset the job's counts and summary, which describe only its last pass."""

        def begin(connection: sa.Connection) -> None:
            job = get_job(connection, self.run.job.id)
            report = job.report | {"summary": Summary().to_json(), "unidentified": 0}
            update_job(connection, job.id, total=total, succeeded=0, failed=0, report=report)

        self.run.step_in_transaction("begin", begin)

    def skip_unchanged(self, pass_: Pass, chunks: int) -> tuple[int, Judge]:
        """Count the uploaded records that the set holds already. Returns the rest, to convert."""
        job_folder, folder = self.run.folder, self.run.folder / f"left-{pass_.id}"

        def keep(connection: sa.Connection, job: Job, signed: tuple[int, list[Signed]]) -> None:
            index, sources = signed
            found = unchanged.recognise(connection, self.set_id, pass_.id, sources)
            unchanged.leave_to_judge(folder, index, sorted({*range(len(sources))} - {*found}))
            ids, verdicts = [k.id for k in found.values()], [k.verdict for k in found.values()]
            store = self.store(connection)
            delete_resent_unkeyed(store, pass_, verdicts)
            store.flush()
            _add_to_summary(connection, job, pass_, ids, verdicts)

        sign = partial(unchanged.sign_chunk, job_folder, self.options)
        self.run.each_chunk(f"{pass_.id}.unchanged", chunks, sign, keep)
        left = self.run.step("left", unchanged.chunks_left, folder)
        return len(left), partial(judge_left, job_folder, folder, left, self.options)

    def merge_chunks(self, pass_: Pass, chunks: int, judge: Judge, refine: Refine) -> None:
        self.run.each_chunk(pass_.id, chunks, judge, partial(self.keep, pass_), refine)

    def amended(self, pass_id: str, _index: int, arrivals: list[Version]) -> list[Version]:
        with self.run.runtime.database.read() as connection:
            found = amendments.for_arrivals(connection, self.set_id, pass_id, arrivals)
        if not any(found):
            return arrivals
        pairs = list(zip(arrivals, found, strict=True))
        return self.run.runtime.pool.submit(judge_amended, self.options, pairs).result()

    def keep(
        self, pass_: Pass, connection: sa.Connection, job: Job, arrivals: list[Version]
    ) -> None:
        entries = merge_records(self.store(connection), pass_, arrivals)
        pairs = zip(arrivals, entries, strict=True)
        if moves := [(new.origin, e.id) for new, e in pairs if new.origin not in (None, e.id)]:
            amendments.carry_along(connection, pass_.id, moves)
            _carry_mappings(connection, moves)
            deposit_records.carry_along(connection, moves)
            store = self.store(connection)
            for left in store.load(records.c.id.in_(dict(moves)), records.c.outdated):
                left.outdated = False  # or converting again would never end the notice
                store.give_traits(left, ())
            store.flush()
        ids = [entry.id for entry in entries]
        _add_to_summary(connection, job, pass_, ids, [version.verdict for version in arrivals])

    def convert_again(self, pass_: Pass, *conditions: sa.ColumnElement[bool]) -> int:
        """Run the stored sources of these records through the record function. Returns how many."""
        folder = self.run.folder / pass_.id
        chunks, total = self.spool_stored(folder, records.c.version, *conditions)
        self.begin(total)
        judge = partial(judge_stored, folder, self.options)
        self.merge_chunks(pass_, chunks, judge, partial(self.amended, pass_.id))
        self.run.step("tidy", shutil.rmtree, folder, ignore_errors=True)
        return total

    def spool_stored(
        self,
        folder: Path,
        version: sa.ColumnElement[int],
        *conditions: sa.ColumnElement[bool],
        present: bool = True,
    ) -> tuple[int, int]:
        """Copy the sources to disk first, as converting one may overwrite another's row."""
        query = (
            sa.select(records.c.id, records.c.file, records.c.line, versions.c.source)
            .join(versions, is_version(records.c.id, version))
            .where(records.c.set_id == self.set_id, *[PRESENT] * present, *conditions)
        )

        def items() -> Iterator[bytes]:
            for row in self.in_pages(query):
                # The same bytes may have come again since, in another file or harvest.
                source = replace(source_in(row), file=row.file, line=row.line)
                yield with_origin(row.id, pack_source(source))

        return self.run.step("spool", lambda: write_chunks(folder, items()))

    def in_pages(self, query: Query) -> Iterator[Row]:
        """The rows of a query whose first column is the record's id, in short transactions."""
        after, page = 0, query.order_by(records.c.id).limit(CHUNK_RECORDS)
        while rows := self.run.runtime.database.rows(page.where(records.c.id > after)):
            yield from rows
            after = rows[-1][0]

    def withdraw(self, *conditions: sa.ColumnElement[bool]) -> None:
        def one_chunk(connection: sa.Connection, after: int) -> int | None:
            store = self.store(connection)
            entries = store.load(
                PRESENT, records.c.id > after, *conditions, limit=_WITHDRAWALS_AT_ONCE
            )
            for entry in entries:
                store.delete(entry)
            store.flush()
            report = get_job(connection, self.run.job.id).report
            withdrawn = report.get("withdrawn", 0) + sum(not entry.unkeyed for entry in entries)
            update_job(connection, self.run.job.id, report=report | {"withdrawn": withdrawn})
            return entries[-1].id if len(entries) == _WITHDRAWALS_AT_ONCE else None

        after: int | None = 0
        while after is not None:
            after = self.run.step_in_transaction("withdraw", one_chunk, after)


def _add_to_summary(
    connection: sa.Connection,
    job: Job,
    pass_: Pass,
    ids: Sequence[int | None],
    verdicts: Sequence[Verdict],
) -> None:
    if "deposit" in job.params and not pass_.own_records:
        deposit_records.hold(connection, job.params["deposit"], ids)
    summary = Summary.from_json(job.report["summary"])
    for verdict in verdicts:
        summary.add(verdict)
    unidentified = job.report["unidentified"] + sum(not verdict.id for verdict in verdicts)
    report = job.report | {"summary": summary.to_json(), "unidentified": unidentified}
    counts = {"succeeded": summary.accepted, "failed": summary.rejected}
    update_job(connection, job.id, report=report, **counts)


def _carry_mappings(connection: sa.Connection, moves: Sequence[amendments.Move]) -> None:
    mapped = sa.select(records.c.id, records.c.shown_in).where(records.c.shown_in != "")
    shown_in = dict(connection.execute(mapped.where(records.c.id.in_(dict(moves)))).all())
    for old, new in moves:
        if old in shown_in:
            connection.execute(records.update().filter_by(id=new).values(shown_in=shown_in[old]))
