"""One record's source, whatever its format."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Self

from eck_profiles.documents.paths import split
from eck_profiles.model import Given, Node, SourceRecord, Value
from eck_profiles.model.findings import Finding, Place
from eck_profiles.values.rights_wordings import may_reserve_rights, names_rights

HIDDEN = "hidden"  # by an option or an amendment
WITHHELD = "withheld"  # because the source marks it as private


class PrivateField(NamedTuple):
    node: Node  # which bears the label or the mark
    reason: str  # completes "it is …"
    path: str  # what `--publish` releases it by
    leaves: list[Node]  # which go with it


class Document(ABC):
    """A leaf is a node that has a text of its own. The leaves at one path make a field."""

    def __init__(self, source: SourceRecord) -> None:
        self.source = source
        self.findings: list[Finding] = []
        self.removed: dict[str, str] = {}  # the fields that have lost a leaf: HIDDEN or WITHHELD
        self.is_changed = False
        self.released: list[Node] = []  # the private leaves that `--publish` names
        self.unseen_rights: list[tuple[str, str]] = []  # paths and texts that were removed
        self.matches: dict[str, bool] = {}  # whether each setting or rule found something here

    @abstractmethod
    def select(self, path: str, anywhere: bool = False) -> list[Node] | None:
        """The nodes at a path. None if no record of this format can have such a path.

        With `anywhere`, as for `--hide`, the path may start at any level and skip levels: too much
        hidden is safer than too little.
        """

    @abstractmethod
    def values(self, path: str) -> list[Value] | None:
        """What rules read at a path: the texts that are not blank."""

    @abstractmethod
    def each(self, path: str) -> Sequence[Self] | None:
        """The document once for each thing at the path, with `.` standing for that one."""

    @abstractmethod
    def leaves(self, within: Node | None = None) -> Iterator[Node]: ...

    @abstractmethod
    def text_of(self, leaf: Node) -> str: ...

    @abstractmethod
    def path_of(self, node: Node) -> str:
        """The path of the node's field, which `select` takes."""

    @abstractmethod
    def replace(self, leaf: Node, text: str, lang: str | None = None) -> None: ...

    @abstractmethod
    def _delete(self, node: Node) -> None: ...

    @abstractmethod
    def serialize(self) -> bytes:
        """As XML in UTF-8, which is what a stylesheet gets."""

    def remove(self, nodes: Sequence[Node], why: str = HIDDEN) -> None:
        for node in nodes:
            self.removed |= dict.fromkeys(map(self.path_of, self.leaves(node)), why)
        for node in nodes:
            self._delete(node)
            self.is_changed = True

    def retract(self, nodes: Sequence[Node], why: str = HIDDEN) -> None:
        """Remove leaves, and keep the document valid without them."""
        self.remove(nodes, why)

    def labelled_private(self) -> list[PrivateField]:
        """The fields whose names or labels say that they are a valuation, a shelf or the like."""
        return []

    def speaks_of_rights(self, leaf: Node) -> bool:
        """By the name of its field or by its words, whether or not anything maps it."""
        return names_rights(self.path_of(leaf)) or may_reserve_rights(self.text_of(leaf))

    def path_to_hide(self, node: Node) -> str:
        """A path for a person to type, which picks out such nodes."""
        return self.path_of(node)

    def field_paths(self) -> set[str]:
        return {*map(self.path_of, self.leaves()), *self.removed, *self.columns}

    def unit_of(self, leaf: Node) -> Node:
        """The part that tells of the same thing as the leaf, such as all sizes of one image."""
        return leaf

    def leaves_behind(self, origins: Iterable[Node]) -> list[Node]:
        """The leaves that gave a value with these origins."""
        return [origin for origin in origins if not isinstance(origin, Given)]

    def paths_behind(self, value: Value) -> set[str]:
        return set(map(self.path_of, self.leaves_behind(value.origins)))

    @property
    def columns(self) -> list[str]:
        """The fields that it has even if they are empty."""
        return []

    def line_of(self, node: Node) -> int:
        return self.source.line

    def place(self, node: Node) -> Place:
        return Place(self.path_of(node), self.line_of(node))

    def place_at(self, path: str) -> Place:
        """Where a finding about this path points, whether or not anything is there."""
        return Place(path, self.source.line)

    def is_path(self, text: str) -> bool:
        """For rules that take either a path or a text."""
        return self.select(text) is not None

    def paths_in(self, listed: str) -> list[str]:
        """`a;b` names two sources, unless it is one column's heading."""
        if ";" not in listed or self.is_path(listed):
            return [listed]
        return [path.strip().strip('"') for path in split(listed, ";")]

    def tidied(self, value: Value, target: str, path: str) -> Value:
        """The value in the form that suits the target property, if the format calls for that."""
        return value
