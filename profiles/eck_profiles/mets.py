"""Reads a METS document by its structure, since real ones seldom pass the schema."""

import posixpath
from dataclasses import dataclass
from urllib.parse import unquote

from lxml import etree

from eck_shared import safexml
from eck_shared.errors import BadInputError

NAMESPACE = "http://www.loc.gov/METS/"
XLINK = "http://www.w3.org/1999/xlink"

_M = f"{{{NAMESPACE}}}"
_SECTIONS = ("dmdSec", "techMD", "sourceMD", "digiprovMD", "rightsMD")


@dataclass(frozen=True, slots=True)
class Section:
    """Metadata, either embedded as `content` or referred to by `href`."""

    id: str | None
    kind: str  # dmdSec, techMD, sourceMD, digiprovMD or rightsMD
    content: tuple[etree._Element, ...]
    href: str | None


@dataclass(frozen=True, slots=True)
class File:
    id: str | None
    href: str | None
    media_type: str | None
    checksum: str | None
    checksum_type: str | None  # MD5, SHA-256 ...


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


def read(data: bytes, name: str = "The METS document") -> Mets:
    try:
        root = safexml.parse(data)
    except etree.XMLSyntaxError as error:
        raise BadInputError("bad-mets", f"{name} is not well-formed: {error.msg}.") from error
    if root.tag != f"{_M}mets":
        raise BadInputError("bad-mets", f"{name} must have the root <mets>, in {NAMESPACE}.")
    sections = root.iter(*(_M + kind for kind in _SECTIONS))
    return Mets(root, tuple(map(_section, sections)), tuple(map(_file, root.iter(f"{_M}file"))))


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
    kind = etree.QName(element).localname
    return Section(element.get("ID"), kind, content, _href(element.find(f"{_M}mdRef")))


def _file(element: etree._Element) -> File:
    facts = (element.get(name) for name in ("MIMETYPE", "CHECKSUM", "CHECKSUMTYPE"))
    return File(element.get("ID"), _href(element.find(f"{_M}FLocat")), *facts)
