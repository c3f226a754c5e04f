"""A record as it came, cut out of its file."""

from dataclasses import dataclass
from hashlib import sha256

from eck_profiles.model.findings import Finding

UNREADABLE = "unreadable"


@dataclass(frozen=True, slots=True)
class SourceRecord:
    """Everything that the record function needs to know about one record.

    `data` stands alone: XML is the element's own bytes in UTF-8, with the namespace
    declarations that it inherited added to its start tag. Input that yields no record (a broken
    zip, a file of no known format) has the format `UNREADABLE` and a finding that says why.
    """

    format: str
    data: bytes
    file: str  # as the user knows it; a zip's member is `export.zip/folder/a.xml`
    line: int = 1  # where `data` starts in the file
    findings: tuple[Finding, ...] = ()  # what intake noticed
    version: str | None = None  # of the format, if the envelope names one

    @property
    def digest(self) -> str:
        return sha256(self.data).hexdigest()[:32]
