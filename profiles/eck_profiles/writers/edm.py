"""Writes the model as EDM. A record in which `judge` finds no error comes out strictly valid."""

from functools import lru_cache

from eck_profiles.model import EdmRecord, Resource, Value
from eck_profiles.model.edm_table import CLASSES, DATATYPES, NAMESPACES, SCHEMA_URL
from eck_shared.xml.safexml import escape, escape_attribute

_ALWAYS_DECLARED = frozenset(("rdf", "edm", "ore", "dc", "dcterms"))


def write(edm: EdmRecord) -> bytes:
    """One `rdf:RDF` element in UTF-8, without an XML declaration, that stands alone."""
    lines = [""]
    prefixes = _ALWAYS_DECLARED
    for resource in (edm.cho, edm.aggregation, *edm.related):
        names, used = _layout(resource.kind, tuple(resource.properties))
        if used:
            prefixes |= used
        _write_resource(resource, names, lines)
    lines[0] = _start_tag(prefixes)
    lines.append("</rdf:RDF>")
    return "\n".join(lines).encode()


def _write_resource(resource: Resource, names: tuple[str, ...], lines: list[str]) -> None:
    add, properties = lines.append, resource.properties
    add(f'  <{resource.kind} rdf:about="{escape_attribute(resource.about)}">')
    for name in names:
        for value in properties[name]:
            text, lang, is_reference, _, attributes = value
            if attributes or name in DATATYPES or (is_reference and lang):
                add(_with_attributes(name, value))
                continue
            # Most values need no escaping, and this finds out faster than a pattern does.
            if not text.isprintable() or "&" in text or "<" in text or ">" in text or '"' in text:
                text = escape_attribute(text) if is_reference else escape(text)
            if is_reference:
                add(f'    <{name} rdf:resource="{text}"/>')
            elif lang:
                add(f"    <{name}{_language(lang)}>{text}</{name}>")
            else:
                add(f"    <{name}>{text}</{name}>")
    add(f"  </{resource.kind}>")


def _with_attributes(name: str, value: Value) -> str:
    attributes = dict(value.attributes)
    if name in DATATYPES:
        attributes["rdf:datatype"] = DATATYPES[name]
    if value.lang:
        attributes["xml:lang"] = value.lang
    if value.is_reference:
        attributes["rdf:resource"] = value.text
    start = name + "".join(f' {key}="{escape_attribute(text)}"' for key, text in attributes.items())
    end = "/>" if value.is_reference else f">{escape(value.text)}</{name}>"
    return f"    <{start}{end}"


@lru_cache(maxsize=4096)
def _layout(kind: str, names: tuple[str, ...]) -> tuple[tuple[str, ...], frozenset[str]]:
    """The properties in the schema's order, and the further prefixes that they need."""
    ordered = tuple(name for name in CLASSES[kind].properties if name in names)
    return ordered, frozenset(name.split(":")[0] for name in (kind, *ordered)) - _ALWAYS_DECLARED


@lru_cache(maxsize=256)
def _language(tag: str) -> str:
    return f' xml:lang="{escape_attribute(tag)}"'


@lru_cache(maxsize=256)
def _start_tag(prefixes: frozenset[str]) -> str:
    attributes = [
        *(f'xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items() if prefix in prefixes),
        'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"',
        f'xsi:schemaLocation="{NAMESPACES["rdf"]} {SCHEMA_URL}"',
    ]
    return "<rdf:RDF " + "\n         ".join(attributes) + ">"
