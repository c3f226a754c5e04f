"""A commit's report keeps which fields were new and which records became more open.

Nobody is there to be told when a schedule commits.
"""

from collections.abc import Sequence

import sqlalchemy as sa

from eck_sets.store import RecordSet, StoredRecord, outlook
from eck_sets.store.sets import tallies_of
from eck_shared.jobs.store import Job, add_to_report, get_job

_NONE_OPENED = {"records": 0, "changes": []}


def begin(connection: sa.Connection, job: Job, record_set: RecordSet) -> None:
    fields = outlook.changed_fields(connection, record_set, tallies_of(connection, record_set.id))
    add_to_report(connection, job.id, fields=fields, more_open=_NONE_OPENED)


def add_openings(connection: sa.Connection, job: Job, staged: Sequence[StoredRecord]) -> None:
    if not (opened := [(entry.key, entry.opening) for entry in staged if entry.opening]):
        return
    so_far = get_job(connection, job.id).report.get("more_open", _NONE_OPENED)
    changes = {f"{each['from']} {each['to']}": each for each in so_far["changes"]}
    for key, opening in opened:
        changes.setdefault(opening, outlook.change(opening, 0, key))["records"] += 1
    more_open = {"records": so_far["records"] + len(opened), "changes": list(changes.values())}
    add_to_report(connection, job.id, more_open=more_open)


def narrow(connection: sa.Connection, job: Job, record_set: RecordSet) -> None:
    """After a commit of some records: the fields that are still new were not among theirs."""
    left = outlook.changed_fields(connection, record_set, tallies_of(connection, record_set.id))
    before = get_job(connection, job.id).report.get("fields", left)
    new = [field for field in before["new"] if field not in left["new"]]
    add_to_report(connection, job.id, fields={"new": new, "gone": []})
