"""What the crosswalk carries through one record, and how it reads a LIDO element.

The crosswalk visits each element once and goes by its name: XPath or `find` for each field would
cost several times as much. `element[:]` is the quickest way to an element's children.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeAlias

from lxml import etree

from eck_profiles.formats.lido.schema.table import NAMESPACE
from eck_profiles.model.builder import Draft, literal, reference
from eck_profiles.model.edm import Value
from eck_profiles.model.findings import Finding, Level, Place, cause
from eck_profiles.options import RecordOptions
from eck_profiles.values.languages import language_tag
from eck_profiles.values.links import completed_url, looks_like_url, scheme_assumed, web_url

Element: TypeAlias = etree._Element

TYPE, PREF, SOURCE, FORMAT, SEARCH_TERM, LABEL = (
    f"{{{NAMESPACE}}}{name}".encode()
    for name in ("type", "pref", "source", "formatResource", "addedSearchTerm", "label")
)
XML_LANG = b"{http://www.w3.org/XML/1998/namespace}lang"

BAD_LANGUAGE = cause(
    "source-language-left-out",
    Level.WARNING,
    "An xml:lang is not a language code, so its text is published without one.",
    "Write a code such as en, de or nl-BE.",
)
BAD_URI = cause(
    "source-uri-left-out",
    Level.WARNING,
    "An address cannot be made into a valid URI, so it is left out.",
    "Enter the whole address, starting with http:// or https://, as a browser shows it.",
)


def _name_of(tag: object) -> str:
    """An element's name without its namespace. A wrong capital at its start is forgiven."""
    name = str(tag).rpartition("}")[2]
    return name[:1].lower() + name[1:]


name_of: Callable[[object], str] = lru_cache(maxsize=2048)(_name_of)


def text_of(element: Element) -> str:
    """The text on one line, with that of any markup inside."""
    text = "".join(element.itertext()) if len(element) else element.text
    return " ".join(text.split()) if text else ""


class Walk(Draft):
    def __init__(self, about: str, first_line: int, options: RecordOptions) -> None:
        super().__init__(about)
        self.options = options
        self.offset = first_line - 1
        self.findings: list[Finding] = []
        self.lang: str | None = None  # of the metadata block that is being read
        self.first: dict[str, Element] = {}  # the first element of each name, down to the fields
        self._bad_languages: set[str] = set()

    def line(self, element: Element) -> int:
        return (element.sourceline or 1) + self.offset

    def place(self, element: Element) -> Place:
        steps = [element, *element.iterancestors()][:-1]
        path = "/".join(str(step.tag).rpartition("}")[2] for step in reversed(steps))
        return Place(path or "lido", self.line(element))

    def language(self, element: Element) -> str | None:
        written = element.get(XML_LANG)
        if written is None:
            return self.lang
        tag = language_tag(written)
        if tag is None and written.strip() and written not in self._bad_languages:
            self._bad_languages.add(written)
            message = f"xml:lang={written!r} is not a language code, so it is left out."
            self.findings.append(BAD_LANGUAGE(message, self.place(element)))
        return tag

    def collect(self, element: Element, values: list[Value]) -> None:
        """Add the element's text, unless it is blank, with its language and line."""
        if text := text_of(element):
            line = (element.sourceline or 1) + self.offset
            values.append(literal(text, self.language(element), line))

    def texts(self, element: Element, name: str) -> list[Value]:
        """The texts of the children that have this name."""
        values: list[Value] = []
        for child in element[:]:
            if name_of(child.tag) == name:
                self.collect(child, values)
        return values

    def uri(self, text: str, element: Element) -> Value | None:
        """A reference, if the text is a web address."""
        if not looks_like_url(text):
            return None
        if url := web_url(text):
            return reference(url, self.line(element))
        self.leave_out(text, element)
        return None

    def link(self, text: str, element: Element, media_base: str | None = None) -> str | None:
        """The address in an element that is meant for one, where the scheme may be left out."""
        if not (url := web_url(text)) and (url := completed_url(text, media_base)):
            self.findings.append(scheme_assumed(text, self.place(element)))
        return url

    def leave_out(self, address: str, element: Element) -> None:
        message = f"{address[:200]!r} is not a web address, so it is left out."
        self.findings.append(BAD_URI(message, self.place(element)))
