"""XSD 1.0, run by libxml2, and what both versions share."""

import re
from typing import Any

from lxml import etree

from eck_shared.xml.safexml import escape_attribute
from eck_validation.schemas import faults

NAMESPACE = "http://www.w3.org/2001/XMLSchema"
XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
XS = f"{{{NAMESPACE}}}"

_NEW_IN_1_1 = """//xs:assert | //xs:assertion | //xs:alternative | //xs:openContent
    | //xs:defaultOpenContent | //xs:explicitTimezone | //@vc:* | //xs:*/@notNamespace
    | //xs:*/@notQName | //xs:*/@inheritable | /*/@defaultAttributes | /*/@xpathDefaultNamespace
    | //xs:all/xs:any | //xs:all/*[@maxOccurs = "unbounded" or @maxOccurs > 1]
    | //xs:*/@*[contains(., ":dateTimeStamp") or contains(., ":dayTimeDuration")
        or contains(., ":yearMonthDuration")]"""
_PREFIXES = {"xs": NAMESPACE, "vc": "http://www.w3.org/2007/XMLSchema-versioning"}
_NAMESPACE_IN_MESSAGE = re.compile(r"\{\w+:[^\s{}]*\}")


def is_version_1_1(root: etree._Element) -> bool:
    return bool(root.xpath(_NEW_IN_1_1, namespaces=_PREFIXES))


def stand_ins(root: etree._Element) -> dict[str, str]:
    """For each imported namespace, a schema that lets in the elements and attributes used of it.

    Nearly every real schema imports `xml:lang` or GML, and those files cannot be fetched.
    """
    faults.refuse_references(root, XS + "include", XS + "redefine", XS + "override")
    used: dict[str, set[str]] = {}
    for imported in root.iter(XS + "import"):
        imported.attrib.pop("schemaLocation", None)
        if namespace := imported.get("namespace"):
            used[namespace] = set()
    for reference in root.iter(XS + "element", XS + "attribute"):
        prefix, _, name = reference.get("ref", "").strip().rpartition(":")
        namespace = XML_NAMESPACE if prefix == "xml" else reference.nsmap.get(prefix or None)
        if name and namespace in used:
            kind = etree.QName(reference).localname
            used[namespace].add(f'<{kind} name="{escape_attribute(name)}"/>')
    return {
        namespace: f'<schema xmlns="{NAMESPACE}" targetNamespace="{escape_attribute(namespace)}">'
        f"{''.join(sorted(declarations))}</schema>"
        for namespace, declarations in used.items()
    }


def plain(message: str) -> str:
    return _NAMESPACE_IN_MESSAGE.sub("", message)


class _StandIns(etree.Resolver):
    def __init__(self, schemas: dict[str, str]) -> None:
        self._schemas = schemas

    def resolve(self, url: str | None, _id: str | None, context: Any) -> Any:
        return self.resolve_string(self._schemas.get(url or "", "<refused/>"), context)


def checker(content: bytes) -> faults.Checker:
    root = faults.parse(content)
    by_namespace, by_address = stand_ins(root), dict[str, str]()
    for number, imported in enumerate(root.iter(XS + "import")):
        if stand_in := by_namespace.pop(imported.get("namespace", ""), None):
            imported.set("schemaLocation", f"stand-in:{number}")
            by_address[f"stand-in:{number}"] = stand_in
    parser = root.getroottree().parser
    assert parser is not None
    parser.resolvers.add(_StandIns(by_address))
    try:
        schema = etree.XMLSchema(root)
    except etree.XMLSchemaParseError as error:
        first = next(iter(error.error_log.filter_from_errors()), None)
        raise faults.broken(
            first and first.line, plain(first.message if first else str(error))
        ) from None

    def check(record: bytes) -> list[faults.Fault]:
        document = faults.parse(record)
        schema.validate(document)
        return [
            faults.fault_at(_element(document, entry.path), plain(entry.message))._replace(
                line=entry.line
            )
            for entry in schema.error_log.filter_from_errors()
        ]

    return check


def _element(document: etree._Element, path: str | None) -> etree._Element | None:
    return faults.element_at(document, re.sub(r"/([^/\[*]+)", r"/*[name()='\1']", path or ""))
