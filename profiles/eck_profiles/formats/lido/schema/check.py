"""Checks a record against LIDO's schema.

libxml2 passes a valid record quickly. Of an invalid one it reports only the first fault in each
element, in its own jargon, so that record is walked here and compared with the table.
"""

import re
from dataclasses import dataclass, field
from operator import attrgetter

from lxml import etree

from eck_profiles.documents.xml import has_loose_text
from eck_profiles.formats.lido.schema import causes
from eck_profiles.formats.lido.schema.attributes import attribute_faults
from eck_profiles.formats.lido.schema.children import Declared, read_children, split_name
from eck_profiles.formats.lido.schema.table import LATEST, NAMESPACE, VERSIONS, Element, elements
from eck_profiles.formats.lido.schema.xsd import compiled
from eck_profiles.model import SourceRecord
from eck_profiles.model.findings import Finding

_ROOT = f"{{{NAMESPACE}}}lido"
_SCHEMA_LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
_VERSION = re.compile(r"(?:lido-|lido-schema\.org/schema/)v(\d\.\d)", re.IGNORECASE)
_tag, _tail = attrgetter("tag"), attrgetter("tail")


def check(root: etree._Element, source: SourceRecord) -> list[Finding]:
    """Every fault of a `lido` element, in the order of the file. Empty if it is valid."""
    named = _VERSION.search(root.get(_SCHEMA_LOCATION, ""))
    stated = named[1] if named else source.version
    # LIDO 1.1 allows all that 1.0 does, so a record that names no version may be either.
    version = stated if stated in VERSIONS else LATEST
    if root.tag == _ROOT and compiled(version).validate(root):
        return []

    namespace, name = split_name(str(root.tag))
    checker = _Checker(Declared(version, namespace), source.line - 1)
    if namespace != NAMESPACE:
        where = f"in the namespace {namespace}" if namespace else "in no namespace"
        fix = f'Declare xmlns:lido="{NAMESPACE}", and put lido: before every name but xml:lang.'
        checker.report(causes.NO_NAMESPACE(f"The record is {where}, not LIDO's.", fix=fix), root)
    if name != "lido":
        checker.report(causes.MISSPELT(f"{name} should be spelt lido."), root)
    checker.visit(root, elements(version)["lido"])
    if checker.findings and stated and stated not in VERSIONS:
        message = f"The file declares LIDO {stated}; it was checked as LIDO {version}."
        checker.report(causes.VERSION(message, fix="Export it as LIDO 1.0 or 1.1."), root)
    return sorted(checker.findings, key=lambda finding: finding.line or 0)


@dataclass(slots=True)
class _Checker:
    declared: Declared
    lines_before: int
    findings: list[Finding] = field(default_factory=list)

    def report(self, fault: Finding, node: etree._Element) -> None:
        steps = [node, *node.iterancestors()][:-1]
        path = "/".join([str(step.tag).rpartition("}")[2] for step in reversed(steps)])
        line = self.lines_before + (node.sourceline or 1)
        self.findings.append(Finding(*fault[:4], path or "lido", line))

    def visit(self, node: etree._Element, element: Element) -> None:
        attributes = node.items()
        if attributes or True in element.attributes.values():
            for fault in attribute_faults(element, tuple(attributes), self.declared):
                self.report(fault, node)
        if element.holds_text and not len(node):
            return
        children = node[:]
        has_text = bool(node.text or any(map(_tail, children))) and has_loose_text(node)
        meant, faults = read_children(element, tuple(map(_tag, children)), has_text, self.declared)
        for position, fault in faults:
            self.report(fault, node if position is None else children[position])
        for child, child_element in zip(children, meant):  # noqa: B905  (strict is slow)
            if child_element:
                self.visit(child, child_element)
