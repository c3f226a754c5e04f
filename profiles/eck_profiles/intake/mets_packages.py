"""A zip with `mets.xml` at its root, whose records are in that file or in the files it lists."""

import hashlib
import zipfile

from lxml import etree

from eck_profiles.formats.files import companions, zips
from eck_profiles.formats.files.inputs import Limits, in_words
from eck_profiles.intake import mets
from eck_profiles.intake.zip_listing import ZipListing
from eck_shared.errors import BadInputError

MANIFEST = "mets.xml"

# Not Dublin Core or MODS, in which repositories describe the package itself.
_RECORDS = ("lido", "lidowrap", "rdf", "record", "collection", "ead")
_CHECKSUMS = ("md5", "sha1", "sha256", "sha384", "sha512")


def is_bare_manifest(archive: ZipListing, member: zipfile.ZipInfo, limits: Limits) -> bool:
    """Whether it only describes a package whose records are in other files."""
    if member.filename.lower() != MANIFEST:
        return False
    try:
        manifest = _read(archive, member, limits)
    except BadInputError:
        return False  # read as any other file, it gets a finding
    embedded = (each for section in manifest.descriptive for each in section.content)
    if any(etree.QName(each).localname.lower() in _RECORDS for each in embedded):
        return False
    listed = (p for p in manifest.paths if not companions.is_media(p, b""))
    return any(not companions.is_document(path) for path in listed)


def verify(archive: zips.Archive, limits: Limits) -> None:
    """Raises `BadInputError` unless all that the manifest lists is there, and undamaged."""
    members = {zips.name_of(member): member for member in archive.infolist()}
    name = next((name for name in members if name.lower() == MANIFEST), None)
    if name is None:
        raise BadInputError("bad-mets", f"A METS package needs {MANIFEST} at the root of its zip.")
    manifest = _read(archive, members[name], limits)
    if missing := [path for path in manifest.paths if path not in members]:
        raise BadInputError("bad-mets", f"{MANIFEST} lists {missing[0]}, which the zip lacks.")
    for file in manifest.files:
        path = mets.path_in_package(file.href)
        algorithm = (file.checksum_type or "").lower().replace("-", "")
        if not (path and file.checksum and algorithm in _CHECKSUMS):
            continue
        if _digest(archive, members[path], algorithm) != file.checksum.strip().lower():
            message = f"{path} does not match its {file.checksum_type} in {MANIFEST}."
            raise BadInputError("mets-checksum", message)


def _read(archive: zips.Archive | ZipListing, member: zipfile.ZipInfo, limits: Limits) -> mets.Mets:
    if member.file_size > limits.record:
        raise BadInputError("bad-mets", f"{MANIFEST} is larger than {in_words(limits.record)}.")
    if obstacle := zips.obstacle(member):
        raise BadInputError("bad-mets", f"{MANIFEST}: {obstacle[1]}")
    try:
        with archive.open(member) as stream:
            return mets.read(stream.read(), MANIFEST)
    except (*zips.DAMAGE, ValueError, OSError) as error:
        raise BadInputError("bad-mets", f"{MANIFEST} is damaged.") from error


def _digest(archive: zips.Archive, member: zipfile.ZipInfo, algorithm: str) -> str | None:
    if zips.obstacle(member):
        return None
    digest = hashlib.new(algorithm, usedforsecurity=False)
    try:
        with archive.open(member) as stream:
            while block := stream.read(1 << 20):
                digest.update(block)
    except (*zips.DAMAGE, ValueError, OSError):
        return None
    return digest.hexdigest()
