"""HTTP with one target, whose answers are not always XML. Only here is its password used."""

import re
from base64 import b64encode
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urljoin

from lxml import etree
from yarl import URL

from eck_sets.push.targets import Target
from eck_shared.errors import UpstreamError
from eck_shared.http.sword import ATOM, DIALECTS
from eck_shared.net.outbound import Outbound
from eck_shared.net.retries import retry_while_busy
from eck_shared.xml import safexml

BUSY = (429, 503)

_TRIES_WHILE_BUSY = 3
_LARGEST_ANSWER = 20_000_000
_NO_CONTACT = ("unreachable", "offline", "address-refused", "bad-url")
_EXCERPT = 300


class TargetError(UpstreamError):
    """The target takes no records at all, so the current one has not arrived either."""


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


class Session:
    def __init__(self, client: Outbound, target: Target, timeout: float) -> None:
        self._client, self._target, self._timeout = client, target, timeout
        self._challenged = not target.by_contract  # the contract logs in only after a 401
        login = f"{target.username or ''}:{target.password or ''}".encode()
        self._login = b64encode(login).decode() if target.username or target.password else None

    async def request(
        self, method: str, url: str, headers: Mapping[str, str] | None = None, body: bytes = b""
    ) -> Reply:
        """Retries only while the server is busy. An `UpstreamError` means a lost answer."""

        async def once() -> Reply:
            reply = await self._send(method, url, headers or {}, body)
            if reply.status == 401 and self._login and not self._challenged:
                self._challenged = True
                reply = await self._send(method, url, headers or {}, body)
            return reply

        return await retry_while_busy(once, BUSY, _TRIES_WHILE_BUSY)

    async def _send(self, method: str, url: str, given: Mapping[str, str], body: bytes) -> Reply:
        target, headers = self._target, {"User-Agent": "ECK SWORD Client", **given}
        if target.on_behalf_of:
            headers[DIALECTS[target.sword].on_behalf_header] = target.on_behalf_of
        if self._login and self._challenged and _is_same_server(target.url, url):
            headers["Authorization"] = f"Basic {self._login}"
        try:
            async with self._client.request(
                method,
                url,
                headers=headers,
                data=body or None,
                timeout=self._timeout,
                max_bytes=_LARGEST_ANSWER,
                follow_redirects=method == "GET",  # a redirect of a write is the caller's to judge
            ) as answer:
                content = b""
                with suppress(*(() if method == "GET" else [UpstreamError])):  # the status tells
                    content = await answer.read()
        except UpstreamError as error:
            if error.code in _NO_CONTACT:
                raise TargetError(error.code, error.message) from error
            raise
        secrets = tuple(filter(None, (self._login, target.password)))
        return Reply(answer.url, answer.status, answer.headers, content, secrets)


def _is_same_server(own: str, other: str) -> bool:
    try:
        a, b = URL(own), URL(other)
        return (a.scheme, a.host, a.port) == (b.scheme, b.host, b.port)
    except ValueError:
        return False
