"""How the crosswalk reads a LIDO element.

It visits each element once and goes by its name: XPath or `find` for each field would cost several
times as much. `element[:]` is the quickest way to an element's children.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache

from eck_profiles.documents import Element
from eck_profiles.model import RecordBuilder, Value, literal, reference
from eck_profiles.model.findings import warning_cause
from eck_profiles.values.languages import language_tag
from eck_profiles.values.links import looks_like_url, web_url
from eck_profiles.values.namespaces import LIDO

TYPE, PREF, SOURCE, FORMAT, SEARCH_TERM, LABEL = (
    f"{{{LIDO}}}{name}".encode()
    for name in ("type", "pref", "source", "formatResource", "addedSearchTerm", "label")
)
_XML_LANG = b"{http://www.w3.org/XML/1998/namespace}lang"

BAD_LANGUAGE = warning_cause(
    "source-language-left-out",
    "An xml:lang is not a language code, so its text is published without one.",
    "Write a code such as en, de or nl-BE.",
)
BAD_URI = warning_cause(
    "source-uri-left-out",
    "An address cannot be made into a valid URI, so it is left out.",
    "Enter the whole address, starting with http:// or https://, as a browser shows it.",
)


def _name_of(tag: object) -> str:
    """An element's name without its namespace. A wrong capital at its start is forgiven."""
    name = str(tag).rpartition("}")[2]
    return name[:1].lower() + name[1:]


name_of: Callable[[object], str] = lru_cache(maxsize=2048)(_name_of)


def parts(element: Element, *wrappers: str) -> Iterator[tuple[str, Element]]:
    """The children with their names, and then those inside wrappers, which exports may omit."""
    found = element[:]
    for part in found:
        name = name_of(part.tag)
        if name in wrappers:
            found += part[:]
        else:
            yield name, part


def text_of(element: Element) -> str:
    """The text on one line, with that of any markup inside."""
    text = "".join(element.itertext()) if len(element) else element.text
    return " ".join(text.split()) if text else ""


def language(builder: RecordBuilder, element: Element) -> str | None:
    """The element's own language, else that of the metadata block that is being read."""
    written = element.get(_XML_LANG)
    if written is None:
        return builder.lang
    tag = language_tag(written)
    if tag is None and written.strip():
        message = f"xml:lang={written!r} is not a language code, so it is left out."
        if all(finding.message != message for finding in builder.findings):
            builder.findings.append(BAD_LANGUAGE(message, builder.source.place(element)))
    return tag


def collect(builder: RecordBuilder, element: Element, values: list[Value]) -> None:
    """Add the element's text, unless it is blank."""
    if text := text_of(element):
        values.append(literal(text, language(builder, element), element))


def appellations(builder: RecordBuilder, element: Element) -> list[Value]:
    values: list[Value] = []
    for child in element[:]:
        if name_of(child.tag) == "appellationValue":
            collect(builder, child, values)
    return values


def uri_in(builder: RecordBuilder, text: str, element: Element) -> Value | None:
    """A reference, if the text is a web address."""
    if not looks_like_url(text):
        return None
    if url := web_url(text):
        return reference(url, element)
    leave_out(builder, text, element)
    return None


def address_in(
    builder: RecordBuilder, text: str, element: Element, media_base: str | None = None
) -> str | None:
    return builder.address(text, lambda: builder.source.place(element), media_base)


def leave_out(builder: RecordBuilder, address: str, element: Element) -> None:
    message = f"{address[:200]!r} is not a web address, so it is left out."
    builder.findings.append(BAD_URI(message, builder.source.place(element)))
