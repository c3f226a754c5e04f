"""The three kinds of package: one file, a zip of records, and a METS package."""

import io
import zipfile
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import IO

from eck_profiles.formats.files import causes, zips
from eck_profiles.intake import Limits, mets_packages, split_file
from eck_profiles.model import UNREADABLE
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import process
from eck_profiles.reports.summary import Summary
from eck_sets.sword.deposits import File
from eck_shared.errors import BadInputError
from eck_shared.http.sword import BINARY, DIALECTS, METS, METS_1, SIMPLE_ZIP, SwordError

RECORDS_TRIED = 1000

_KNOWN = (SIMPLE_ZIP, METS, METS_1, BINARY)


def declared(*headers: Mapping[str, str]) -> str:
    """Either version's header and either version's name for METS will do."""
    names = [dialect.packaging_header for dialect in DIALECTS.values()]
    stated = next((each[name] for each in headers for name in names if each.get(name)), BINARY)
    if known := next((iri for iri in _KNOWN if iri.lower() == stated.strip().lower()), None):
        return known
    message = f"The packaging {stated[:200]!r} is not accepted. These are: {', '.join(_KNOWN)}."
    raise SwordError("ErrorContent", message)


def is_zip(path: Path) -> bool:
    with path.open("rb") as stream:
        return zips.sniff(stream.read(4))


def check(path: Path, file: File) -> None:
    """Refuse what is not as declared. Faults in its records are for the statement to tell."""
    if file.packaging != BINARY or file.content_type.lower().startswith("application/zip"):
        _check_zip(path, file)
    elif not is_zip(path):
        first = next(split_file(path, file.name, RecordOptions()))
        if first.format == UNREADABLE and first.findings[0].code == causes.UNKNOWN_FORMAT.code:
            message, fix = first.findings[0].message, first.findings[0].fix
            raise SwordError("ErrorContent", f"{message} {fix} Media goes in the records' zip.")


def _check_zip(path: Path, file: File) -> None:
    try:
        with zips.Archive(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            if detail := zips.past_limit(size, path.stat().st_size, 0, Limits()):
                raise SwordError("MaxUploadSizeExceeded", detail)
            if file.packaging in (METS, METS_1):
                mets_packages.verify(archive, Limits())
    except (*zips.DAMAGE, ValueError, OSError) as error:
        message = f"{file.name} is declared to be a zip, but is none, or is cut short."
        raise SwordError("ErrorContent", message) from error
    except BadInputError as error:
        name = "ErrorChecksumMismatch" if error.code == "mets-checksum" else "ErrorContent"
        raise SwordError(name, error.message) from error


def try_out(path: Path, name: str, options: RecordOptions) -> Summary:
    """The verdict on the first records, each by itself."""
    summary = Summary()
    for source in islice(split_file(path, name, options), RECORDS_TRIED):
        summary.add(process(source, options).verdict)
    return summary


def zip_up(files: Iterable[tuple[Path, File]], stream: IO[bytes]) -> None:
    taken = set()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path, file in files:
            archive.write(path, f"{file.id}/{file.name}" if file.name in taken else file.name)
            taken.add(file.name)
    stream.seek(0, io.SEEK_SET)
