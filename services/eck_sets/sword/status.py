"""A deposit's state, and the current verdict on its records."""

from typing import NamedTuple

import sqlalchemy as sa

from eck_profiles.model.findings import Level
from eck_profiles.reports.summary import Summary
from eck_sets.store import RecordState, is_version, records, verdict_in
from eck_sets.store.deposit_records import held_by
from eck_sets.store.tables import versions
from eck_sets.sword.deposits import Deposit
from eck_sets.sword.packages import RECORDS_TRIED
from eck_shared.jobs import UNFINISHED, State, get_job

_REJECTIONS_SHOWN = 20


class DepositStatus(NamedTuple):
    state: str
    description: str

    @property
    def iri(self) -> str:
        return f"urn:eck:deposit:{self.state}"


def status_of(connection: sa.Connection, deposit: Deposit) -> DepositStatus:
    if deposit.in_progress:
        return DepositStatus("in-progress", "The deposit is held until its sender completes it.")
    job = get_job(connection, deposit.job_id) if deposit.job_id else None
    if job and job.state in UNFINISHED:
        description = "The deposit is safe, and its records are about to be judged."
        return DepositStatus("queued", description)
    if job and job.state == State.FAILED:
        return DepositStatus("failed", f"The deposit could not be processed: {job.error}")
    state, description = _verdict(connection, deposit)
    if job and job.report.get("withheld"):
        description += "\nNothing was withdrawn, because some input was unreadable or had no id."
    return DepositStatus(state, description)


def _verdict(connection: sa.Connection, deposit: Deposit) -> DepositStatus:
    query = sa.select(records.c.state, records.c.pending, sa.func.count())
    rows = connection.execute(query.where(held_by(deposit.id)).group_by("state", "pending"))
    counts = {(state, pending): count for state, pending, count in rows}
    published = counts.get((RecordState.VALID, False), 0)
    accepted = published + counts.get((RecordState.VALID, True), 0)
    rejected = sum(count for (state, _), count in counts.items() if state == RecordState.ERROR)
    if not accepted + rejected:
        gone = " They were withdrawn, or came again in a later deposit." * bool(deposit.files)
        return DepositStatus("empty", f"The deposit holds no records.{gone}")
    totals = f"{accepted:,} accepted, {rejected:,} rejected, {published:,} published."
    if rejected:
        return DepositStatus("rejected", "\n".join([totals, *_rejections(connection, deposit)]))
    if published < accepted:
        return DepositStatus("accepted", f"{totals} The set's next commit publishes the rest.")
    return DepositStatus("published", totals)


def _rejections(connection: sa.Connection, deposit: Deposit) -> list[str]:
    query = (
        sa.select(records.c.key, versions.c.verdict)
        .join(versions, is_version(records.c.id, records.c.version))
        .where(held_by(deposit.id), records.c.state == RecordState.ERROR)
        .order_by(records.c.id)
    )
    return [
        f"{row.key} ({verdict.file}, line {finding.line or verdict.line}): "
        f"[{finding.code}] {finding.message} {finding.fix}"
        for row in connection.execute(query.limit(_REJECTIONS_SHOWN))
        for verdict in [verdict_in(row)]
        for finding in verdict.findings
        if finding.level is Level.ERROR
    ]


def trial_status(summary: Summary | None) -> DepositStatus:
    """The status of an `X-No-Op` deposit, which stores nothing."""
    lines = ["Nothing was stored."]
    if summary:
        first = f" of the first {RECORDS_TRIED:,}" * (summary.total == RECORDS_TRIED)
        lines[0] += f" {summary.accepted:,} accepted, {summary.rejected:,} rejected{first}."
        errors = (group for group in summary.causes if group.level is Level.ERROR)
        lines += [f"[{g.code}] {g.examples[0].message} {g.examples[0].fix}" for g in errors]
    return DepositStatus("tried", "\n".join(lines))
