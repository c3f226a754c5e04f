"""A harvest: fetch the list, upload it to the set, withdraw what is gone, and note the date."""

import shutil
from dataclasses import replace
from datetime import datetime
from functools import partial

import sqlalchemy as sa

from eck_aggregator import steps
from eck_aggregator.harvest import spool
from eck_aggregator.harvest.pager import Listing
from eck_aggregator.harvest.pages import Kind
from eck_aggregator.harvest.sources import SOURCES, WHICH_LIST
from eck_aggregator.harvest.withdrawals import Withdrawal, is_large_share, upload_name
from eck_aggregator.named_configs import set_of, shown
from eck_aggregator.steps import Json, follow
from eck_client import AsyncClient, File
from eck_shared.errors import ConflictError, UpstreamError
from eck_shared.jobs import Job, JobRun, gateway_step


def harvest(run: JobRun) -> None:
    source = run.step_in_transaction("source", _begin, run.job)
    listing = Listing(run, source, None if run.job.params["full"] else source["harvested"])
    try:
        _bring_up_to_date(run, listing)
    except Exception:
        _tidy(run, listing)
        raise
    _tidy(run, listing)
    if run.job.params["commit"]:
        run.report(live=steps.commit(run)["report"]["live"])


def _begin(connection: sa.Connection, job: Job) -> Json:
    spool.clear(connection, set_of(job))
    return shown(SOURCES.get(connection, set_of(job) | {"name": job.params["source"]}))


def _bring_up_to_date(run: JobRun, listing: Listing) -> None:
    size = gateway_step(run, "size", partial(_size_of_set, run.job))
    try:
        listing.fetch_all()
    except UpstreamError as error:
        stored = _store(run)[Kind.RECORD]
        message = f"{error} The harvest is incomplete. Records stored: {stored:,}; none withdrawn."
        raise UpstreamError(error.code, message) from error
    counts = _store(run)
    is_whole = listing.since is None
    if is_whole and not counts["usable"] and (counts[Kind.RECORD] or counts[Kind.EMPTY]):
        raise UpstreamError(
            "nothing-usable",
            f"No usable record came as {listing.source['prefix']!r}: {counts[Kind.EMPTY]:,} had no "
            f"metadata, and {counts[Kind.RECORD]:,} were unreadable or had no id. `eck status` "
            "shows why.",
        )
    if listing.is_short:
        listing.warn(
            f"The repository announced {listing.announced:,} records and sent {listing.received:,}."
        )
        is_whole &= run.job.params["confirm"]
    if listing.since and not listing.keeps_deletions:
        listing.warn("The repository does not keep deletions. Only a full harvest finds them all.")
    if size and (is_whole or listing.received):
        _withdraw(run, Withdrawal(run, is_whole), size)
    if not listing.began:
        listing.warn("There was no readable responseDate, so the next harvest asks the same again.")
    run.step_in_transaction("date", _move_date, run.job, listing)
    run.report(complete=True)


async def _size_of_set(job: Job, gateway: AsyncClient) -> int:
    counts = await gateway.status(job.provider, job.set_code)
    return int(counts["accepted"] + counts["rejected"])


def _store(run: JobRun) -> dict[str, int]:
    """Upload all that was fetched at once, so that the set finds clashing ids as in one file."""
    job, own = run.job, set_of(run.job)
    counts = run.step_in_transaction("count", spool.counts, own)
    run.report(records=counts[Kind.RECORD], deleted=counts[Kind.DELETED], empty=counts[Kind.EMPTY])
    if not counts[Kind.RECORD]:
        run.note("counts", total=0, succeeded=0)
        return counts | {"usable": 0}
    files: list[File] = []
    after: int | None = 0
    while after is not None:
        path = run.folder / f"{len(files)}.zip"
        after = run.step("pack", spool.pack, run.runtime.database, own, path, after)
        files += [File(upload_name(run), path)] * (after is not None)
    queued = gateway_step(run, "upload", lambda eck: eck.supply(job.provider, job.set_code, files))
    update = follow(run, queued)
    run.note("counts", **{name: update[name] for name in ("total", "succeeded", "failed")})
    run.report(**{k: v for k, v in update["report"].items() if k in ("summary", "objected")})
    return counts | {"usable": update["total"] - update["report"]["unidentified"]}


def _withdraw(run: JobRun, withdrawal: Withdrawal, size: int) -> None:
    gone = gateway_step(run, "find", withdrawal.find)
    if is_large_share(gone["accepted"], size) and not run.job.params["confirm"]:
        run.report(unconfirmed=gone["accepted"])
        raise ConflictError(
            "withdrawal-unconfirmed",
            f"The harvest would withdraw {gone['accepted']:,} of the set's {size:,} records, so it "
            "has withdrawn none. If they are really gone, harvest again with --yes (confirm over "
            "HTTP).",
        )
    if gone["records"]:
        follow(run, gateway_step(run, "withdraw", withdrawal.send))
    run.report(withdrawn=gone["accepted"])


def _move_date(connection: sa.Connection, job: Job, listing: Listing) -> None:
    """Note where the next harvest starts, unless the source now names another list."""
    if listing.began:
        same = set_of(job) | {name: listing.source[name] for name in ("name", *WHICH_LIST)}
        SOURCES.update(connection, same, harvested=datetime.fromisoformat(listing.began))


def _tidy(run: JobRun, listing: Listing) -> None:
    run = replace(run, can_be_cancelled=False)
    run.report(
        source=listing.source["name"],
        since=listing.since,
        pages=listing.pages,
        warnings=listing.warnings,
        more_warnings=listing.more_warnings,
    )
    run.step_in_transaction("clear", spool.clear, set_of(run.job))
    run.step("tidy", shutil.rmtree, run.folder, ignore_errors=True)
