"""Checks an upload's records against the media files in its zips."""

from functools import cached_property

import sqlalchemy as sa

from eck_profiles.batch.driver import Batch
from eck_profiles.batch.media_files import MediaFiles
from eck_profiles.reports.summary import Summary
from eck_sets.ingest.steps import SetRun
from eck_sets.store.versions import Version
from eck_shared.jobs import get_job, update_job


class UploadMedia:
    def __init__(self, work: SetRun, pass_id: str, batch: Batch) -> None:
        self._work, self._pass_id, self._batch = work, pass_id, batch
        self._chunks_seen: set[int] = set()

    @cached_property
    def files(self) -> MediaFiles:
        return MediaFiles(self._work.run.runtime.pool.submit(self._batch.media).result())

    def refine(self, index: int, arrivals: list[Version]) -> list[Version]:
        arrivals = self._work.amended(self._pass_id, index, arrivals)
        for version in arrivals:
            self.files.check(version.verdict)
            version.signature = None if self.files.any else version.signature
        self._chunks_seen.add(index)
        return arrivals

    def report_unused(self, connection: sa.Connection, chunks: int) -> None:
        """Report the media files that no record names, unless a restart lost some chunks' names."""
        if chunks and len(self._chunks_seen) == chunks:
            job = get_job(connection, self._work.run.job.id)
            summary = Summary.from_json(job.report["summary"])
            for verdict in self.files.unused():
                summary.add(verdict)
            update_job(connection, job.id, report=job.report | {"summary": summary.to_json()})
