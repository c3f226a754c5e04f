"""The jobs that change a set's working side: an update, and converting its records again."""

import shutil
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import sqlalchemy as sa

from eck_profiles.batch.driver import Batch, Files
from eck_profiles.mapping import keys
from eck_profiles.model import SourceRecord
from eck_profiles.model.amendments import HIDE
from eck_profiles.model.attachment import Attachment
from eck_profiles.options import RecordOptions
from eck_sets.ingest import live_versions
from eck_sets.ingest.conversion import judge_uploaded
from eck_sets.ingest.hooks import ARRIVAL, run_hooks
from eck_sets.ingest.merge import Pass
from eck_sets.ingest.steps import Judge, SetRun
from eck_sets.ingest.upload_media import UploadMedia
from eck_sets.store import RecordState, deposit_records, records
from eck_sets.store.sets import get_set, guard_identifiers, update_set
from eck_sets.store.tables import amendments
from eck_shared.db import Json
from eck_shared.jobs import Job, JobRun

_IDS_AT_ONCE = 1000
_UNKNOWN_IDS_TOLD = 20


def update(run: JobRun) -> None:
    """Apply new options to what is stored, take the files in, then make the deletions."""
    params = run.job.params
    work = with_new_options(run)
    upload = work.new_pass("upload")
    if files := params.get("files"):
        _take_files(work, upload, files)
    ids = params.get("delete", [])
    if ids:
        run.report(**run.step_in_transaction("unknown", _unknown, work.set_id, ids))
    for start in range(0, len(ids), _IDS_AT_ONCE):
        named = records.c.key.in_(ids[start : start + _IDS_AT_ONCE])
        work.withdraw(named, records.c.arrived_in != upload.id)
    deposit = params.get("deposit")  # which takes the place of what it brought before
    if params.get("delete_all") or deposit:
        # A record that could not be read or named may be one of those that seem to be missing.
        if files and run.report()["unidentified"]:
            run.report(withheld=True)
        elif deposit:
            work.withdraw(records.c.named_in != upload.id, deposit_records.held_by(deposit))
            run.step_in_transaction("release", deposit_records.release, deposit, upload.id)
        else:
            work.withdraw(records.c.named_in != upload.id)
    if files or params.get("options"):  # new options can make a faulty record fit to publish
        run_hooks(work, ARRIVAL)
    tidy(run)


def _unknown(connection: sa.Connection, set_id: int, ids: list[str]) -> Json:
    """A slip in an id must not let anyone believe that its record has been taken down."""
    unknown, stored = dict.fromkeys(ids), sa.select(records.c.key).filter_by(set_id=set_id)
    for start in range(0, len(ids), _IDS_AT_ONCE):
        named = records.c.key.in_(ids[start : start + _IDS_AT_ONCE])
        for key in connection.scalars(stored.where(named)):
            unknown.pop(key, None)
    return {"unknown_ids": list(unknown)[:_UNKNOWN_IDS_TOLD]} if unknown else {}


def _take_files(work: SetRun, upload: Pass, files: Files) -> None:
    run, batch = work.run, Batch.uploaded(work.run.folder, files, work.options)
    media = UploadMedia(work, upload.id, batch)
    chunks, total = run.step_in_pool("split", batch.spool, run.folder, _attacher(run.job.params))
    judge: Judge = partial(judge_uploaded, run.folder, work.options)
    work.begin(total)
    has_records = run.step_in_transaction("known", _has_records, work.set_id)
    # Media files are compared with every record, changed or not.
    if has_records and not run.step("media files", lambda: media.files.any):
        chunks, judge = work.skip_unchanged(upload, chunks)
    work.merge_chunks(upload, chunks, judge, media.refine)
    run.step_in_transaction("media", media.report_unused, chunks)


def _attacher(params: Json) -> Callable[[SourceRecord], SourceRecord] | None:
    if stored := params.get("attachment"):
        return partial(replace, attachment=Attachment.from_json(stored))
    is_from_first_release = "attachment" not in params and "deposit" not in params
    return SourceRecord.upgraded if is_from_first_release else None


def _has_records(connection: sa.Connection, set_id: int) -> bool:
    return bool(connection.scalar(sa.exists().where(records.c.set_id == set_id).select()))


def revalidate(run: JobRun) -> None:
    work = with_new_options(run)
    rejected = [] if run.job.params["all"] else [records.c.state == RecordState.ERROR]
    work.convert_again(work.new_pass("again", own_records=True), *rejected)
    tidy(run)


def amend(run: JobRun) -> None:
    """Convert again the records whose amendments were added or undone in this job's name."""
    work = with_new_options(run)
    touched = sa.select(amendments.c.record_id).filter_by(job_id=run.job.id)
    work.convert_again(work.new_pass("amend", own_records=True), records.c.id.in_(touched))
    hiding = touched.filter_by(undone=None).where(amendments.c.change["action"].as_string() == HIDE)
    live_versions.hide(work, records.c.id.in_(hiding))
    tidy(run)


def tidy(run: JobRun) -> None:
    """The records are stored. A job that fails keeps its files, so that it can be tried again."""
    run.step("tidy", shutil.rmtree, run.folder, ignore_errors=True)


def with_new_options(run: JobRun) -> SetRun:
    """Bring the set under the options that the job carries, if they differ from its own."""
    set_id, stored, typed = run.step_in_transaction("options", _options, run.job)
    before = RecordOptions.from_json(stored)
    work = SetRun(run, set_id, RecordOptions.from_json(typed))
    if work.options != before:
        _convert_all_again(work, before)
    run.step_in_transaction("settle", update_set, set_id, options=typed)
    return work


def _options(connection: sa.Connection, job: Job) -> tuple[int, Json, Json]:
    record_set = get_set(connection, job.provider, job.set_code)
    options = record_set.options_with(job.params.get("options", ()))
    if not job.params.get("confirmed"):
        guard_identifiers(connection, record_set, options)
    return record_set.id, record_set.record_options.to_json(), options.to_json()


def _convert_all_again(work: SetRun, before: RecordOptions) -> None:
    new_keys = keys.may_change(before, work.options)
    again = work.new_pass("options", own_records=True, starts_afresh=new_keys)
    converted = work.convert_again(again)
    work.withdraw(records.c.arrived_in != again.id)  # the keys that records had before
    if set(work.options.hide) - set(before.hide) or set(before.publish) - set(work.options.publish):
        live_versions.hide(work)
    work.run.report(converted_again=converted)
