"""Reads what a SWORD server answers, which is not always XML."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urljoin

from lxml import etree

from eck_shared.http.sword import ATOM
from eck_shared.xml import safexml

_EXCERPT = 300


def text_of(element: etree._Element | None) -> str:
    return "" if element is None else " ".join(element.xpath("string()").split())


@dataclass(frozen=True)
class Reply:
    url: str
    status: int
    headers: Mapping[str, str]
    body: bytes
    secrets: tuple[str, ...] = ()  # a server may quote the request

    @property
    def location(self) -> str | None:
        return self.headers.get("Location")

    @cached_property
    def root(self) -> etree._Element | None:
        try:
            return safexml.parse(self.body.lstrip())
        except etree.XMLSyntaxError:
            return None

    def document(self, tag: str) -> etree._Element | None:
        return self.root if self.root is not None and self.root.tag == tag else None

    def absolute(self, iri: str | None, at: etree._Element | None = None) -> str | None:
        try:
            base = urljoin(self.url, (at.base or "") if at is not None else "")
            return urljoin(base, iri.strip()) if iri and iri.isprintable() else None
        except ValueError:
            return None

    def link(self, relation: str) -> str | None:
        """From a receipt. A second `edit-media` link may lead to a feed of the files."""
        entry = self.document(f"{{{ATOM}}}entry")
        for link in () if entry is None else entry.iterfind(f"{{{ATOM}}}link"):
            if link.get("rel") == relation and "type=feed" not in link.get("type", ""):
                return self.absolute(link.get("href"), link)
        return None

    @property
    def reason(self) -> str:
        """The status, and an error document's `href`, title and summary, or else an excerpt."""
        if self.root is not None and str(self.root.tag).endswith("}error"):
            parts = [self.root.get("href", "")]
            parts += [text_of(self.root.find(f"{{*}}{name}")) for name in ("title", "summary")]
        else:
            page = self.body[:20_000].decode(errors="replace")
            parts = [re.sub(r"(?is)<(script|style)\b.*?</\1>|<[^<>]*>", " ", page)]
        said = (self._shortened(part) for part in dict.fromkeys(parts))
        return ": ".join(filter(None, [f"HTTP {self.status}", *said]))

    def _shortened(self, text: str) -> str:
        for secret in self.secrets:
            text = text.replace(secret, "…")
        return "".join(filter(str.isprintable, " ".join(text.split())))[:_EXCERPT]
