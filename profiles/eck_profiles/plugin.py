"""All that a package needs to add a format. These names keep working in later releases."""

from eck_profiles.documents import Document, XmlDocument
from eck_profiles.formats.base import Format, Key, UnreadableError
from eck_profiles.formats.files.inputs import Input
from eck_profiles.formats.xml import XmlFormat
from eck_profiles.model import Options, RecordBuilder, SourceRecord
from eck_profiles.model.findings import Level, Place, cause

__all__ = [
    "Document",
    "Format",
    "Input",
    "Key",
    "Level",
    "Options",
    "Place",
    "RecordBuilder",
    "SourceRecord",
    "UnreadableError",
    "XmlDocument",
    "XmlFormat",
    "cause",
]
