"""What is wrong with the attributes of one element."""

import re
from collections.abc import Callable
from functools import lru_cache

from eck_profiles.formats.lido.schema import causes
from eck_profiles.formats.lido.schema.children import Declared, respelt, split_name, too_new
from eck_profiles.formats.lido.schema.table import LATEST, NAMESPACE, Element, elements
from eck_profiles.model.findings import Finding
from eck_profiles.values.datatypes import is_language_tag
from eck_profiles.values.namespaces import XML, XSI
from eck_profiles.values.text import excerpt

_FOR_VALIDATORS = ("schemaLocation", "noNamespaceSchemaLocation", "type")

_WHOLE_NUMBER = (re.compile(r"[ \t\r\n]*[+-]?[0-9]+[ \t\r\n]*").fullmatch, "a whole number")
_VALUES: dict[str, tuple[Callable[[str], object], str]] = {
    "sortorder": _WHOLE_NUMBER,
    "mostNotableEvent": _WHOLE_NUMBER,
    "addedSearchTerm": (re.compile("yes|no").fullmatch, "yes or no"),
    "xml:lang": (lambda tag: not tag or is_language_tag(tag), "a code such as de or de-AT"),
}
_ADD = {
    "type": 'Say what kind of identifier it is, such as lido:type="local" or lido:type="URI".',
    "xml:lang": 'Give the language in which it is written, such as xml:lang="en".',
}


@lru_cache(maxsize=4096)
def attribute_faults(
    element: Element, attributes: tuple[tuple[str, str], ...], declared: Declared
) -> tuple[Finding, ...]:
    faults = []
    present = set()
    for key, text in attributes:
        name, fault = _identify(element, key, declared)
        present.add(name)
        if fault:
            faults.append(fault)
        if name in _VALUES and not _VALUES[name][0](text):
            expected = _VALUES[name][1]
            message = f"The attribute {name} must be {expected}, not {excerpt(text)}."
            if not text.strip():
                message = f"The attribute {name} of {element.name} is blank."
            faults.append(causes.ATTRIBUTE_VALUE(message, fix=f"Enter {expected}."))
    for name, required in element.attributes.items():
        if required and name not in present:
            message = f"{element.name} lacks the attribute {_prefixed(name)}."
            faults.append(causes.ATTRIBUTE_MISSING(message, fix=_ADD[name]))
    return tuple(faults)


@lru_cache(maxsize=1024)
def _identify(element: Element, key: str, declared: Declared) -> tuple[str | None, Finding | None]:
    """The attribute that was meant, and what is wrong with its name."""
    namespace, written = split_name(key)
    if namespace == XSI and written in _FOR_VALIDATORS:
        return None, None
    name = f"xml:{written}" if namespace == XML or written == "lang" else written
    if name in element.attributes:
        home = XML if name == "xml:lang" else NAMESPACE
        # A record outside LIDO's namespace has been told so once, for its attributes too.
        if namespace == home or (declared.namespace != NAMESPACE and home != XML):
            return name, None
        message = f"The attribute {written} must be written {_prefixed(name)}."
        return name, causes.NO_NAMESPACE(message, fix="Give the attribute this prefix.")
    if name in elements(LATEST)[element.name].attributes:
        return None, too_new(f"The attribute {name} on {element.name}")
    if meant := respelt(name, element.attributes):
        return meant, causes.MISSPELT(f"The attribute {name} should be spelt {meant}.")
    return None, causes.ATTRIBUTE_UNKNOWN(f"{element.name} cannot have the attribute {name}.")


def _prefixed(name: str) -> str:
    return name if ":" in name else f"lido:{name}"
