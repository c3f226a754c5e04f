"""A source in XML, as an lxml tree."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from typing import NamedTuple, Self, TypeAlias

from lxml import etree

from eck_profiles.documents.document import HIDDEN, Document, PrivateField
from eck_profiles.documents.field_tree import Fields, FieldTree
from eck_profiles.documents.paths import Path, Step, local, parse_path
from eck_profiles.model import Given, Node, SourceRecord, Value, literal
from eck_profiles.model.findings import Place
from eck_profiles.values.datatypes import XML_SPACE
from eck_profiles.values.languages import language_tag
from eck_profiles.values.private import kind_of_label
from eck_profiles.values.text import clean

Element: TypeAlias = etree._Element

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
RDF_RESOURCE = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}resource"


_LABELLING = ("type", "label", "name", "localtype", "displaylabel", "qualifier")
_FIELD_TREES: dict[type, FieldTree] = defaultdict(FieldTree)  # each class has its own paths


class Attribute(NamedTuple):
    element: Element
    name: str


class XmlDocument(Document):
    # Attributes that only say how to read a value, and so are no fields.
    qualifiers = frozenset(("lang", "resource", "datatype", "type", "schemalocation", "space"))

    def __init__(self, source: SourceRecord, root: Element) -> None:
        super().__init__(source)
        self.root = self._current = root
        self._paths = {root: ""}

    def select(self, path: str, anywhere: bool = False) -> list[Node] | None:
        start = self._current if path.startswith(".") else self.root
        below = path if anywhere else path.removeprefix(".").strip("/")
        parsed = parse_path(below) if below else Path((), None)
        if parsed is None:
            return None
        found = self._anywhere(parsed.steps) if anywhere else _below(start, parsed.steps)
        if parsed.attribute is None:
            return found
        return [Attribute(e, name) for e in found for name, _ in _named(e, parsed.attribute)]

    def _anywhere(self, steps: tuple[Step, ...]) -> list[Element]:
        if not steps:
            return list(self.root.iter(etree.Element))

        def is_within(element: Element) -> bool:
            above = element.iterancestors()
            return all(any(self._fits(step, e) for e in above) for step in reversed(steps[:-1]))

        inside = self.root.iterdescendants(etree.Element)
        return [each for each in inside if self._fits(steps[-1], each) and is_within(each)]

    _fits = staticmethod(Step.matches)

    def values(self, path: str) -> list[Value] | None:
        nodes = self.select(path)
        return nodes and [value for node in nodes if (value := self._value(node)).text]

    def _value(self, node: Node) -> Value:
        if isinstance(node, Attribute):
            return literal(node.element.get(node.name, "").strip(), None, node)
        return literal(" ".join("".join(node.itertext()).split()), language_of(node), node)

    def each(self, path: str) -> Sequence[Self] | None:
        nodes = self.select(path)
        if nodes is None or any(isinstance(node, Attribute) for node in nodes):
            return None
        parts = [copy(self) for _ in nodes]
        for part, node in zip(parts, nodes, strict=True):
            part._current = node
        return parts

    def is_path(self, text: str) -> bool:
        return text.startswith(("/", "./")) and super().is_path(text)

    def leaves(self, within: Node | None = None) -> Iterator[Node]:
        if isinstance(within, Attribute):
            yield within
            return
        for element in (self.root if within is None else within).iter(etree.Element):
            if self.text_of(element):
                yield element
            for name, text in element.items():
                if local(name) not in self.qualifiers and text.strip():
                    yield Attribute(element, name)

    def field_paths(self) -> set[str]:
        return _FIELD_TREES[type(self)].paths(self.root, self._fields_of).union(self.removed)

    def _fields_of(self, element: Element) -> Fields:
        always: list[Node] = [
            Attribute(element, name)
            for name, text in element.items()
            if local(name) not in self.qualifiers and text.strip()
        ]
        always += [element] * bool(element.get(RDF_RESOURCE, "").strip())
        return Fields(self.path_of(element), tuple(map(self.path_of, always)))

    def labelled_private(self) -> list[PrivateField]:
        found = (self._private(element) for element in self.root.iterdescendants(etree.Element))
        return [field for field in found if field and field.leaves]

    def _private(self, element: Element) -> PrivateField | None:
        name = str(element.tag).rpartition("}")[2]
        if name.lower().endswith("id"):  # an "internal" number is no note
            return None
        for label, test in self._labels_of(element, name):
            if kind := kind_of_label(label, bool(test) and self._is_note(element)):
                reason = f"labelled as {kind}"
                return PrivateField(element, reason, name + test, self._private_leaves(element))
        return None

    def _labels_of(self, element: Element, name: str) -> Iterator[tuple[str, str]]:
        """Each with the test that picks the element out from others of its name."""
        yield name, ""
        for whole_name, text in element.items():
            if local(whole_name) in _LABELLING:
                label = text.strip()
                yield label, f'@{local(whole_name)}="{label}"' if '"' not in label else ""

    def _is_note(self, element: Element) -> bool:
        return True

    def _private_leaves(self, element: Element) -> list[Node]:
        return list(self.leaves(element))

    def leaves_behind(self, origins: Iterable[Node]) -> list[Node]:
        nodes = [origin for origin in origins if not isinstance(origin, Given)]
        narrowed = {node.element for node in nodes if isinstance(node, Attribute)}
        if len(nodes) > 1:
            narrowed |= {above for node in nodes for above in _element(node).iterancestors()}
        found: list[Node] = []
        for node in nodes:
            is_whole = not isinstance(node, Attribute) and node not in narrowed
            found += node.iter(etree.Element) if is_whole else [node]
        return [node for node in dict.fromkeys(found) if self.text_of(node)]

    def text_of(self, leaf: Node) -> str:
        if isinstance(leaf, Attribute):
            return " ".join(leaf.element.get(leaf.name, "").split())
        text = " ".join([leaf.text or "", *(child.tail or "" for child in leaf)])
        return " ".join(text.split()) or leaf.get(RDF_RESOURCE, "").strip()

    def path_of(self, node: Node) -> str:
        if isinstance(node, Attribute):
            name = node.name.rpartition("}")[2]
            return f"{self.path_of(node.element)}/@{name}".removeprefix("/")
        if node not in self._paths:
            above = "" if (parent := node.getparent()) is None else self.path_of(parent)
            self._paths[node] = f"{above}/{self._step_to(node)}".removeprefix("/")
        return self._paths[node]

    def _step_to(self, element: Element) -> str:
        return prefixed_name(element)

    def replace(self, leaf: Node, text: str, lang: str | None = None) -> None:
        self.is_changed = True
        if isinstance(leaf, Attribute):
            leaf.element.set(leaf.name, text)
        elif RDF_RESOURCE in leaf.attrib:
            leaf.set(RDF_RESOURCE, text)
        else:
            leaf.text = text
            for child in leaf:
                child.tail = None
            if lang and lang != language_of(leaf):
                leaf.set(XML_LANG, lang)

    def retract(self, nodes: Sequence[Node], why: str = HIDDEN) -> None:
        """Elements that are left empty go too, unless the format requires them."""
        for leaf in nodes:
            self.removed[self.path_of(leaf)] = why
        for leaf in nodes:
            self.is_changed = True
            if isinstance(leaf, Attribute):
                self._delete(leaf)
            else:
                self.replace(leaf, "")
        for leaf in nodes:
            for each in (_element(leaf), *_element(leaf).iterancestors()):
                if next(self.leaves(each), None) is not None:
                    break
                if not self._is_required(each):
                    self._delete(each)

    def _is_required(self, element: Element) -> bool:
        return False

    def _delete(self, node: Node) -> None:
        if isinstance(node, Attribute):
            node.element.attrib.pop(node.name, "")
        elif (parent := node.getparent()) is not None:
            if node.tail and not node.tail.isspace():  # the text after it is not part of it
                if (before := node.getprevious()) is None:
                    parent.text = (parent.text or "") + node.tail
                else:
                    before.tail = (before.tail or "") + node.tail
            parent.remove(node)

    def serialize(self) -> bytes:
        return etree.tostring(self.root, encoding="UTF-8", xml_declaration=False)

    def line_of(self, node: Node) -> int:
        return self.source.line + (_element(node).sourceline or 1) - 1

    def place_at(self, path: str) -> Place:
        return super().place_at(path.lstrip("/"))


def _below(start: Element, steps: tuple[Step, ...]) -> list[Element]:
    found = [start]
    for step in steps:
        found = [child for parent in found for child in parent if step.matches(child)]
    return found


def _element(node: Node) -> Element:
    element: Element = node.element if isinstance(node, Attribute) else node
    return element


def _named(element: Element, name: str) -> list[tuple[str, str]]:
    return [pair for pair in element.items() if local(pair[0]) == name]


def attribute(element: Element, name: str) -> str:
    """The text of an attribute, whatever its namespace. `name` is in lower case."""
    return clean(found[0][1]) if (found := _named(element, name)) else ""


def attribute_value(element: Element, *names: str) -> Value:
    """The first of these attributes that has a text, with its origin."""
    for name in names:
        for whole_name, written in _named(element, name)[:1]:
            if text := clean(written):
                return literal(text, None, Attribute(element, whole_name))
    return literal("", None, element)


def language_of(element: Element) -> str | None:
    for each in (element, *element.iterancestors()):
        if (tag := each.get(XML_LANG)) is not None:
            return language_tag(tag)
    return None


def prefixed_name(element: Element) -> str:
    return ":".join(filter(None, (element.prefix, str(element.tag).rpartition("}")[2])))


def has_loose_text(element: Element) -> bool:
    between = "".join([child.tail or "" for child in element])
    return bool(f"{element.text or ''}{between}".strip(XML_SPACE))
