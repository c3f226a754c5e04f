"""All that a package needs to add a format. These names keep working in later releases."""

from eck_profiles.documents.document import Document
from eck_profiles.documents.xml import XmlDocument
from eck_profiles.formats.base import Format, Key, UnreadableError
from eck_profiles.formats.files.inputs import Input
from eck_profiles.formats.xml import XmlFormat
from eck_profiles.model.builder import RecordBuilder
from eck_profiles.model.findings import Level, Place, cause
from eck_profiles.model.options import Options
from eck_profiles.model.source import SourceRecord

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
