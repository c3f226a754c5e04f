"""Dublin Core inside METS or FOXML, which is only a label if a richer record stands beside it."""

from eck_profiles.formats import registry
from eck_profiles.formats.xml import XmlFormat
from eck_profiles.model import SourceRecord

PACKAGES = (b"digitalobject", b"mets")


class Labels:
    """Holds one package's Dublin Core back until the package has ended."""

    def __init__(self, element: bytes, depth: int) -> None:
        self.depth = depth
        self._has_sections = element == b"mets"  # FOXML has versions of one description instead
        self._held: list[SourceRecord] = []
        self._has_richer = False

    def holds_back(self, record: SourceRecord) -> bool:
        if not is_label(record):
            self._has_richer = True
            return False
        # A further section without an identifier describes a part, such as a chapter.
        if not self._held or (self._has_sections and b"identifier" in record.data):
            self._held.append(record)
        return True

    def records(self) -> list[SourceRecord]:
        return [] if self._has_richer else self._held


def is_label(record: SourceRecord) -> bool:
    """Whether it is in a format in which repositories also describe the package itself."""
    kind = registry.formats().get(record.format)
    return isinstance(kind, XmlFormat) and kind.labels_packages
