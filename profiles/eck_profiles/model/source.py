"""A record as it came, cut out of its file."""

import json
import re
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Self

from eck_profiles.model.attachment import Attachment
from eck_profiles.model.findings import Finding

UNREADABLE = "unreadable"

_INLINE = re.compile(rb"<\?eck-entity ([^>\n]*)\?>")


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
    attachment: Attachment | None = None

    @property
    def digest(self) -> str:
        data = self.data
        if self.attachment:  # stored digests cover it in the form that release 0.1 gave it
            head, end_tag, tail = data.rpartition(b"</")
            note = json.dumps(self.attachment).replace(">", "\\u003e").encode()
            data = b"%b<?eck-entity %b?>%b%b" % (head, note, end_tag, tail)
        return sha256(data).hexdigest()[:32]

    def upgraded(self) -> Self:
        """Release 0.1 kept an attachment inside the record, as a processing instruction."""
        found = _INLINE.search(self.data) if b"?></" in self.data[-300:] else None
        if not found:
            return self
        attachment = Attachment.from_json(json.loads(found[1]))
        return replace(self, data=_INLINE.sub(b"", self.data), attachment=attachment)
