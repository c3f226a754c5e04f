"""Finds the identifier in what someone pasted: a label, a resolver's URL, surrounding space."""

import re
from dataclasses import dataclass
from urllib.parse import parse_qsl, quote, unquote

from eck_resolver.check_digit import expected_check_digit
from eck_shared.errors import BadInputError

_LONGEST = 4000
_AROUND = re.compile(r"^[\s\u200b-\u200f\ufeff]+|[\s\u200b-\u200f\ufeff]+$")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_WEB = r"(?:https?://)?(?:www\.)?"

_DOI_URL = re.compile(rf"(?:doi:?\s*)?{_WEB}(?:dx\.)?doi\.org/(?:doi:)?([^?#]*)", re.I)
_DOI_LABEL = re.compile(r"(?:info:doi/|urn:doi:|doi[:\s])\s*", re.I)
_DOI = re.compile(r"10\.[0-9]+(?:\.[0-9]+)*/.+")
_HANDLE_URL = re.compile(rf"(?:handle:?\s*)?{_WEB}(?:hdl\.)?handle\.net/(?:hdl:)?([^?#]*)", re.I)
_HANDLE_LABEL = re.compile(r"(?:info:hdl/|(?:hdl|handle)[:\s])\s*", re.I)
_BARE_HANDLE = re.compile(r"[0-9]+(?:\.\w+)*/.+")
_PURL = re.compile(
    r"(?:purl[:\s]\s*)?(https?://)?((?:www\.)?(?:purl\.(?:oclc\.|archive\.)?org|w3id\.org))(/.*)?",
    re.I,
)
_IN_URL = r"(?:https?://|[\w-]+(?:\.[\w-]+)+/)[^#]*?"
_NBN_IN_URL = re.compile(
    rf"{_IN_URL}(?:(?<=/)(urn(?::|%3A)nbn[^?#]*)|[?=](urn(?::|%3A)nbn[^&#]*))", re.I
)
_NBN_LABEL = re.compile(r"(?:urn[:\s]\s*)?(?=urn:nbn)", re.I)
_NBN = re.compile(r"urn:nbn:([a-z]{2})[:-]\S+", re.I)
_ARK_LABEL = re.compile(rf"(?:{_IN_URL}|ark:?\s+)??(?<![^\s/])ark:/?(?!\s)", re.I)
_ARK = re.compile(r"([0-9a-z]+)/([^\s?#]+)(\?info|\?\??)?(?:[?#].*)?", re.I)
_ISIL_LABEL = re.compile(
    r"(?:info:isil/|isil[:\s]|https?://ld\.zdb-services\.de/resource/organisations/)\s*", re.I
)
_ISIL = re.compile(r"(?=.{3,16}$)[A-Z0-9]{1,4}-[A-Z0-9/:-]+", re.I | re.ASCII)
_OPENURL_KEY = re.compile(r"(?:^|&)(?:url_ver|ctx_ver|rft[_.]\w+|sid|genre|issn|isbn)=")
_LABELS = {"doi": "doi:", "handle": "hdl:", "isil": "isil:", "openurl": "openurl:"}
_URL_CHARACTERS = "%/:?#[]@!$&'()*+,;="


@dataclass(frozen=True)
class Identifier:
    scheme: str | None  # None for a kind that only the registry can know
    name: str
    suffix: str = ""  # not part of the name: an ARK's `?info`, a URN's fragment
    warning: str | None = None

    @property
    def spellings(self) -> tuple[str, str]:
        """What a resolver's pattern may match."""
        return self.name, _LABELS.get(self.scheme or "", "") + self.name

    def in_url(self, in_query: bool) -> str:
        """Escaped, so that a resolver which decodes it once has the whole name."""
        if self.scheme in ("purl", "openurl"):
            return quote(self.name, safe=_URL_CHARACTERS)
        if self.scheme == "ark" and not in_query:  # its own escapes are those of a URL's path
            escaped = quote(self.name, safe="%/:=*+@$") + self.suffix
        else:
            escaped = quote(self.name, safe="/:")
        return re.sub(r"/(?=\.\.?(/|$))|(?<=/\.)/|(?<=/\.\.)/", "%2F", escaped)  # no dot segments


def read_identifier(pasted: str) -> Identifier:
    text = _AROUND.sub("", pasted)
    if len(text) > 2 and text[0] + text[-1] in ("<>", '""'):
        text = text[1:-1].strip()
    if not text:
        raise _malformed("No identifier was given.")
    if len(text) > _LONGEST:
        raise _malformed(f"An identifier has at most {_LONGEST:,} characters.")
    found = next(filter(None, (read(text) for read in _READERS)), Identifier(None, text))
    if _CONTROL.search(text + found.name):
        raise _malformed("The identifier holds a control character.")
    return found


def is_openurl(query: str) -> bool:
    return bool(_OPENURL_KEY.search(query))


def named_in_openurl(openurl: Identifier) -> list[str]:
    """The identifiers of the object that an OpenURL describes."""
    return [value for key, value in parse_qsl(openurl.name) if key in ("rft_id", "id")]


def _malformed(message: str) -> BadInputError:
    return BadInputError("malformed-identifier", message)


def _unlabelled(text: str, url: re.Pattern[str], label: re.Pattern[str]) -> str | None:
    if match := url.match(text):
        return unquote(match[1])
    return text[match.end() :] if (match := label.match(text)) else None


def _doi(text: str) -> Identifier | None:
    name = _unlabelled(text, _DOI_URL, _DOI_LABEL)
    if name is not None and not _DOI.fullmatch(name):
        raise _malformed("A DOI is 10., a number, a slash and a name, as in 10.1000/182.")
    return Identifier("doi", name or text) if name or _DOI.fullmatch(text) else None


def _handle(text: str) -> Identifier | None:
    name = _unlabelled(text, _HANDLE_URL, _HANDLE_LABEL)
    if name is None:
        return Identifier("handle", text) if _BARE_HANDLE.fullmatch(text) else None
    if not re.fullmatch(r"[^/\s]+/.+", name):
        raise _malformed("A Handle is a prefix, a slash and a name, as in 20.500.12345/ab-7.")
    return Identifier("doi" if _DOI.fullmatch(name) else "handle", name)


def _purl(text: str) -> Identifier | None:
    if not (match := _PURL.fullmatch(text)):
        return None
    protocol, host, path = match.groups()
    if path in (None, "/"):
        raise _malformed(f"A PURL needs a path after {host}.")
    return Identifier("purl", f"{protocol or 'https://'}{host}".lower() + path)


def _nbn(text: str) -> Identifier | None:
    if in_url := _NBN_IN_URL.match(text):
        urn = unquote(in_url[1] or in_url[2]) + "".join(text.partition("#")[1:])
    elif label := _NBN_LABEL.match(text):
        urn = text[label.end() :]
    else:
        return None
    urn, mark, fragment = urn.partition("#")
    name = re.split(r"\?[+=]", urn)[0]
    if not (match := _NBN.fullmatch(name)):
        raise _malformed("A URN:NBN is urn:nbn:, a country code, : or -, and more text.")
    digit = expected_check_digit(name) if match[1].lower() in ("de", "ch", "at") else None
    warning = None if digit in (None, name[-1]) else f"The check digit should be {digit}."
    return Identifier("urn:nbn", name, mark + quote(fragment, safe=_URL_CHARACTERS), warning)


def _ark(text: str) -> Identifier | None:
    if not (label := _ARK_LABEL.match(text)):
        return None
    if not (match := _ARK.fullmatch(text[label.end() :])):
        raise _malformed("An ARK is ark:, a number, a slash and a name, as in ark:99999/fk4b7m25.")
    return Identifier("ark", f"ark:{match[1].lower()}/{match[2]}", match[3] or "")


def _isil(text: str) -> Identifier | None:
    if not (label := _ISIL_LABEL.match(text)):
        return None
    if not _ISIL.fullmatch(name := text[label.end() :]):
        raise _malformed("An ISIL is a prefix, a hyphen and a unit, in at most 16 characters.")
    return Identifier("isil", name)


def _openurl(text: str) -> Identifier | None:
    query = re.sub(r"(?i)^(?:openurl:\s*)?(?:https?://[^?]*)?\??", "", text)
    is_query = re.match(r"[\w.]+=", query) and is_openurl(query)
    return Identifier("openurl", query) if is_query else None


# An OpenURL may hold any of the others, and every DOI is a Handle.
_READERS = (_openurl, _purl, _doi, _handle, _ark, _nbn, _isil)
