"""A LIDO record as a document."""

from collections.abc import Sequence
from functools import cached_property

from eck_profiles.documents import Attribute, Element, XmlDocument
from eck_profiles.documents.document import HIDDEN
from eck_profiles.formats.lido import identifiers
from eck_profiles.formats.lido.elements import TYPE, name_of
from eck_profiles.formats.lido.schema.table import LATEST, elements
from eck_profiles.model import Node, SourceRecord
from eck_profiles.model.findings import Finding, Level, Place

Fields = list[tuple[str, Element]]

# The type of one of these says what it holds, so each type counts as a field of its own.
_TYPED = {
    *("classification", "objectDescriptionSet", "eventDescriptionSet", "inscriptions"),
    *("repositorySet", "resourceRepresentation"),
}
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
        return {name: e for _, fields in reversed(self.blocks) for name, e in reversed(fields)}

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

    def retract(self, leaves: Sequence[Node]) -> None:
        """Elements that are left empty go too, unless the schema requires them."""
        self.as_exported = None
        for leaf in leaves:
            self.is_changed = True
            self.removed[self.path_of(leaf)] = HIDDEN
        for leaf in leaves:
            if isinstance(leaf, Attribute):
                self._delete(leaf)
            else:
                self.replace(leaf, "")
        for leaf in leaves:
            element = leaf.element if isinstance(leaf, Attribute) else leaf
            for each in (element, *element.iterancestors()):
                if next(self.leaves(each), None) is not None:
                    break
                if not _is_required(each):
                    self._delete(each)


def _is_required(element: Element) -> bool:
    if (parent := element.getparent()) is None:
        return True
    known = elements(LATEST).get(name_of(parent.tag))
    child = known.children.get(name_of(element.tag)) if known else None
    return bool(child and child.required) and len(parent.findall(str(element.tag))) == 1
