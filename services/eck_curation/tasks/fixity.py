"""`fixity`: whether the Connector's files are still the bytes that were ingested."""

import hashlib

from eck_curation import Record, Status, Task
from eck_curation.record import Json
from eck_curation.tasks.support.files import chunks_of, connector_files
from eck_shared.errors import EckError

_DAMAGE = ("file-lost", "file-damaged")


class Fixity(Task):
    def perform(self, record: Record) -> Status:
        files = [file for file in connector_files(self, record) if _expected(file)]
        if not files:
            return self.conclude(Status.SKIP, f"Item: {record.handle} has no files to verify.")
        damaged, unchecked = list[str](), list[str]()
        for file in files:
            name = f" - {file['name']} ({file['id']}, version {file['version']})"
            try:
                if fault := self._fault(record, file):
                    damaged.append(f"{name}: {fault}")
            except EckError as error:
                if error.code in _DAMAGE:
                    damaged.append(f"{name}: {error}")
                else:
                    unchecked.append(f"{name} could not be checked: {error}")
        item = f"Item: {record.handle}"
        if damaged:
            lines = [f"{item} has damaged files:", *damaged, *unchecked]
            return self.conclude(Status.FAIL, "\n".join(lines))
        if unchecked:
            return self.conclude(Status.ERROR, "\n".join([item, *unchecked]))
        return self.conclude(Status.SUCCESS, f"{item}: {len(files)} verified, none damaged.")

    def _fault(self, record: Record, file: Json) -> str | None:
        ((algorithm, expected),) = _expected(file).items()
        digest = hashlib.new(algorithm, usedforsecurity=False)
        for chunk in chunks_of(self, record, file):
            digest.update(chunk)
        if (found := digest.hexdigest()) == expected:
            return None
        return f"Its {algorithm} is {found} instead of {expected}."


def _expected(file: Json) -> dict[str, str]:
    """The digest by its algorithm. A referenced file has one only if its METS gave it."""
    if "sha256" in file:
        return {"sha256": file["sha256"]}
    algorithm = (file["checksum_type"] or "").lower().replace("-", "")
    is_known = algorithm in hashlib.algorithms_available
    return {algorithm: file["checksum"].lower()} if is_known else {}
