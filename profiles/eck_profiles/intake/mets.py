"""Reads a METS document by its structure, since real ones seldom pass the schema."""

import posixpath
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import unquote

from lxml import etree

from eck_shared.errors import BadInputError

NAMESPACE = "http://www.loc.gov/METS/"
XLINK = "http://www.w3.org/1999/xlink"

_M = f"{{{NAMESPACE}}}"
_SECTIONS = [_M + kind for kind in ("dmdSec", "techMD", "sourceMD", "digiprovMD", "rightsMD")]


@dataclass(frozen=True, slots=True)
class Section:
    """Metadata, either embedded as `content` or referred to by `href`."""

    id: str | None
    kind: str  # dmdSec, techMD, sourceMD, digiprovMD or rightsMD
    content: tuple[etree._Element, ...]
    href: str | None
    element: etree._Element


@dataclass(frozen=True, slots=True)
class File:
    id: str | None
    href: str | None
    media_type: str | None
    checksum: str | None
    checksum_type: str | None  # MD5, SHA-256 ...
    element: etree._Element


@dataclass(frozen=True, slots=True)
class Mets:
    root: etree._Element
    sections: tuple[Section, ...]
    files: tuple[File, ...]

    @property
    def descriptive(self) -> list[Section]:
        return [section for section in self.sections if section.kind == "dmdSec"]

    @property
    def paths(self) -> list[str]:
        """The files and the descriptive metadata that it expects in its own package."""
        hrefs = [each.href for each in self.files] + [each.href for each in self.descriptive]
        return [path for href in hrefs if (path := path_in_package(href))]


def parse(data: bytes, name: str) -> etree._Element:
    """Comments stay and entities are spelt out, so that a part can be cut out and kept."""
    parser = etree.XMLParser(resolve_entities="internal", no_network=True, collect_ids=False)
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise BadInputError("bad-mets", f"{name} is not well-formed: {error.msg}.") from error


def read(data: bytes, name: str = "The METS document") -> Mets:
    root = parse(data, name)
    if root.tag != f"{_M}mets":
        raise BadInputError("bad-mets", f"{name} must have the root <mets>, in {NAMESPACE}.")
    own = list(own_elements(root))
    sections = tuple(_section(each) for each in own if each.tag in _SECTIONS)
    return Mets(root, sections, tuple(_file(each) for each in own if each.tag == f"{_M}file"))


def own_elements(parent: etree._Element) -> Iterator[etree._Element]:
    """Those of METS below `parent`, but none of an embedded record, which may be METS too."""
    for child in parent.iterchildren(f"{_M}*"):
        yield child
        if child.tag != f"{_M}xmlData":
            yield from own_elements(child)


def path_in_package(href: str | None) -> str | None:
    """None for what lies elsewhere: a URL, or a path that is absolute."""
    path = (href or "").strip().replace("\\", "/").removeprefix("file://./").removeprefix("file:")
    if not path or path.startswith(("/", "#")) or ":" in path.partition("/")[0]:
        return None
    return posixpath.normpath(unquote(path))


def _href(link: etree._Element | None) -> str | None:
    return None if link is None else link.get(f"{{{XLINK}}}href") or link.get("href")


def _section(element: etree._Element) -> Section:
    content = tuple(element.iterfind(f"{_M}mdWrap/{_M}xmlData/*"))
    kind, href = etree.QName(element).localname, _href(element.find(f"{_M}mdRef"))
    return Section(element.get("ID"), kind, content, href, element)


def _file(element: etree._Element) -> File:
    href, get = _href(element.find(f"{_M}FLocat")), element.get
    return File(get("ID"), href, get("MIMETYPE"), get("CHECKSUM"), get("CHECKSUMTYPE"), element)
