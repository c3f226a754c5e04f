"""An entity, its representations, their files and those files' bitstreams."""

import re
import uuid
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

from eck_connector.markup import as_xml_id
from eck_profiles.pipeline import MAX_ID_LENGTH
from eck_shared.errors import EckError, NotFoundError

Records = dict[str, str]  # XML by its kind

DESCRIPTIVE, TECHNICAL, RIGHTS = "DESCRIPTIVE", "TECHNICAL", "RIGHTS"
SOURCE, PROVENANCE = "SOURCE", "PROVENANCE"
# In the order that METS wants.
SECTIONS = {TECHNICAL: "techMD", RIGHTS: "rightsMD", SOURCE: "sourceMD", PROVENANCE: "digiprovMD"}


class InvalidError(EckError):
    """The API answers a failed validation as it does a wrong media type."""

    status = 415


@dataclass(frozen=True)
class Bitstream:
    id: str
    records: Records = field(default_factory=dict)
    first_byte: int | None = None
    last_byte: int | None = None
    member: str | None = None  # its name in a zip or tar, if that is not its id


@dataclass(frozen=True)
class File:
    id: str
    uri: str  # where it was said to be
    name: str
    mime_type: str | None = None
    records: Records = field(default_factory=dict)
    bitstreams: Sequence[Bitstream] = ()
    checksum: str | None = None
    checksum_type: str | None = None
    size: int | None = None
    sha256: str | None = None  # of managed content: its place in the store


@dataclass(frozen=True)
class Representation:
    id: str
    title: str | None = None
    records: Records = field(default_factory=dict)
    files: Sequence[File] = ()


@dataclass(frozen=True)
class Entity:
    id: str
    records: Records = field(default_factory=dict)
    representations: Sequence[Representation] = ()
    other_ids: Sequence[Sequence[str]] = ()  # pairs of type and value
    more_descriptions: Sequence[str] = ()

    @property
    def files(self) -> Iterator[tuple[Representation, File]]:
        return ((each, file) for each in self.representations for file in each.files)

    def with_files(self, change: Callable[[File], File]) -> Self:
        changed = [replace(r, files=list(map(change, r.files))) for r in self.representations]
        return replace(self, representations=changed)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        def file(each: dict[str, Any]) -> File:
            return replace(File(**each), bitstreams=[Bitstream(**b) for b in each["bitstreams"]])

        representations = [
            replace(Representation(**each), files=list(map(file, each["files"])))
            for each in stored["representations"]
        ]
        return replace(cls(**stored), representations=representations)


Part = Entity | Representation | File | Bitstream
P = TypeVar("P", bound=Part)
_CHILDREN = {Entity: "representations", Representation: "files", File: "bitstreams"}


def children_of(part: Part) -> Sequence[Part]:
    return getattr(part, _CHILDREN.get(type(part), ""), ())


def kinds_of_record(part: Part) -> Sequence[str]:
    if isinstance(part, Entity):
        return [DESCRIPTIVE]
    return list(SECTIONS) if isinstance(part, Representation) else [TECHNICAL]


def named(parts: Sequence[P], part_id: str) -> P | None:
    """By its id, or by the form in which that stands in METS."""
    exact = next((part for part in parts if part.id == part_id), None)
    return exact or next((part for part in parts if as_xml_id(part.id) == part_id), None)


def child(parent: Part, parts: Sequence[P], part_id: str) -> P:
    if found := named(parts, part_id):
        return found
    message = f"The {type(parent).__name__.lower()} {parent.id!r} has no part {part_id!r}."
    raise NotFoundError("no-such-part", message)


def part_at(part: Part, path: Sequence[str]) -> Part:
    for part_id in path:
        part = child(part, children_of(part), part_id)
    return part


def changed_at(part: P, path: Sequence[str], change: Callable[[Any], Any]) -> P:
    """A copy in which `change` has replaced the part that the path leads to."""
    if not path:
        changed: P = change(part)
        return changed
    old = child(part, children_of(part), path[0])
    new: Any = [changed_at(c, path[1:], change) if c is old else c for c in children_of(part)]
    return replace(part, **{_CHILDREN[type(part)]: new})


def checked_id(kind: str, given: str | None) -> str:
    """A missing id is generated."""
    text = (given or "").strip()
    if len(text) > MAX_ID_LENGTH or text in (".", "..") or re.search(r"[\x00-\x1f\x7f]", text):
        message = f"{text[:300]!r} cannot be an id: it takes 1 to {MAX_ID_LENGTH} printable signs."
        raise InvalidError("bad-id", message)
    return text or f"{kind}-{uuid.uuid4()}"


def part_ids(entity: Entity) -> list[str]:
    """A file that several representations hold counts once."""
    files = {file.id: file for _, file in entity.files}
    bitstreams = (each.id for file in files.values() for each in file.bitstreams)
    return [*(each.id for each in entity.representations), *files, *bitstreams]


def check_ids(entity: Entity) -> None:
    files = {file.id: file for _, file in entity.files}
    twice = [file.id for _, file in entity.files if files[file.id] != file]
    twice += [name for name, count in Counter(part_ids(entity)).items() if count > 1]
    if twice:
        raise InvalidError("id-twice", f"Two different parts have the id {twice[0]!r}.")
