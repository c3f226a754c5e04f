"""The JSON of the ECK contract, in the keys and words that its clients read."""

from collections import Counter

import sqlalchemy as sa

from eck_profiles.model.findings import Level
from eck_profiles.reports.plugins import plugin_of
from eck_sets.store import RecordState, verdict_in
from eck_sets.store.sets import MODULE, REVIEW, RecordSet, get_set, tallies_of
from eck_sets.store.tables import commits
from eck_shared import clock
from eck_shared.db import Json, Row
from eck_shared.jobs.store import UNFINISHED, Job, State, find_jobs, jobs

_PUBLISHING = ("Commit", "Republish")
_CHANGING = ("Update", "ReValidate", "Amend", "Restore")


def status(connection: sa.Connection, provider: str, code: str, history_items: int) -> Json:
    record_set = get_set(connection, provider, code)
    counts = Counter(tallies_of(connection, record_set.id))
    own: Json = {"module": MODULE, "provider": provider, "set_code": code}
    waiting = jobs.c.state.in_(UNFINISHED)
    asked_for = jobs.c.action != REVIEW
    queue = find_jobs(connection, waiting, asked_for, **own)[::-1]
    history = find_jobs(connection, ~waiting, asked_for, limit=history_items, **own)
    begun = (jobs.c.state != State.QUEUED, jobs.c.action.in_(_PUBLISHING + _CHANGING))
    latest = next(iter(find_jobs(connection, *begun, limit=1, **own)), None)
    return {
        "code": code,
        "description": record_set.description,
        "created": clock.stamp(record_set.created),
        "workingSet": {
            "status": _working_status(latest),
            "numberOfRecords": sum(counts[f"pending:{state}"] for state in RecordState),
            "numberOfRecordsValid": counts["pending:valid"],
            "numberOfRecordsAwaitingValidation": 0,  # a record is judged as it is stored
            "numberOfRecordsValidationErrors": counts["pending:error"],
            "numberOfRecordsDeleted": counts["pending:deleted"],
        },
        "liveSet": _live_set(connection, record_set, latest),
        "queuedActions": [_queued_action(job) for job in queue],
        "history": [_past_action(job) for job in history],
    }


def _working_status(latest: Job | None) -> str:
    if latest is None:
        return "Dirty"
    if latest.state == State.FAILED:
        return "Error"
    if latest.action == "Commit":
        return "Committing" if latest.state == State.RUNNING else "Committed"
    return "Validating" if latest.state == State.RUNNING else "Dirty"


def _live_set(connection: sa.Connection, record_set: RecordSet, latest: Job | None) -> Json | None:
    commit = connection.execute(sa.select(commits).filter_by(id=record_set.live_commit)).first()
    if commit is None:
        return None
    publishing = latest is not None and latest.action == "Commit"
    return {
        "status": _working_status(latest) if publishing else "Committed",
        "dateCommitted": clock.stamp(commit.datestamp),
        "numberOfRecords": commit.records + commit.tombstones,
    }


def _queued_action(job: Job) -> Json:
    return {
        "action": job.action,
        "queued": clock.stamp(job.queued),
        "contentType": job.params.get("content_type"),
        "recordsToBeDeleted": ",".join(job.params.get("delete", ())) or None,
        "deleteAll": job.params.get("delete_all", False),
    }


def _past_action(job: Job) -> Json:
    return {
        "action": job.action,
        "when": clock.stamp(job.finished or job.queued),
        "numberOfRecords": -1 if job.state == State.FAILED else job.done,
        "duration": job.duration_ms,
    } | ({"error": job.error} if job.error else {})


def statistics(connection: sa.Connection, record_set: RecordSet) -> Json:
    counts = Counter(tallies_of(connection, record_set.id))
    return {
        "providerCode": record_set.provider,
        "collectionCode": record_set.code,
        "description": record_set.description,
        "accepted": counts["live"] + counts["tombstones"],
        "pending": counts["pending:valid"] + counts["pending:deleted"],
        "rejected": counts["pending:error"],
        "total": sum(counts[f"state:{state}"] for state in RecordState),
    }


def _identity(row: Row) -> Json:
    updated = clock.stamp(row.updated)
    return {"cmsId": row.key, "persistentId": row.persistent_id, "lastUpdated": updated}


def working_item(row: Row) -> Json:
    verdict = "Error" if row.state == RecordState.ERROR else "OK"
    deleted = row.state == RecordState.DELETED
    return _identity(row) | {"deleted": deleted, "validationStatus": verdict}


def live_item(row: Row) -> Json:
    return _identity(row) | {"deleted": row.live_digest is None, "validationStatus": "OK"}


def errors_item(row: Row) -> Json:
    verdict = verdict_in(row)
    item: Json = _identity(row) | {"file": verdict.file, "errors": []}
    for finding in verdict.findings:
        details = {name: value for name, value in finding.to_json().items() if value is not None}
        text = f"{plugin_of(finding)} : {finding.message} {finding.fix}"
        entry = {"errorCode": "Error999", "additionalInformation": text} | details
        item.setdefault("errors" if finding.level is Level.ERROR else "warnings", []).append(entry)
    return item
