"""What ECK asks of a format. The record function calls the methods in the order given here."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from eck_profiles.documents import Document, key_at
from eck_profiles.formats.files.inputs import Input
from eck_profiles.model import Node, Options, RecordBuilder, SourceRecord
from eck_profiles.model.findings import Finding, Place, error_cause
from eck_profiles.model.texts import NOTHING

D = TypeVar("D", bound=Document)

BAD_HIDE = error_cause(
    "option-hide-unreadable",
    "--hide cannot be read for this format, so what it means would be published.",
    "Name a MARC field as 852 or 852$c, and an XML element by its name or path.",
    "--hide PATH",
)


class UnreadableError(Exception):
    """Raise it where a record can give no EDM at all. Give it the finding, unless that is noted."""

    def __init__(self, *findings: Finding) -> None:
        self.findings = findings


@dataclass(slots=True)
class Key:
    """What identifies a record."""

    text: str | None
    place: Place  # where it is, or would be, filled in
    origins: Sequence[Node] = ()
    # Every identifier of the object by its source field; they tell objects with one key apart.
    identifiers: dict[str, list[str]] = field(default_factory=dict)
    persistent_id: str | None = None
    advice: str | None = None  # what to do if it is missing
    # Only for a source that has its own `rdf:about` for the object and for the aggregation.
    about: str | None = None
    aggregation: str | None = None


class Format(ABC, Generic[D]):
    """Findings go into `document.findings`."""

    name: str  # stored with each record, so it never changes
    other_names: tuple[str, ...] = ()  # which its records may have in place of `name`
    key_path = ""  # of the record's key, unless `--id-from` or a rule names another
    id_fields: tuple[str, ...] = ()  # the identifiers to suggest for `--id-from`, if they are fixed
    fields: Mapping[
        str, str
    ] = {}  # the path at which to fill in each EDM property; "" for the rest
    has_schema = False
    maps_all_rights = False  # its crosswalk reads every field that can speak of rights
    is_last_resort = False  # it is asked only about input that no other format claims
    is_edm = False  # its records are judged as they are, and keep their own `rdf:about`
    published_as: str | None = None  # the target in which `publish` gives the source itself

    def detect(self, file: Input) -> bool:
        """Whether this is a file of the format. Go by its content: uploads come under any name."""
        return False

    def split(self, file: Input) -> Iterator[SourceRecord]:
        """The records of a file that `detect` took, one at a time."""
        return iter(())

    @abstractmethod
    def parse(self, source: SourceRecord, options: Options, verbatim: bool) -> D:
        """Unless `verbatim`, only the crosswalk will read it, and indentation may be dropped."""

    def validate(self, document: D, options: Options) -> bool | None:
        """Whether the record follows the format's schema. Nothing is hidden yet."""
        return None

    def withheld(self, document: D) -> list[Node]:
        """The nodes that the source itself marks as private."""
        return []

    def hide_fault(self, document: D, path: str, found: list[Node] | None) -> Finding | None:
        """A slip in `--hide` must not publish a valuation or a storage place unnoticed."""
        if found is None and re.search(r"[/@\[]", path):
            return BAD_HIDE(f"--hide {path!r} is no path.", Place(path, document.source.line))
        return None

    def prepare(self, document: D, options: Options) -> None:
        """What must be checked or mended once private nodes are gone, however it is mapped."""
        return

    def key(self, document: D, options: Options) -> Key:
        path = options.id_from or self.key_path
        value = key_at(document, path) if path else NOTHING
        return Key(value.text or None, document.place_at(path), value.origins)

    def convert(self, document: D, builder: RecordBuilder) -> None:
        """The crosswalk."""
        return

    def suggest_rules(self, document: D) -> str | None:
        """Mapping rules in place of a crosswalk, for a format whose fields the museum names."""
        return None

    def locate(self, document: D, name: str) -> Place:
        """Where a finding about an EDM property such as "edm:rights" points."""
        return place_in(self.fields, name, document)

    def publish(self, document: D) -> bytes:
        """The record for the target `published_as`: one element that stands alone."""
        return document.serialize()


def place_in(fields: Mapping[str, str], name: str, document: Document) -> Place:
    """`name` may come with its class, as in "edm:WebResource/edm:rights"."""
    path = fields.get(name.rstrip("/").rpartition("/")[2]) or fields.get("")
    return Place(path, document.source.line)
