"""A LIDO record as a document."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from html import unescape
from itertools import islice

from eck_profiles.documents import Attribute, Element, XmlDocument
from eck_profiles.documents.document import HIDDEN, PrivateField
from eck_profiles.formats.lido import identifiers
from eck_profiles.formats.lido.elements import TYPE, name_of
from eck_profiles.formats.lido.schema import causes
from eck_profiles.formats.lido.schema.table import LATEST, elements
from eck_profiles.model import Node, SourceRecord
from eck_profiles.model.findings import Finding, Level, Place
from eck_profiles.values.private import kind_of_label, names_a_shelf

Fields = list[tuple[str, Element]]

# The type of one of these says what it holds, so each type counts as a field of its own.
_TYPED = {
    *("classification", "objectDescriptionSet", "eventDescriptionSet", "inscriptions"),
    *("repositorySet", "resourceRepresentation"),
}
# The values of `type` and `label`, among a few others.
_QUOTED = re.compile(rb"""=(?<=[el]=)["']([^"<>=]{1,160})["']""")
_RIGHTS = re.compile("rights(WorkSet|Resource)/(rightsType|creditLine)")
# Elements whose term says what the element around them is about.
_KINDS = ("{*}eventType", "{*}measurementType", "{*}placeClassification")
_LISTS = ("lido", "event", "subject")  # like a wrapper, these hold parts about different things


class LidoDocument(XmlDocument):
    qualifiers = XmlDocument.qualifiers | {
        name.lower() for element in elements(LATEST).values() for name in element.attributes
    }

    def __init__(self, source: SourceRecord, root: Element, schema_faults: list[Finding]) -> None:
        super().__init__(source, root)
        self.schema_faults = schema_faults
        self.is_valid = not any(fault.level is Level.ERROR for fault in schema_faults)
        self.as_exported: bytes | None = None  # for a stylesheet, if namespaces were mended

    @cached_property
    def identifiers(self) -> identifiers.Identifiers:
        return identifiers.find(self.root)

    @cached_property
    def blocks(self) -> list[tuple[Element, Fields]]:
        """The record's fields in order, with the metadata block that each run of them is in.

        They are found through any wrappers, so that one out of place is still read.
        """
        blocks: list[tuple[Element, Fields]] = [(self.root, [])]
        self._find_fields(self.root, blocks)
        return blocks

    @cached_property
    def first(self) -> dict[str, Element]:
        """The first element of each name, from the wrappers down to the fields."""
        return dict(reversed([field for _, fields in self.blocks for field in fields]))

    def _find_fields(self, parent: Element, blocks: list[tuple[Element, Fields]]) -> None:
        for element in parent[:]:
            name = name_of(element.tag)
            blocks[-1][1].append((name, element))
            if name.endswith("Wrap"):
                self._find_fields(element, blocks)
            elif name.endswith("Metadata"):
                outer = blocks[-1][0]
                blocks.append((element, []))
                self._find_fields(element, blocks)
                blocks.append((outer, []))

    def _step_to(self, element: Element) -> str:
        name = str(element.tag).rpartition("}")[2]
        kind = name in _TYPED and (element.get(TYPE) or element.get("type") or "").strip()
        return f'{name}@lido:type="{kind}"' if kind and '"' not in kind else name

    def place(self, node: Node) -> Place:
        steps = [node, *node.iterancestors()][:-1]
        path = "/".join(str(step.tag).rpartition("}")[2] for step in reversed(steps))
        return Place(path or "lido", self.line_of(node))

    def serialize(self) -> bytes:
        return self.as_exported or super().serialize()

    def unit_of(self, leaf: Node) -> Node:
        unit = leaf.element if isinstance(leaf, Attribute) else leaf
        for above in unit.iterancestors():
            if (name := name_of(above.tag)) in _LISTS or name.endswith(("Wrap", "Metadata")):
                break
            unit = above
        return unit

    def retract(self, nodes: Sequence[Node], why: str = HIDDEN) -> None:
        self.as_exported = None
        super().retract(nodes, why)

    def _is_required(self, element: Element) -> bool:
        if (parent := element.getparent()) is None:
            return True
        known = elements(LATEST).get(name_of(parent.tag))
        child = known.children.get(name_of(element.tag)) if known else None
        return bool(child and child.required) and len(parent.findall(str(element.tag))) == 1

    def labelled_private(self) -> list[PrivateField]:
        # Looking at each element would slow every record down for the sake of a few.
        data = self.source.data
        has_own_names = any(fault.code == causes.UNKNOWN.code for fault in self.schema_faults)
        found = list(filter(None, map(self._private_kind, self.root.iter(_KINDS))))
        if not has_own_names and not any(map(_may_be_private, {*_QUOTED.findall(data)})):
            return found
        return found + super().labelled_private()

    def _private_kind(self, element: Element) -> PrivateField | None:
        for term in element[:] or [element]:
            if kind := kind_of_label(term.text or ""):
                name, leaves = name_of(element.tag), self._private_leaves(element.getparent())
                return PrivateField(term, f"about {kind}, by its {name}", name, leaves)
        return None

    def speaks_of_rights(self, leaf: Node) -> bool:
        return bool(_RIGHTS.search(self.path_of(leaf)))

    def _labels_of(self, element: Element, name: str) -> Iterator[tuple[str, str]]:
        for label, test in super()._labels_of(element, name):
            is_shelf = bool(test) and _is_level_of_storage(label) and _is_in_location(element)
            yield "storage" if is_shelf else label, test.replace("@", "@lido:", 1)

    def _is_note(self, element: Element) -> bool:
        return name_of(element.tag).endswith(("DescriptionSet", "NoteValue", "Note"))

    def _private_leaves(self, element: Node) -> list[Node]:
        """A place's name takes its coordinates along. A keeper's inventory number stays."""
        if name_of(element.tag) == "appellationValue" and _is_in_location(element):
            element = next(islice(element.iterancestors(), 1, None))
        spared = element.findall("{*}workID") + element.findall("{*}partOfPlace")
        public = {leaf for each in spared for leaf in self.leaves(each)}
        return [leaf for leaf in self.leaves(element) if leaf not in public]


def _is_level_of_storage(label: str) -> bool:
    """In a location, these are the steps from the site down to the shelf."""
    return label.lower() == "site" or names_a_shelf(f"{label} 1")


def _is_in_location(element: Element) -> bool:
    return any(name_of(above.tag) == "repositoryLocation" for above in element.iterancestors())


@lru_cache(maxsize=4096)
def _may_be_private(quoted: bytes) -> bool:
    label = unescape(quoted.decode(errors="replace")).strip()
    return _is_level_of_storage(label) or bool(kind_of_label(label, of_note=True))
