"""A deposit: files and an Atom entry. Whenever its files change, they all go to an Update job."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from pathlib import Path

import sqlalchemy as sa

from eck_sets.api.job_queue import add_set_job
from eck_sets.store import RecordSet
from eck_sets.store.tables import metadata
from eck_shared import clock
from eck_shared.db.database import Id, Row, columns_of, save_rows
from eck_shared.disk import force_to_disk, link_or_copy
from eck_shared.errors import NotFoundError
from eck_shared.jobs import Runtime
from eck_shared.jobs.store import Job, new_job_id


@dataclass(frozen=True)
class File:
    id: str  # in its address, which stays when the file is replaced
    stored: str  # its name on the disk
    name: str
    content_type: str
    packaging: str
    deposited: str
    depositor: str
    on_behalf_of: str | None


@dataclass
class Deposit:
    set_id: int
    depositor: str
    on_behalf_of: str | None
    title: str | None = None
    id: str = field(default_factory=new_job_id)
    terms: list[str] = field(default_factory=list)  # its dcterms elements, as XML
    files: list[File] = field(default_factory=list)
    in_progress: bool = False
    unprocessed: bool = False  # its files have changed since its last job
    job_id: str | None = None
    updated: datetime = field(default_factory=clock.now)

    def put_files(self, files: Sequence[File]) -> None:
        self.files, self.unprocessed = list(files), True

    def file(self, file_id: str) -> File:
        for file in self.files:
            if file.id == file_id:
                return file
        raise NotFoundError("no-such-file", f"The deposit has no file {file_id!r}.")


deposits = sa.Table(
    "deposits",
    metadata,
    *columns_of(
        Deposit,
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("set_id", Id, nullable=False),
    ),
    sa.Index("deposits_by_set", "set_id", "id"),
)


def path_of(runtime: Runtime, stored: str) -> Path:
    return runtime.settings.data.resolve() / "deposits" / stored[:2] / stored


def _from_row(row: Row) -> Deposit:
    return replace(Deposit(**row._asdict()), files=[File(**each) for each in row.files])


def get_deposit(
    connection: sa.Connection, record_set: RecordSet, deposit_id: str, lock: bool = False
) -> Deposit:
    query = sa.select(deposits).filter_by(set_id=record_set.id, id=deposit_id)
    if row := connection.execute(query.with_for_update() if lock else query).first():
        return _from_row(row)
    raise NotFoundError("no-such-deposit", f"{record_set.handle} has no deposit {deposit_id!r}.")


def list_deposits(connection: sa.Connection, set_id: int, after: str, limit: int) -> list[Deposit]:
    query = sa.select(deposits).filter_by(set_id=set_id).where(deposits.c.id > after)
    return [_from_row(row) for row in connection.execute(query.order_by("id").limit(limit))]


def save(
    connection: sa.Connection, runtime: Runtime, record_set: RecordSet, deposit: Deposit
) -> Job | None:
    """Returns the job that is now due, if any, to be enqueued."""
    job = None
    if deposit.unprocessed and not deposit.in_progress:
        if deposit.files or deposit.job_id:
            job = _add_update(connection, runtime, record_set, deposit)
        deposit.unprocessed, deposit.job_id = False, job.id if job else None
    deposit.updated = clock.now()
    save_rows(connection, deposits, asdict(deposit))
    return job


def forget(connection: sa.Connection, deposit: Deposit) -> None:
    connection.execute(deposits.delete().filter_by(id=deposit.id))


def _add_update(
    connection: sa.Connection, runtime: Runtime, record_set: RecordSet, deposit: Deposit
) -> Job:
    """The job gets files of its own, since the deposit may change again before it runs."""
    job_id = new_job_id()
    if deposit.files:
        folder = runtime.job_folder(job_id)
        folder.mkdir(parents=True)
        for file in deposit.files:
            link_or_copy(path_of(runtime, file.stored), folder / file.stored)
        force_to_disk(*folder.iterdir(), folder, folder.parent)
    params = {
        "deposit": deposit.id,
        "files": [(file.stored, file.name) for file in deposit.files],
        "content_type": next((file.content_type for file in deposit.files), None),
    }
    return add_set_job(connection, record_set, "Update", params, job_id)
