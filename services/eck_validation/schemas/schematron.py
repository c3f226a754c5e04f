"""ISO Schematron with XPath 1.0, turned into XSLT by the skeleton that lxml ships."""

import re

from lxml import etree, isoschematron

from eck_profiles.model.findings import Level
from eck_validation.schemas import faults

NAMESPACE = "http://purl.oclc.org/dsdl/schematron"

_SCH, _SVRL = f"{{{NAMESPACE}}}", "{http://purl.oclc.org/dsdl/svrl}"
_XSL = "{http://www.w3.org/1999/XSL/Transform}"
_EXPRESSIONS = {"assert": "test", "report": "test", "rule": "context", "value-of": "select"}
_EXPRESSIONS |= {"let": "value", "name": "path"}
_ELEMENTS = re.compile(
    "schema|title|ns|p|let|phase|active|pattern|param|rule|extends|assert|report|name|value-of"
    "|emph|dir|span|diagnostics?|property|properties"
)
_CALLABLE = re.compile(
    """and|or|div|mod|node|text|comment|processing-instruction|last|position|count|id|local-name
    |namespace-uri|name|string|concat|starts-with|contains|substring(-before|-after)?|string-length
    |normalize-space|translate|boolean|not|true|false|lang|number|sum|floor|ceiling|round|current
    |key|generate-id|format-number""",
    re.VERBOSE,
)
_LITERAL = re.compile(r"""'[^']*'|"[^"]*\"""")
_CALL = re.compile(r"([A-Za-z_][\w.-]*)\s*\(")
_PREFIX = re.compile(r"([A-Za-z_][\w.-]*):(?!:)")
_LEVELS = {"warn": Level.WARNING, "warning": Level.WARNING}
_LEVELS |= dict.fromkeys(("info", "information", "note"), Level.NOTE)


def checker(content: bytes) -> faults.Checker:
    root = faults.parse(content)
    faults.refuse_references(
        root, _SCH + "include", _SCH + "extends", _XSL + "include", _XSL + "import"
    )
    root.attrib.pop("queryBinding", None)  # many say xslt2 and use nothing of it
    _check_form(root)
    stylesheet = isoschematron.iso_svrl_for_xslt1(isoschematron.iso_abstract_expand(root))
    rules = etree.XSLT(stylesheet, access_control=etree.XSLTAccessControl.DENY_ALL)

    def check(record: bytes) -> list[faults.Fault]:
        document, found, rule_role = faults.parse(record), [], None
        kinds = (_SVRL + name for name in ("fired-rule", "failed-assert", "successful-report"))
        for entry in rules(document).iter(*kinds):
            if entry.tag == _SVRL + "fired-rule":
                rule_role = entry.get("role")
                continue
            role = entry.get("role") or entry.get("flag") or rule_role or ""
            message = entry.findtext(_SVRL + "text", "").strip() or f"Test: {entry.get('test')}"
            element = faults.element_at(
                document, f"({entry.get('location', '')})/ancestor-or-self::*[1]"
            )
            found.append(faults.fault_at(element, message, _LEVELS.get(role.lower(), Level.ERROR)))
        return found

    return check


def _check_form(root: etree._Element) -> None:
    """The skeleton passes over what it does not know, and its XSLT has lost our lines."""
    prefixes = {"xml", *(each.get("prefix", "") for each in root.iter(_SCH + "ns"))}
    for element in root.iter(_SCH + "*"):
        name = etree.QName(element).localname
        if not _ELEMENTS.fullmatch(name):
            raise faults.broken(
                element.sourceline, f"it is not ISO Schematron, which has no {name}."
            )
        expression = element.get(_EXPRESSIONS.get(name, "none"))
        if expression is None and name in ("assert", "report"):
            raise faults.broken(element.sourceline, f"this {name} has no test.")
        if expression is not None and (reason := _xpath_problem(expression, prefixes)):
            raise faults.broken(element.sourceline, reason)
    grammar = isoschematron.schematron_schema_valid
    if isoschematron.schematron_schema_valid_supported and not grammar.validate(root):
        first = next((entry for entry in grammar.error_log if entry.line), grammar.error_log[0])
        raise faults.broken(first.line, f"it is not ISO Schematron: {first.message}")


def _xpath_problem(expression: str, prefixes: set[str]) -> str | None:
    bare = _LITERAL.sub("''", expression)
    if call := next((name for name in _CALL.findall(bare) if not _CALLABLE.fullmatch(name)), None):
        return f"{call}() cannot be used. Rules are XPath 1.0, and read no other document."
    if prefix := next((name for name in _PREFIX.findall(bare) if name not in prefixes), None):
        return f"the prefix {prefix} is not declared in an ns element."
    try:
        etree.XPath(f"({expression})")  # libxml2 forgives a bracket left open at the very end
    except etree.XPathError:
        return f"{expression!r} is not XPath 1.0."
    return None
