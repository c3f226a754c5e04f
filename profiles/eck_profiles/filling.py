"""What the crosswalks of MARC, Dublin Core and EAD share: clean text, links, rights, places."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from lxml import etree

from eck_profiles.documents.paths import hide, parse_path
from eck_profiles.formats.base import Reading
from eck_profiles.model.builder import Draft, literal, reference
from eck_profiles.model.defaults import mapped_rights
from eck_profiles.model.edm import Resource, Value
from eck_profiles.model.findings import Finding, Level, Place, cause
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.values import rights
from eck_profiles.values.languages import known_language, language_tag
from eck_profiles.values.links import (
    completed_url,
    is_file_name,
    record_uri,
    scheme_assumed,
    under_base,
    web_url,
)
from eck_profiles.values.media_types import edm_type, guessed_mime_type, inferred_type

Element = etree._Element

BAD_LINK = cause(
    "source-link-unusable",
    Level.WARNING,
    "A link is no http or https address, so it is left out.",
    "Enter the whole address. For file names, pass the folder's address with --media-base.",
    "--media-base URL",
)
BAD_HIDE = cause(
    "option-hide-unreadable",
    Level.ERROR,
    "--hide cannot be read for this format, so what it means would be published.",
    "Name a MARC field as 852 or 852$c, and an XML element by its name or path.",
    "--hide PATH",
)

_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_INVISIBLE = re.compile("[\x7f-\x84\x86-\x9f\ufeff]")  # with MARC's marks for non-sorting words
_STATEMENT = re.compile(
    r"https?://(?:www\.)?(?:creativecommons\.org|rightsstatements\.org|europeana\.eu/\S*rights)/\S*",
    re.IGNORECASE,
)
_NO_LANGUAGE = ("und", "zxx", "mul", "mis")
_known_language = lru_cache(maxsize=1024)(known_language)


def clean(text: str | None) -> str:
    if text and not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.replace("\x7f", "").split()) if text else ""


def local(name: object) -> str:
    """An element's or attribute's name without namespace, in lower case."""
    return str(name).rpartition("}")[2].lower()


def attribute(node: Element, name: str) -> str:
    return next((clean(text) for key, text in node.items() if local(key) == name), "")


def language_of(node: Element) -> str | None:
    for element in (node, *node.iterancestors()):
        if (tag := element.get(_XML_LANG)) is not None:
            return language_tag(tag)
    return None


def hide_elements(root: Element, source: SourceRecord, options: RecordOptions) -> list[Finding]:
    if not options.hide:
        return []
    hide(root, options.hide)
    slips = (path for path in options.hide if re.search(r"[/@\[]", path) and not parse_path(path))
    return [BAD_HIDE(f"--hide {path!r} is no path.", Place(path, source.line)) for path in slips]


class Filling(Draft):
    """`fields` says where in the source each EDM property belongs, for findings to point at."""

    def __init__(
        self,
        source: SourceRecord,
        options: RecordOptions,
        key: str | None,
        fields: Mapping[str, str],
    ) -> None:
        super().__init__(record_uri(options.base_uri, key or ""))
        self.options, self.key = options, key or None
        self.findings: list[Finding] = []
        self._first_line, self._fields = source.line, fields
        self._files: dict[str, tuple[Value, str | None]] = {}
        self._file_names: list[str] = []

    def line(self, node: Element) -> int:
        return self._first_line + (node.sourceline or 1) - 1

    def say(self, name: str, text: str, node: Element, lang: str | None = None) -> None:
        if text:
            self.add(name, literal(text, lang, self.line(node)))

    def refer(self, name: str, text: str, node: Element) -> None:
        if url := web_url(text):
            self.add(name, reference(url, self.line(node)))

    def language(self, text: str, node: Element) -> None:
        if (tag := _known_language(text)) and tag not in _NO_LANGUAGE:
            self.say("dc:language", tag, node)

    def publish(self, name: str, value: Value) -> None:
        """State something of the aggregation. The first value stands."""
        if value.text:
            self.edm.aggregation.properties.setdefault(name, [value])

    def rights(self, text: str, node: Element, lang: str | None = None) -> None:
        """Words are a licence only through `--rights-map`."""
        is_statement = _STATEMENT.fullmatch(text)
        if is_statement or (text and mapped_rights(text, self.options)):
            self.publish("edm:rights", reference(rights.repair(text), self.line(node)))
        if not is_statement:
            self.say("dc:rights", text, node, lang)

    def link(self, text: str, node: Element, role: str = "", mime_type: str | None = None) -> None:
        """`role` is a property of the aggregation. Without one, the kind of file decides."""
        kind, url = edm_type(mime_type or guessed_mime_type(text)), web_url(text)
        role = role or ("edm:isShownBy" if kind else "edm:isShownAt")
        base = None if role == "edm:isShownAt" else self.options.media_base
        if not url and (url := completed_url(text, base)):
            self.findings.append(scheme_assumed(text, Place(self._fields[role], self.line(node))))
        if text and not url and is_file_name(text) and role != "edm:isShownAt":
            self._file_names.append(text)
            url = under_base(base, text) if base else None
        if url and role in ("edm:isShownBy", "edm:hasView"):
            self._files.setdefault(url, (reference(url, self.line(node)), kind))
        elif url:
            if self.edm.aggregation.first(role) not in (None, url) and role == "edm:isShownAt":
                self.refer("dc:relation", url, node)
            self.publish(role, reference(url, self.line(node)))
        elif text:
            message = f"{text[:200]!r} is no http or https address, so it is left out."
            self.findings.append(BAD_LINK(message, Place(self._fields[role], self.line(node))))

    def finish(self, stated_type: str | None, identifiers: Iterable[str], key_at: str) -> Reading:
        files = list(self._files.values())
        if files:
            self.publish("edm:isShownBy", files[0][0])
            self.edm.aggregation.properties["edm:hasView"] = [value for value, _ in files[1:]]
            self.edm.related += [Resource("edm:WebResource", url) for url in self._files]
        if kind := stated_type or inferred_type(files[0][1] if files else None, self.options.type):
            self.add("edm:type", literal(kind, line=self._first_line))
        fields, line = self._fields, self._first_line

        def locate(name: str) -> Place:
            name = name.rstrip("/").rpartition("/")[2]
            return Place(key_at if name == "rdf:about" else fields.get(name, fields[""]), line)

        found = list(dict.fromkeys(filter(None, identifiers)))
        return Reading(
            self.findings,
            key=self.key,
            edm=self.edm,
            identifiers={fields["dc:identifier"]: found} if found else {},
            media=tuple(self._file_names),
            locate=locate,
        )
