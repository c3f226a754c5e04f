"""Reads other people's EDM as Metis does: it sorts, drops what it does not know, then judges.

Only the faults that the model cannot hold are reported here. The others are left in it for
`judge`, since options and amendments may yet mend them.
"""

from eck_profiles.checks import shape
from eck_profiles.documents import Attribute, Element
from eck_profiles.documents.xml import has_loose_text
from eck_profiles.formats.base import UnreadableError
from eck_profiles.formats.edm.document import EdmDocument
from eck_profiles.formats.edm.names import ABOUT, RESOURCE, name_of, other_attributes
from eck_profiles.formats.edm.strict import out_of_order, stated_datatype, value_of, with_datatype
from eck_profiles.model import EdmRecord, Resource, Value, reference
from eck_profiles.model.edm_table import (
    AGGREGATION,
    CHO,
    CLASSES,
    DATATYPES,
    EITHER,
    LINK,
    Class,
    Property,
)
from eck_profiles.model.findings import (
    Cause,
    Place,
    error_cause,
    note_cause,
    warning_cause,
)
from eck_profiles.values.uris import escape_query_brackets

DROPPED = warning_cause(
    "edm-dropped",
    "Europeana drops this part of the record without a message, and so does ECK.",
    "If it matters, move it to a class or property that Europeana takes.",
)
OUT_OF_ORDER = warning_cause(
    "edm-order",
    "Properties are not in the order of EDM's schema. Europeana sorts them, and so does ECK.",
    "Nothing is needed for Europeana. A strict validator wants the schema's order.",
)
NESTED = error_cause(
    "edm-nested",
    "A property holds other elements.",
    "Describe the thing directly under rdf:RDF and link to it with rdf:resource. "
    "In text, leave out markup.",
)
LINK_WITH_TEXT = error_cause(
    "edm-link-with-text",
    "An element has both a link and text, if only white space (Europeana's rule S02).",
    "Keep either the rdf:resource attribute or the text. Write a link as an empty element.",
)
WRONG_DATATYPE = warning_cause(
    "edm-datatype-corrected",
    "A technical value names the wrong rdf:datatype.",
    "ECK writes the right one. Correct it if you send the file to Europeana yourself.",
)
BRACKETS = note_cause(
    "edm-uri-escaped",
    "An address has square brackets in its query, which some validators refuse.",
    "Nothing is needed: ECK writes them as %5B and %5D, which means the same.",
)

# Metis's sorter keeps these, and its schema then refuses them.
_REFUSED_CLASSES = ("ore:Proxy", "edm:EuropeanaAggregation", "foaf:Organization", "dcat:Dataset")


def read(document: EdmDocument) -> EdmRecord:
    reader, root = _Reader(document), document.root
    resources = reader.resources(root)
    cho, aggregation = (reader.take(kind, resources, root) for kind in (CHO, AGGREGATION))
    if cho is None:
        raise UnreadableError
    if aggregation is None:  # an empty one lets `judge` say what it has to hold
        aggregation = Resource(AGGREGATION, "")
        aggregation.add("edm:aggregatedCHO", reference("#", root))
    return EdmRecord(cho, aggregation, resources)


class _Reader:
    def __init__(self, document: EdmDocument) -> None:
        self.findings, self.line = document.findings, document.line_of

    def _report(self, why: Cause, message: str, node: Element, fix: str | None = None) -> None:
        below_root = [*node.iterancestors()][-2::-1]
        path = "/".join(name_of(step) for step in (*below_root, node))
        self.findings.append(why(message, Place(path, self.line(node)), fix=fix))

    def resources(self, root: Element) -> list[Resource]:
        for name, _ in other_attributes(root, ()):
            self._drop(f"the attribute {name} of rdf:RDF", root)
        if has_loose_text(root):
            self._drop("loose text in rdf:RDF", root)
        resources = []
        for node in root:
            name = name_of(node)
            if name in CLASSES:
                resources.append(self._resource(node, CLASSES[name]))
            elif name in _REFUSED_CLASSES:
                self._report(shape.UNKNOWN, f"Europeana does not take {name} from providers.", node)
            else:
                self._drop(f"the class {name}", node)
        return resources

    def take(self, kind: str, resources: list[Resource], root: Element) -> Resource | None:
        """The first of its kind. Any further one stays, for `judge` to report."""
        for position, resource in enumerate(resources):
            if resource.kind == kind:
                return resources.pop(position)
        self._report(shape.MISSING, f"The record has no {kind}.", root)
        return None

    def _drop(self, what: str, node: Element) -> None:
        fix = "Check its namespace, down to the final / or #." if "{" in what else None
        self._report(DROPPED, f"Europeana drops {what}.", node, fix)

    def _resource(self, node: Element, kind: Class) -> Resource:
        about = node.get(ABOUT)
        if about is None and kind.name != CHO:  # an object without one is a record without an id
            self._report(shape.MISSING, f"{kind.name} has no rdf:about.", node)
        for name, _ in other_attributes(node, (ABOUT,)):
            message = f"{kind.name} cannot have the attribute {name}."
            self._report(shape.BAD_ATTRIBUTE, message, node)
        if has_loose_text(node):
            self._drop(f"loose text in {kind.name}", node)

        origins = (Attribute(node, ABOUT),)
        resource = Resource(kind.name, escape_query_brackets(about or ""), {}, origins)
        names = []
        for child in node:
            name = name_of(child)
            if entry := kind.properties.get(name):
                names.append(name)
                resource.add(entry.name, self._value(child, entry))
            else:
                self._drop(f"{name} in {kind.name}", child)
        if early := out_of_order(kind.name, tuple(names)):
            message = f"The properties of {kind.name} are not in the schema's order."
            fix = f"{OUT_OF_ORDER.fix} For a start, {early[1]} comes before {early[0]}."
            self._report(OUT_OF_ORDER, message, node, fix)
        return resource

    def _value(self, node: Element, entry: Property) -> Value:
        value = value_of(node)
        if len(node):
            self._report(NESTED, f"{entry.name} holds other elements.", node)
            return _flattened(node, entry, value)
        if value.is_reference and node.text:
            self._report(LINK_WITH_TEXT, f"{entry.name} has both a link and text.", node)
        if value.is_reference and value.text != node.get(RESOURCE):
            self._report(BRACKETS, BRACKETS.explanation, node)
        return self._typed(node, entry.name, value) if entry.name in DATATYPES else value

    def _typed(self, node: Element, name: str, value: Value) -> Value:
        stated, needed = stated_datatype(value), DATATYPES[name]
        if stated != needed:
            why = shape.MISSING if stated is None else WRONG_DATATYPE
            self._report(why, f'{name} needs rdf:datatype="{needed}".', node)
        return with_datatype(value, needed)


def _flattened(node: Element, entry: Property, value: Value) -> Value:
    """What a nested property says, so that it is not reported as absent as well."""
    text = "".join(node.itertext()).strip()
    if value.is_reference:
        return value
    if entry.kind == LINK or (entry.kind == EITHER and not text):
        return value._replace(text=node[0].get(ABOUT) or "#", is_reference=True)
    return value._replace(text=text)
