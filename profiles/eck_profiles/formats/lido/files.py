"""One `resourceSet`: a photograph or a recording, usually offered in several sizes."""

import re
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache

from eck_profiles.documents import Element
from eck_profiles.formats.lido import entities, terms
from eck_profiles.formats.lido.administration import Rights, read_rights
from eck_profiles.formats.lido.dates import read_date
from eck_profiles.formats.lido.elements import (
    FORMAT,
    PREF,
    TYPE,
    address_in,
    collect,
    name_of,
    text_of,
)
from eck_profiles.formats.lido.terms import plain
from eck_profiles.model import RecordBuilder, Value, literal
from eck_profiles.values import media_types
from eck_profiles.values.links import is_file_name, under_base


class Use(IntEnum):
    """What a file is for. From `SMALL` on it can be shown, and the higher the better."""

    DATA = 0
    IIIF_SERVICE = 1
    IIIF_MANIFEST = 2
    THUMBNAIL = 3
    SMALL = 4
    UNKNOWN = 5
    FULL = 6


_IIIF_BASE = re.compile(r"/iiif/(?:\d/)?[^/?.]+/?$")
_USES = {
    "manifest|iiif.?presentation": Use.IIIF_MANIFEST,
    "iiif": Use.IIIF_SERVICE,
    "thumb|lido00451|preview representation|vignette|miniatur": Use.THUMBNAIL,
    "preview|overview|small|medium|vorschau|lido00480": Use.SMALL,
    "^$|master|provided|large|full|original|high|lido004(6[4568]|8[12])": Use.FULL,
}


@dataclass(slots=True)
class File:
    written: str
    element: Element
    url: str | None
    use: Use
    mime_type: str | None
    kind: str | None  # its EDM type
    preferred: bool
    representation: Element


@dataclass(slots=True)
class ResourceSet:
    element: Element
    files: list[File] = field(default_factory=list)
    views: list[File] = field(default_factory=list)  # the files worth showing
    statement: Value | None = None  # their `edm:rights`
    rights: Rights = field(default_factory=Rights)
    properties: dict[str, list[Value]] = field(default_factory=dict)  # true of all its files

    def of_use(self, use: Use) -> list[File]:
        return [file for file in self.files if file.use is use and file.url]


def _best(files: list[File]) -> list[File]:
    """The best size of each kind of file. A recording comes before its picture."""
    files = [file for file in files if file.url and file.use >= Use.SMALL]
    if len(files) < 2:
        return files
    best: dict[str, list[File]] = {}
    for file in sorted(files, key=_quality, reverse=True):
        equals = best.setdefault(file.kind or "IMAGE", [])
        if not equals or _quality(file) == _quality(equals[0]):
            equals.append(file)
    images = best.pop("IMAGE", [])
    return [file for equals in best.values() for file in equals] + images


def _quality(file: File) -> tuple[bool, bool, Use, bool, int]:
    """Browsers cannot show a TIFF, and a bare file name is less sure than an address."""
    sizes = (
        text_of(part)
        for measurement in file.representation[1:]
        for part in measurement[:]
        if name_of(part.tag) == "measurementValue"
    )
    size = max((int(text) for text in sizes if text.isdecimal() and len(text) < 7), default=0)
    is_address = not is_file_name(file.written)
    return is_address, file.mime_type != "image/tiff", file.use, file.preferred, size


def resource_set(builder: RecordBuilder, element: Element) -> ResourceSet:
    found = ResourceSet(element)
    kind = None
    for child in element[:]:
        match name_of(child.tag):
            case "resourceRepresentation":
                for link in child[:]:
                    if name_of(link.tag) == "linkResource":
                        _add_file(builder, link, child, found)
            case "linkResource":  # before LIDO 1.0
                _add_file(builder, child, child, found)
            case "rightsResource":
                read_rights(builder, child, found.rights)
            case "resourceType":
                kinds = (terms.MEDIA.get(plain(term)) for term, _ in entities.terms_of(child))
                kind = next(filter(None, kinds), None)
            case "resourceDescription":
                collect(builder, child, found.properties.setdefault("dc:description", []))
            case "resourceSource":
                name = "dc:creator" if plain(child.get(TYPE)) in terms.MAKER else "dc:source"
                found.properties.setdefault(name, []).extend(
                    entities.legal_body_names(builder, child)
                )
            case "resourceDateTaken" if (
                date := read_date(builder, child).for_people(builder.lang)
            ).text:
                found.properties["dcterms:created"] = [
                    literal(date.text, None, child, *date.origins)
                ]
    for file in found.files:
        file.kind = file.kind or kind
        # Some systems list a IIIF service among the pictures, though it is not one itself.
        if _IIIF_BASE.search(file.written) and len(found.of_use(file.use)) > 1:
            file.use = Use.IIIF_SERVICE
    found.views, found.statement = _best(found.files), found.rights.statement()
    return found


def _add_file(
    builder: RecordBuilder, link: Element, representation: Element, found: ResourceSet
) -> None:
    written = text_of(link)
    if not written:
        return
    url = address_in(builder, written, link, builder.options.media_base)
    if url is None and builder.options.media_base and is_file_name(written):
        url = under_base(builder.options.media_base, written)
    use, kind = _meaning(representation.get(TYPE))
    stated = link.get(FORMAT)
    mime_type = media_types.stated_mime_type(stated) if stated else None
    if mime_type in (None, "image/iiif"):
        mime_type = media_types.guessed_mime_type(written)
    if use is Use.IIIF_SERVICE and media_types.edm_type(mime_type):
        use = Use.FULL  # a picture from the service
    elif written.endswith("/info.json"):
        use = Use.IIIF_SERVICE
    elif written.endswith(("/manifest", "/manifest.json")):
        use = Use.IIIF_MANIFEST
    elif mime_type == "application/json" and use >= Use.THUMBNAIL:
        use = Use.DATA
    kind = media_types.edm_type(mime_type) or kind
    preferred = plain(link.get(PREF)) in terms.PREFERRED
    found.files.append(File(written, link, url, use, mime_type, kind, preferred, representation))


@lru_cache(maxsize=256)
def _meaning(representation_type: str | None) -> tuple[Use, str | None]:
    word = plain(representation_type)
    use = next((use for pattern, use in _USES.items() if re.search(pattern, word)), Use.UNKNOWN)
    return use, next(filter(None, map(terms.MEDIA.get, word.split())), None)
