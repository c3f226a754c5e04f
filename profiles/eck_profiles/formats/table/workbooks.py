"""What XLSX and ODS share: both are zips of XML, which is read a row at a time."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from lxml import etree

from eck_profiles.formats.files import zips
from eck_profiles.formats.files.inputs import Input
from eck_profiles.formats.table.sheets import DamagedError

MOST_COLUMNS = 16_384

_DAMAGE = (*zips.DAMAGE, etree.XMLSyntaxError, KeyError, IndexError, ValueError)
_ODS = b"mimetypeapplication/vnd.oasis.opendocument.spreadsheet"


def kind_of(source: Input) -> str | None:
    if not zips.sniff(source.head):
        return None
    if _ODS in source.head[:100]:
        return "ods"
    try:
        with zips.random_access(source.stream) as stream, zips.Archive(stream) as archive:
            names = set(archive.namelist())
            if {"content.xml", "mimetype"} <= names:
                with archive.open("mimetype") as file:
                    return "ods" if b"opendocument.spreadsheet" in file.read(100) else None
    except (*_DAMAGE, OSError, RuntimeError):
        return None
    finally:
        source.stream.seek(0)
    return "xlsx" if "xl/workbook.xml" in names else None


@contextmanager
def damage_reported() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise DamagedError(str(error) or "it stops short") from error


@contextmanager
def opened(source: Input) -> Iterator[zipfile.ZipFile]:
    packed = source.stream.seek(0, io.SEEK_END)
    source.stream.seek(0)
    with damage_reported(), zips.random_access(source.stream) as file, zips.Archive(file) as book:
        members = book.infolist()
        size = sum(member.file_size for member in members)
        if detail := zips.past_limit(size, packed, 0, source.limits):
            raise DamagedError(detail)
        if obstacle := next(filter(None, map(zips.obstacle, members)), None):
            raise DamagedError(obstacle[1])
        yield book


def elements(archive: zipfile.ZipFile, member: str, *names: str) -> Iterator[etree._Element]:
    """The elements of these names, each of which is dropped when the next is asked for."""
    with damage_reported(), archive.open(member) as file:
        tags = [f"{{*}}{name}" for name in names]
        for _, element in etree.iterparse(file, tag=tags, resolve_entities=False):
            yield element
            element.clear()
            while element.getprevious() is not None and (parent := element.getparent()) is not None:
                del parent[0]


def attributes(element: etree._Element) -> dict[str, str]:
    """By local name, as namespaces differ between versions of a format."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}
