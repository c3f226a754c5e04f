"""The field report: where each field of the source went. It follows the values' origins."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from eck_profiles.documents import Document
from eck_profiles.formats import registry
from eck_profiles.model import EdmRecord, Node, Verdict
from eck_profiles.model.verdict import MEDIA
from eck_profiles.values.text import legible

PUBLISHED, UNUSED = "published", "unused"
MOST_FIELDS = 20_000  # an export that names its elements after values would have no end of them
_SAMPLES = 3
_SAMPLE_LENGTH = 120
_LONGEST_PATH = 1000


class FieldUse(NamedTuple):
    """One field in one record. One that was removed has no samples: reports get passed on."""

    path: str
    samples: list[str]
    targets: set[str]
    removed: str | None = None  # hidden or withheld
    is_column: bool = False


def trace(document: Document | None, edm: EdmRecord | None) -> list[FieldUse]:
    if document is None:
        return []
    targets: dict[Node, set[str]] = defaultdict(set)
    for name, origins in _origins(edm) if edm else ():
        for leaf in document.leaves_behind(origins):
            targets[leaf].add(name)
    uses = {path: FieldUse(path, [], set(), is_column=True) for path in document.columns}
    for leaf in dict.fromkeys([*document.leaves(), *targets]):
        path = document.path_of(leaf)
        use = uses.get(path) or uses.setdefault(path, FieldUse(path, [], set()))
        use.targets.update(targets.get(leaf, ()))
        if len(use.samples) < _SAMPLES:
            use.samples.append(document.text_of(leaf)[: _SAMPLE_LENGTH + 1])
    for path, why in document.removed.items():
        uses[path] = uses.get(path, FieldUse(path, [], set()))._replace(removed=why)
    return list(uses.values())


def _origins(edm: EdmRecord) -> Iterable[tuple[str, Iterable[Node]]]:
    yield "rdf:about", edm.key_origins
    for resource in (edm.cho, edm.aggregation, *edm.related):
        yield "rdf:about", resource.origins
    for _, name, value in edm.statements():
        yield name, value.origins


@dataclass(slots=True)
class Field:
    path: str
    is_column: bool
    records: int = 0
    published_in: int = 0
    samples: list[str] = field(default_factory=list)
    targets: set[str] = field(default_factory=set)
    removed: str | None = None

    @property
    def state(self) -> str:
        return PUBLISHED if self.targets else self.removed or UNUSED

    @property
    def outcome(self) -> str:
        """`dc:title`, `dc:title (in 3 records)`, or else the state."""
        if not self.targets:
            return self.state
        notes = [f"in {self.published_in:,}"] if self.published_in < self.records else []
        notes += [f"partly {self.removed}"] if self.removed else []
        return ", ".join(sorted(self.targets)) + (f" ({'; '.join(notes)})" if notes else "")

    def to_json(self) -> dict[str, Any]:
        """A line of `eck fields --json`."""
        return {
            "path": self.path,
            "records": self.records,
            "samples": self.samples,
            "targets": sorted(self.targets),
            "state": self.state,
            "published_in": self.published_in,
        }


class FieldReport:
    """Its size depends on the number of fields, not of records."""

    def __init__(self) -> None:
        self.records = self.unconverted = 0
        self._fields: dict[str, Field] = {}
        self._own_feeds: set[str] = set()
        self._is_cut = False

    def add(self, verdict: Verdict, uses: Iterable[FieldUse]) -> None:
        if verdict.format == MEDIA:
            return
        self.records += 1
        self.unconverted += verdict.metadata_tier is None
        kind = registry.formats().get(verdict.format)
        if kind and kind.published_as:
            self._own_feeds.add(kind.published_as)
        for use in uses:
            if not (known := self._field(use)):
                continue
            known.records += bool(use.samples or use.removed)
            known.published_in += bool(use.targets)
            known.targets |= use.targets
            known.removed = known.removed or use.removed
            for text in use.samples if len(known.samples) < _SAMPLES else ():
                sample = legible(text[:_SAMPLE_LENGTH]) + "…" * (len(text) > _SAMPLE_LENGTH)
                known.samples = list(dict.fromkeys([*known.samples, sample]))[:_SAMPLES]

    def _field(self, use: FieldUse) -> Field | None:
        path = use.path[:_LONGEST_PATH]
        if path not in self._fields:
            if len(self._fields) >= MOST_FIELDS:
                self._is_cut = True
                return None
            self._fields[path] = Field(legible(path), use.is_column)
        return self._fields[path]

    @property
    def fields(self) -> list[Field]:
        """A sheet's columns in their order, then all else by path."""
        return sorted(self._fields.values(), key=lambda each: "" if each.is_column else each.path)

    @property
    def remarks(self) -> list[str]:
        """What a reader must know in order not to be misled by the table."""
        remarks = [
            f"Unused fields are left out of the EDM, but the {target} feed has them unless they "
            "are hidden."
            for target in sorted(self._own_feeds)
        ]
        if self.unconverted:
            remarks.append(
                f"{self.unconverted:,} of {self.records:,} records cannot be converted at all, so "
                "none of their fields is used. `eck check` says why."
            )
        if self._is_cut:
            remarks.append(f"There are more than {MOST_FIELDS:,} fields. These are the first.")
        return remarks
