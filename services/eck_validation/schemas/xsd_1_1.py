"""XSD 1.1, run by xmlschema."""

from typing import Any

import xmlschema
from lxml import etree

from eck_validation.schemas.faults import Checker, Fault, broken, fault_at, parse
from eck_validation.schemas.xsd import NAMESPACE, XML_NAMESPACE, plain, stand_ins


def _resource(record: bytes) -> xmlschema.XMLResource:
    root: Any = parse(record)
    return xmlschema.XMLResource(root, allow="none")


# xmlschema reads its own files and tables on first use, which would be too late in the sandbox.
xmlschema.XMLSchema11(
    rf"""<schema xmlns="{NAMESPACE}"><element name="a"><simpleType><restriction base="string">
    <pattern value="\w\d\p{{L}}\p{{IsGreek}}"/><assertion test="matches($value, 'a')"/>
    </restriction></simpleType></element></schema>"""
).is_valid(_resource(b"<a>a</a>"))


def checker(content: bytes) -> Checker:
    root = parse(content)
    others = [text for name, text in stand_ins(root).items() if name != XML_NAMESPACE]
    sources: list[Any] = [root, *others]
    try:
        schema = xmlschema.XMLSchema11(sources, allow="none", use_fallback=False)
    except xmlschema.XMLSchemaException as error:
        line = getattr(error, "sourceline", None)
        raise broken(line, plain(getattr(error, "message", str(error)))) from None

    def check(record: bytes) -> list[Fault]:
        return [_fault(error) for error in schema.iter_errors(_resource(record))]

    return check


def _fault(error: xmlschema.XMLSchemaValidationError) -> Fault:
    element: Any = error.invalid_child if error.invalid_child is not None else error.elem
    message = plain(error.reason or error.message)
    if test := getattr(error.validator, "path", None):
        message = f"The assertion {test} does not hold."
    return fault_at(element if isinstance(element, etree._Element) else None, message)
