"""Kinds of file that people send and ECK does not read, so that a finding can name them."""

import re

from eck_profiles.formats.files import causes
from eck_profiles.formats.files.inputs import Input, unreadable
from eck_profiles.model import SourceRecord

_UNPACK = "Unpack it, and send its files as they are or in a zip."
_EXPORT = "Export the table of objects from it as CSV or XLSX."
_KINDS = (
    (rb"7z\xbc\xaf\x27\x1c", "a 7-Zip archive (.7z)", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb".{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"BZh[1-9]1AY&SY", "packed with bzip2", _UNPACK),
    (rb"\xfd7zXZ\0", "packed with xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "packed with Zstandard", _UNPACK),
    (rb"\0\x01\0\0Standard (Jet|ACE) DB", "an Access database", _EXPORT),
    (rb"SQLite format 3\0", "an SQLite database", _EXPORT),
    (
        rb"(\xef\xbb\xbf)?\s*=LDR  \d{5}",
        "MARC as text (.mrk)",
        "Save the records as ISO 2709 (.mrc) or as MARCXML.",
    ),
    (
        rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"[^"\n]*"\s*:',
        "JSON",
        "Export the records as CSV, or as LIDO, Dublin Core or MARC in XML.",
    ),
)


def named(source: Input) -> SourceRecord | None:
    for signature, kind, fix in _KINDS:
        if re.match(signature, source.head, re.DOTALL):
            detail = f"The file is {kind}, which ECK does not read."
            return unreadable(source.name, causes.UNKNOWN_FORMAT, detail, fix=fix)
    return None


# XML that ECK does not read, by an element that is typical of it.
_SAVE_AS_SHEET = "Open it in a spreadsheet program, and save it as .xlsx or as CSV UTF-8."
_EXPORT_OBJECTS = "Export the objects as LIDO, or as CSV or XLSX."
_EXPORT_DC = "Export the records as Dublin Core (oai_dc) or MARCXML."
UNREAD_XML = {
    b"mods": ("MODS", _EXPORT_DC),
    b"dcvalue": ("DSpace's own XML", _EXPORT_DC),
    b"dim": ("DSpace's own XML", _EXPORT_DC),
    b"itemcontainer": ("Omeka's own XML", _EXPORT_DC),
    b"adlibxml": ("Adlib's own XML", _EXPORT_OBJECTS),
    b"fmpxmlresult": ("FileMaker's own XML", _EXPORT_OBJECTS),
    b"museumdat": ("museumdat", _EXPORT_OBJECTS),
    b"eac-cpf": ("EAC-CPF", "It describes people and bodies. Send the finding aids, as EAD."),
    b"workbook": ("an Excel 2003 XML workbook", _SAVE_AS_SHEET),
    b"spreadsheet": ("a flat OpenDocument spreadsheet", _SAVE_AS_SHEET),
}
