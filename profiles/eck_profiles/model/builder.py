"""What every crosswalk fills in: an EDM record in which each value knows its origin."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Protocol

from eck_profiles.model.defaults import infer_type
from eck_profiles.model.edm import EdmRecord, Node, Resource, Value, literal, reference
from eck_profiles.model.edm_table import AGGREGATION, CHO, WEB_RESOURCE
from eck_profiles.model.entities import Entities, Entity
from eck_profiles.model.findings import Finding, Place, warning_cause
from eck_profiles.model.options import Options
from eck_profiles.model.texts import NOTHING
from eck_profiles.values import rights
from eck_profiles.values.languages import known_language
from eck_profiles.values.links import completed_url, is_file_name, under_base, web_url
from eck_profiles.values.media_types import edm_type, guessed_mime_type

BAD_LINK = warning_cause(
    "source-link-unusable",
    "A link is no http or https address, so it is left out.",
    "Enter the whole address. For file names, pass the folder's address with --media-base.",
    "--media-base URL",
)
FILE_NAME = warning_cause(
    "source-media-not-a-link",
    "A media file is given by its name, not by a web address, so it is left out.",
    "Enter the file's web address. If all such files lie under one address, pass --media-base.",
    "--media-base URL",
)
SCHEME_ASSUMED = warning_cause(
    "link-scheme-assumed",
    "A link does not start with http:// or https://, so http:// is put before it.",
    "Write the whole address. Until then, check that such a link opens.",
)

_STATEMENT = re.compile(
    r"https?://(?:www\.)?(?:creativecommons\.org|rightsstatements\.org|europeana\.eu/\S*rights)/\S*",
    re.IGNORECASE,
)
_LINKS = ("edm:isShownBy", "edm:hasView", "edm:object", "edm:isShownAt")
_PROVIDERS = ("edm:dataProvider", "edm:provider")
_NO_LANGUAGE = ("und", "zxx", "mul", "mis")
_known_language = lru_cache(maxsize=1024)(known_language)

Origin = Node | Sequence[Node]  # one node, or a list or plain tuple of them


class Source(Protocol):
    """As much of a `Document` as the builder needs."""

    findings: list[Finding]

    def line_of(self, node: Node) -> int: ...
    def place(self, node: Node) -> Place: ...
    def path_of(self, node: Node) -> str: ...


class RecordBuilder:
    """`add` takes a source's text and puts it where EDM wants it.

    A crosswalk that builds values and entities itself passes them to `add_value` and `add_entity`.
    """

    def __init__(
        self, about: str, options: Options, source: Source, locate: Callable[[str], Place]
    ) -> None:
        self.edm = EdmRecord(Resource(CHO, about), Resource(AGGREGATION, ""))
        self.options, self.source, self.findings = options, source, source.findings
        self.locate = locate  # where in the source a property is, or would be, filled in
        self.lang: str | None = None  # of the part of the source that is being read
        self.media: list[str] = []  # as the source names them, to compare with the files sent
        self.rights_words: list[Value] = []  # that the source has, but the EDM may not
        self.references = Entities(self.edm).references
        self._properties = self.edm.cho.properties
        self._positions: dict[tuple[str, str, str | None], int] = {}
        self._terms: dict[str, list[Value]] = {}  # by file; "" for those of pages and thumbnails
        self._files: dict[str, tuple[Value, str | None]] = {}

    def add(self, name: str, text: str, origin: Origin, lang: str | None = None) -> None:
        """State `text`, unless it is empty. `origin` is the node that gave it, or a list."""
        if not text:
            return
        if name in _LINKS:
            self.add_link(text, origin, name)
        elif name == "edm:rights":
            self._add_rights(text, origin, lang)
        elif name in _PROVIDERS:
            self._add_first(name, literal(text, None, *_nodes(origin)))
        else:
            self.add_value(name, literal(text, lang, *_nodes(origin)))

    def add_reference(self, name: str, text: str, origin: Origin) -> None:
        """State a link from the object, if the text is a web address."""
        if url := web_url(text):
            self.add_value(name, reference(url, *_nodes(origin)))

    def add_language(self, text: str, origin: Origin) -> None:
        """State the object's language, if the text is the code or the name of one."""
        if (tag := _known_language(text)) and tag not in _NO_LANGUAGE:
            self.add("dc:language", tag, origin)

    def add_link(
        self,
        text: str,
        origin: Origin,
        role: str = "",
        mime_type: str | None = None,
        terms: Sequence[Value] = (),
    ) -> None:
        """A page or a media file. Without a `role` such as "edm:object", its kind decides.

        `terms` are what the source says of the rights in this one file, as words or addresses.
        """
        kind, nodes = edm_type(mime_type or guessed_mime_type(text)), _nodes(origin)
        role = role or ("edm:isShownBy" if kind else "edm:isShownAt")
        base = None if role == "edm:isShownAt" else self.options.media_base
        at = Place(self.locate(role).path, self.source.line_of(nodes[0]))
        url = self.address(text, lambda: at, base)
        if text and not url and is_file_name(text) and role != "edm:isShownAt":
            self.media.append(text)
            url = under_base(base, text) if base else None
        if url and role in ("edm:isShownBy", "edm:hasView"):
            self._files.setdefault(url, (reference(url, *nodes), kind))
            self._terms.setdefault(url, []).extend(terms)
        elif url:
            self._terms.setdefault("", []).extend(terms)
            if self.edm.aggregation.first(role) not in (None, url) and role == "edm:isShownAt":
                self.add_reference("dc:relation", url, origin)
            self._add_first(role, reference(url, *nodes))
        elif text:
            message = f"{text[:200]!r} is no http or https address, so it is left out."
            self.findings.append(BAD_LINK(message, at))

    def address(
        self, text: str, at: Callable[[], Place], media_base: str | None = None
    ) -> str | None:
        """The address in a field that is meant for one, where the scheme may be left out."""
        if not (url := web_url(text)) and (url := completed_url(text, media_base)):
            message = f"{text[:200]!r} has no http:// or https://, so it gets http://."
            self.findings.append(SCHEME_ASSUMED(message, at()))
        return url

    def add_value(self, name: str, value: Value | None) -> None:
        """State something of the object. A value that is stated again gains the new origins."""
        if not value:
            return
        values = self._properties.setdefault(name, [])
        position = self._positions.setdefault((name, value[0], value[1]), len(values))
        if position == len(values):
            values.append(value)
        else:
            text, lang, is_reference, origins, attributes = values[position]
            values[position] = Value(text, lang, is_reference, origins + value[3], attributes)

    def add_all(self, name: str, values: Iterable[Value]) -> None:
        for value in values:
            self.add_value(name, value)

    def add_entity(self, name: str, entity: Entity, texts: list[Value] | None = None) -> None:
        """State the entity as text (its labels, unless `texts` say more) and by reference."""
        for value in texts or entity.labels:
            self.add_value(name, value)
        if entity.uris or entity.facts:
            for value in self.references(entity):
                self.add_value(name, value)

    def finish(self) -> None:
        """The first file becomes the main one, and gives the type if the source states none."""
        (main, kind), *others = self._files.values() or [(NOTHING, None)]
        if self._files:
            self.edm.aggregation.properties["edm:isShownBy"] = [main]
            self.edm.aggregation.properties["edm:hasView"] = [value for value, _ in others]
            for url in self._files:
                terms = {"dc:rights": self._terms[url]} if self._terms[url] else {}
                self.edm.related.append(Resource(WEB_RESOURCE, url, terms))
        for value in self._terms.get("", ()):
            if self._files:  # which they need not cover
                self.rights_words.append(value)
            else:
                self._add_rights(value.text, [*value.origins], value.lang)
        infer_type(self.edm, kind, main.origins, self.options)

    def _add_first(self, name: str, value: Value) -> None:
        self.edm.aggregation.properties.setdefault(name, [value])

    def _add_rights(self, text: str, origin: Origin, lang: str | None) -> None:
        """Of two statements, the less open stands. Words go to `dc:rights`, for `licences`."""
        if _STATEMENT.fullmatch(text):
            new, stated = (
                reference(rights.repair(text), *_nodes(origin)),
                self.edm.aggregation.properties,
            )
            if "edm:rights" not in stated or rights.restricts(
                new.text, stated["edm:rights"][0].text
            ):
                stated["edm:rights"] = [new]
        else:
            self.add("dc:rights", text, origin, lang)


def _nodes(origin: Origin) -> Sequence[Node]:
    return origin if type(origin) in (list, tuple) else [origin]  # a node may be a named tuple
