"""What Europeana's XML schema asks of a resource: known properties, counts, kinds and types."""

from collections.abc import Iterator
from functools import lru_cache

from eck_profiles.model import Locator, Resource, Value
from eck_profiles.model.edm_table import CLASSES, EITHER, LINK, TEXT, Property
from eck_profiles.model.findings import Cause, Finding, error_cause
from eck_profiles.values.datatypes import PROVENANCE, TYPES, ValueType, exactly, is_language_tag
from eck_profiles.values.text import excerpt
from eck_profiles.values.uris import is_any_uri

UNKNOWN = error_cause(
    "edm-unknown",
    "EDM has no such class or property, or not in this place.",
    "Remove it, or move the value to a property that EDM has.",
)
MISSING = error_cause(
    "edm-missing", "Something that EDM requires is missing.", "Add it to the record."
)
TOO_MANY = error_cause(
    "edm-too-many",
    "A class or property occurs more often than EDM allows.",
    "Keep the one that matters most and remove the others.",
)
LINK_NEEDED = error_cause(
    "edm-link-needed",
    "A property that has to be a link holds text.",
    "Give a URI. In EDM it goes in the rdf:resource attribute of an empty element.",
)
TEXT_NEEDED = error_cause(
    "edm-text-needed",
    "A property that has to be text holds a link.",
    "Write the value as text, without rdf:resource.",
)
BAD_URI = error_cause(
    "edm-uri-invalid",
    "A link or identifier is not a URI.",
    "Correct it. Write % as %25, [ as %5B, ] as %5D, a second # as %23, "
    "and a colon that ends no scheme as %3A.",
)
BAD_VALUE = error_cause(
    "edm-value-invalid",
    "A value is not of the type, or not on the list, that EDM prescribes.",
    "Correct the value.",
)
BAD_ATTRIBUTE = error_cause(
    "edm-attribute-invalid",
    "An element has an attribute that EDM does not allow there.",
    "Remove the attribute.",
)
BAD_LANGUAGE_TAG = error_cause(
    "edm-language-tag-invalid",
    "A language tag (xml:lang) is malformed.",
    "Use a code such as de or de-AT, with a hyphen and no spaces.",
)
EMPTY_LANGUAGE_TAG = error_cause(
    "edm-language-tag-empty",
    "A language tag (xml:lang) is empty (Europeana's rule S10).",
    "Fill in a code such as de, or remove the attribute.",
)
EMPTY_LINK = error_cause(
    "edm-link-empty",
    "A link is empty (Europeana's rule S01).",
    "Fill in the address, or remove the element.",
)

# The lack of these has a cause of its own in `rules`, with the option that mends it.
_REPORTED_BY_RULES = ("edm:type", "edm:rights", "edm:provider")
_REQUIRED = {
    kind.name: [
        name
        for name, entry in kind.properties.items()
        if entry.least and name not in _REPORTED_BY_RULES
    ]
    for kind in CLASSES.values()
}
_URI = ValueType(is_any_uri, "a URI")
_ATTRIBUTES = {TEXT: PROVENANCE | {"rdf:datatype": _URI}, EITHER: PROVENANCE} | {
    kind: {"rdf:datatype": exactly(value_type.datatype)}
    for kind, value_type in TYPES.items()
    if value_type.datatype
}

# Vocabulary URIs and language tags recur in record after record.
_is_uri = lru_cache(maxsize=8192)(is_any_uri)
_is_tag = lru_cache(maxsize=256)(is_language_tag)


def check_shape(resource: Resource, locate: Locator, findings: list[Finding]) -> None:
    """Add the faults of a resource whose class is in the table."""
    table, properties = CLASSES[resource.kind].properties, resource.properties
    if not _is_uri(resource.about):
        message = f"The identifier {excerpt(resource.about, 120)} of {resource.kind} is not a URI."
        findings.append(BAD_URI(message, locate.value(resource, "rdf:about")))
    for name in _REQUIRED[resource.kind]:
        if not properties.get(name):
            message = f"{resource.kind} has no {name}."
            findings.append(MISSING(message, locate.value(resource, name)))
    for name, values in properties.items():
        entry = table.get(name)
        if entry is None or len(values) > entry.most:
            findings += _unknown_or_too_many(resource, name, entry, locate)
        if entry is None:
            continue
        kind = entry.kind
        plain: object
        for value in values:
            text, lang, is_reference, _, attributes = value
            # Nearly every value is plainly right; only the others are looked at closely.
            if is_reference:
                plain = (kind is EITHER or kind is LINK) and lang is None and text and _is_uri(text)
            else:
                plain = (kind is EITHER or kind is TEXT) and (lang is None or _is_tag(lang))
            if attributes or not plain:
                for why, message in value_faults(entry, value):
                    findings.append(why(message, locate.value(resource, name, value)))


def _unknown_or_too_many(
    resource: Resource, name: str, entry: Property | None, locate: Locator
) -> Iterator[Finding]:
    values = resource.properties[name]
    if entry:
        times = "once" if entry.most == 1 else f"{entry.most} times"
        message = f"{name} may occur only {times} in {resource.kind}."
        yield TOO_MANY(message, locate.value(resource, name, values[entry.most]))
    elif values:
        message = f"EDM has no {name} in {resource.kind}."
        yield UNKNOWN(message, locate.value(resource, name, values[0]))


def value_faults(entry: Property, value: Value) -> Iterator[tuple[Cause, str]]:
    name, kind = entry.name, entry.kind
    if value.is_reference:
        if kind not in (LINK, EITHER):
            yield TEXT_NEEDED, f"{name} must be text, not a link."
        elif not value.text:
            yield EMPTY_LINK, f"The link in {name} is empty."
        elif not is_any_uri(value.text):
            yield BAD_URI, f"{excerpt(value.text, 120)} in {name} is not a URI."
    elif kind == LINK:
        yield LINK_NEEDED, f"{name} must be a link, not text."
    elif kind in TYPES and not TYPES[kind].accepts(value.text):
        yield BAD_VALUE, f"{name} must be {TYPES[kind].expected}, not {value.text[:50]!r}."
    yield from _attribute_faults(entry, value)


def _attribute_faults(entry: Property, value: Value) -> Iterator[tuple[Cause, str]]:
    name = entry.name
    if value.lang is not None:
        if entry.kind not in (TEXT, EITHER):
            yield BAD_ATTRIBUTE, f"{name} cannot have a language tag (xml:lang)."
        elif not value.lang:
            yield EMPTY_LANGUAGE_TAG, f"The language tag of {name} is empty."
        elif not is_language_tag(value.lang):
            yield BAD_LANGUAGE_TAG, f"The language tag {excerpt(value.lang)} is malformed."
    allowed = _ATTRIBUTES.get(entry.kind, {})
    for attribute, text in value.attributes:
        if attribute not in allowed:
            yield BAD_ATTRIBUTE, f"{name} cannot have the attribute {attribute}."
        elif not allowed[attribute].accepts(text):
            yield BAD_VALUE, f"The {attribute} of {name} must be {allowed[attribute].expected}."
