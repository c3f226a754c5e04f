"""The rights statements that Europeana accepts, and what to do about the others."""

import re
from enum import StrEnum
from functools import lru_cache

from eck_profiles.values.links import looks_like_url, web_url

_CC = "http://creativecommons.org"
_RS = "http://rightsstatements.org/vocab"


class Category(StrEnum):
    OPEN = "open"
    RESTRICTED = "restricted"
    CLOSED = "closed"


_LICENCES = dict.fromkeys(("by", "by-sa"), Category.OPEN) | dict.fromkeys(
    ("by-nc", "by-nd", "by-nc-sa", "by-nc-nd"), Category.RESTRICTED
)
# The national ports of each version; a dash stands for the licence without a port.
_PORTS = {
    "1.0": "- fi il nl",
    "2.0": "- at au be br ca cl de es fr hr it jp kr nl pl tw uk",
    "2.1": "au es jp",
    "2.5": """- ar au bg br ca ch cn co dk es hr hu il in it mk mt mx my nl pe pl pt scotland se si
        tw za""",
    "3.0": """- at au br ch cl cn cr cz de ec ee eg es fr gr gt hk hr ie igo it lu nl no nz ph pl pr
        pt ro rs sg th tw ug us ve vn za""",
    "4.0": "-",
}
_STATEMENTS = dict.fromkeys(("NoC-NC", "NoC-OKLR", "InC-EDU"), Category.RESTRICTED) | dict.fromkeys(
    ("InC", "InC-OW-EU", "CNE"), Category.CLOSED
)
_REFUSED_STATEMENTS = ("UND", "NKC", "NoC-US", "NoC-CR", "InC-NC", "InC-RUU")
_SPELLING = {name.lower(): name for name in (*_STATEMENTS, *_REFUSED_STATEMENTS)}
# Europeana's own former statements, by the start of their names, and the nearest of today's.
_WITHDRAWN = {
    "rr-": "InC",
    "unknown": "CNE",
    "out-of-copyright-non-commercial": "NoC-NC",
    "orphan": "InC-OW-EU",
    "test-orphan": "InC-OW-EU",
}


def _ported(licence: str, version: str) -> list[str]:
    stem = f"{_CC}/licenses/{licence}/{version}/"
    return [stem if port == "-" else f"{stem}{port}/" for port in _PORTS[version].split()]


ACCEPTED: dict[str, Category] = {
    f"{_CC}/publicdomain/mark/1.0/": Category.OPEN,
    f"{_CC}/publicdomain/zero/1.0/": Category.OPEN,
    **{
        uri: kind
        for licence, kind in _LICENCES.items()
        for version in _PORTS
        for uri in _ported(licence, version)
    },
    **dict.fromkeys(_ported("by-nd-nc", "1.0"), Category.CLOSED),
    **{f"{_RS}/{name}/1.0/": kind for name, kind in _STATEMENTS.items()},
}

_START, _END = r"https?://(?:www\.)?", r"/?(?:[?#].*)?"
_CC_SPELLING = re.compile(
    rf"{_START}creativecommons\.org/(licenses/[a-z-]+|publicdomain/(?:mark|zero))/(\d\.\d)"
    rf"(?:/(?!deed|legalcode)([a-z]+))?(?:/(?:deed|legalcode)[\w.-]*)?{_END}"
)
_RS_SPELLING = re.compile(rf"{_START}rightsstatements\.org/(?:vocab|page)/([a-z-]+)/1\.0{_END}")
_LICENCE_NAME = re.compile(r"cc[ -]?(by(?:[ -](?:nc|nd|sa))*)[ -](\d\.\d)(?: international)?")
_DEDICATIONS = {
    **dict.fromkeys(("cc0", "cc0 1.0", "cc 0", "cc0 1.0 universal", "cc zero"), "zero"),
    **dict.fromkeys(("public domain mark", "public domain mark 1.0", "pdm 1.0"), "mark"),
}
_ADDRESS = re.compile(
    r"(?:creativecommons\.org/(?:licenses|publicdomain)|rightsstatements\.org/(?:vocab|page))"
    r"/[^\s<>\"'()\[\]]+",
    re.IGNORECASE,
)
_NO_REUSE = frozenset(("by", "sa", "nc", "nd", "law", "permission", "any use"))
_CONDITIONS = {
    "noc-nc": frozenset(["nc"]),
    "noc-oklr": frozenset(["law"]),
    "inc-edu": _NO_REUSE - {"any use"},
}
_EUROPEANA = re.compile(rf"{_START}europeana\.eu/(?:portal/)?rights/(.*)", re.IGNORECASE)


def named(text: str) -> str | None:
    """The URI of a statement whose name fits only one, such as `CC BY 4.0`."""
    name = text.lower()
    if tool := _DEDICATIONS.get(name):
        return f"{_CC}/publicdomain/{tool}/1.0/"
    if match := _LICENCE_NAME.fullmatch(name):
        return f"{_CC}/licenses/{match[1].replace(' ', '-')}/{match[2]}/"
    return None


def is_accepted(uri: str) -> bool:
    return uri in ACCEPTED


def category(uri: str) -> Category:
    """How freely the statement lets people reuse a file. What is not listed counts as closed."""
    return ACCEPTED.get(uri, Category.CLOSED)


def conditions(uri: str) -> frozenset[str]:
    """What a statement asks of people who reuse a file. What is not listed allows nothing."""
    name = uri.split("/")[4].lower() if uri in ACCEPTED else "inc"
    if name in ("mark", "zero"):
        return frozenset()
    if name.startswith("by"):
        return frozenset(name.replace("nd", "nd-sa").split("-"))  # who may not adapt, cannot share
    return _CONDITIONS.get(name, _NO_REUSE)


def allows_reuse(uri: str) -> bool:
    """Any Creative Commons statement does, and any that says there is no copyright."""
    return "permission" not in conditions(uri)


def is_more_open(uri: str, than: str) -> bool:
    """Whether it allows something that the other does not. Each of two may do so."""
    return not conditions(uri) >= conditions(than)


def restricts(uri: str, other: str) -> bool:
    """Whether it is accepted, and asks all that the other does and more."""
    return is_accepted(uri) and conditions(uri) > conditions(other)


def uris_in(text: str) -> list[str]:
    """The statements whose addresses stand in a text, as Europeana spells them."""
    found = (repair(f"http://{match.rstrip('.,;:!')}") for match in _ADDRESS.findall(text))
    return list(dict.fromkeys(found))


@lru_cache(maxsize=512)
def repair(text: str) -> str:
    """The same statement as Europeana spells it. Which statement it is never changes."""
    text = text.strip()
    if match := _CC_SPELLING.fullmatch(text.lower()):
        tool, version, port = match.groups()
        return f"{_CC}/{tool}/{version}/" + (f"{port}/" if port and version != "4.0" else "")
    if (match := _RS_SPELLING.fullmatch(text.lower())) and match[1] in _SPELLING:
        return f"{_RS}/{_SPELLING[match[1]]}/1.0/"
    return text


@lru_cache(maxsize=512)
def advice(uri: str) -> str:
    """What a curator can do about a statement that Europeana does not accept."""
    repaired = repair(uri)
    if is_accepted(repaired):
        return f"Write it exactly as {repaired} or pass {_mapping(uri, repaired)}."
    if nearest := _successor(repaired):
        return (
            f"Europeana has withdrawn this statement. The nearest is {nearest} and, if that is "
            f"true of these objects, {_mapping(uri, nearest)} puts it in its place."
        )
    if repaired.startswith(_RS) and repaired.split("/")[-3] in _REFUSED_STATEMENTS:
        reason = "This is a real statement, but not one of those that Europeana takes."
    elif "creativecommons.org" in repaired.lower():
        reason = "A Creative Commons licence needs a version, and a country only if it has a port."
    else:
        reason = "Europeana takes only Creative Commons and some rightsstatements.org URIs."
    return f"{reason} Choose an accepted one, and enter it or pass {_mapping(uri, 'URI')}."


def _successor(uri: str) -> str | None:
    if match := _EUROPEANA.match(uri):
        for start, name in _WITHDRAWN.items():
            if match[1].lower().startswith(start):
                return f"{_RS}/{name}/1.0/"
    return None


def _mapping(old: str, new: str) -> str:
    return f"--rights-map '{old.strip()}={new}'"


def uri_of(text: str) -> str | None:
    """The URI of a statement that is given by its address, or by a name that fits only one."""
    return web_url(repair(text)) if looks_like_url(text) else named(text)
