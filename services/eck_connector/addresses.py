"""The addresses of an entity's parts: for those who are logged in, and for the public."""

import hashlib
import mimetypes
import re
from dataclasses import dataclass
from urllib.parse import quote, unquote

from eck_connector.model import File, Representation
from eck_profiles.values.media_types import guessed_mime_type
from eck_shared.http import path_of

ROOT = "/connector"
PUBLIC = f"{ROOT}/public"

_UP_TO_IPV6_HOST = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://\[[0-9A-Fa-f:.]+\]")


@dataclass(frozen=True)
class Addresses:
    """The URLs of one version's records and files."""

    base: str  # the gateway, as the caller reached it
    entity_id: str
    version: int
    query: str = ""  # names the provider, for the operator

    def record(self, path: list[str], kind: str) -> str:
        return self._url("metadata", *path, self.version, kind)

    def file(self, representation: Representation, file: File) -> str:
        if file.sha256:
            return self._url("file", representation.id, file.id, self.version)
        return as_uri(file.uri)

    def _url(self, endpoint: str, *rest: object) -> str:
        return self.base + ROOT + path_of(endpoint, self.entity_id, *rest) + self.query


def as_uri(text: str) -> str:
    """Escapes what a URI cannot hold there. Brackets may stand only around a host."""
    start = found[0] if (found := _UP_TO_IPV6_HOST.match(text)) else ""
    rest = re.sub(r"%(?![0-9A-Fa-f]{2})", "%25", text[len(start) :])
    return start + "#".join(quote(part, safe="%/:?@!$&'()*+,;=~") for part in rest.split("#", 1))


def own_segments(origin: str, endpoint: str, url: str) -> list[str] | None:
    """The path below one of our endpoints, if that is where the URL leads."""
    found = re.match(rf"{re.escape(origin)}(?:/ECKCore2?)?{ROOT}/{endpoint}/([^?#]+)", url)
    return list(map(unquote, found[1].split("/"))) if found else None


def public_token(provider: str, entity_id: str, sha256: str) -> str:
    """By content, so that a live record keeps its image while a newer one awaits a commit."""
    return hashlib.sha256(f"{provider}/{entity_id}/{sha256}".encode()).hexdigest()[:32]


def public_path(token: str, file: File) -> str:
    """The name at its end is for people, and for programs that go by an extension."""
    name = re.sub(r"[/\\]", "_", file.name).strip(".") or "file"
    if file.mime_type and not guessed_mime_type(name):
        name += mimetypes.guess_extension(file.mime_type) or ""
    return PUBLIC + path_of(token, name)
