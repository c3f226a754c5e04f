"""Addresses as people write them, turned into URIs that Europeana accepts."""

import re
from functools import lru_cache
from urllib.parse import quote

from eck_profiles.values.uris import is_any_uri

DEFAULT_BASE_URI = "urn:eck:record:"

_START = re.compile(r"https?://", re.IGNORECASE)
_PLAIN = re.compile(r"https?://[\w.-]+(?:/[\w.~/?&=:,;+()!*$-]*)?", re.ASCII)
_PARTS = re.compile(r"(https?)(://[^/?#\s]+)([/?][^#]*)?(?:#(.*))?", re.IGNORECASE | re.DOTALL)
_UNSAFE = re.compile(r'%(?![0-9A-Fa-f]{2})|[\x00-\x20\x7f"#<>\[\\\]^`{|}]')
_SCHEME = re.compile(r"(?!file:)[a-z][a-z0-9+.-]+:", re.IGNORECASE)
# Without `www.`, only a path tells a host from a file name such as `jug.ai`.
_HOST_FIRST = re.compile(
    r"www\d?(?:\.[\w-]+)+\.[a-z]{2,}(?::\d+)?(?:[/?#]|\Z)"
    r"|(?:[a-z0-9-]+\.)+(?:[a-z]{2}|com|org|net|edu|gov|int|info|museum|art)(?::\d+)?/",
    re.IGNORECASE,
)
_ABSOLUTE_PATH = re.compile(r"file:|[a-z]:|//", re.IGNORECASE)


def looks_like_url(text: str) -> bool:
    return _START.match(text) is not None


def web_url(text: str) -> str | None:
    """The http or https address, with what a URI cannot hold escaped. None if it is not one."""
    if _PLAIN.fullmatch(text):
        return text
    parts = _PARTS.fullmatch(text.strip())
    if not parts:
        return None
    scheme, host, rest, fragment = parts.groups()
    url = scheme.lower() + host + _escaped(rest or "")
    if fragment is not None:
        url += "#" + _escaped(fragment)
    return url if is_any_uri(url) else None


def completed_url(text: str, media_base: str | None = None) -> str | None:
    """An address that was typed without its scheme, as a browser's address bar reads it.

    Give `media_base` for a file, since `scans.nl/jug.jpg` is then a path below that address.
    """
    if not _HOST_FIRST.match(text) or (media_base and is_file_name(text)):
        return None
    return web_url(f"http://{text}")  # a site that has https redirects to it, but not the reverse


def _escaped(text: str) -> str:
    return _UNSAFE.sub(lambda match: f"%{ord(match[0]):02X}", text)


def is_file_name(text: str) -> bool:
    """Whether a link is a name or a path, where an address belongs."""
    is_remark = " " in text and "." not in text  # such as "no photo"
    return not (is_remark or _SCHEME.match(text) or text[:4].lower() == "www.")


def under_base(base: str, file_name: str) -> str | None:
    """A file's address under `--media-base`. A path on the museum's own disk gives only its end."""
    path = file_name.replace("\\", "/")
    if _ABSOLUTE_PATH.match(path):
        path = path.rpartition("/")[2]
    path = "/".join(step for step in path.split("/") if step not in ("", ".", ".."))
    if not path:
        return None
    joint = "" if base.endswith(("/", "=")) else "/"
    return web_url(base + joint + quote(re.sub("%20", " ", path)))


def page_url(pattern: str, key: str) -> str | None:
    """A record's page by the pattern of `--shown-at`. A key's slashes stay as they are."""
    return web_url(pattern.replace("{id}", quote(key)))


@lru_cache(maxsize=16)
def record_uri(base_uri: str | None, key: str) -> str:
    """The `rdf:about` of a record's object. Europeana makes its own id from it."""
    return (base_uri or DEFAULT_BASE_URI) + quote(key, safe="")
