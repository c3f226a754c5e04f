"""What can be wrong with a file before any record in it is read."""

from eck_profiles.model.findings import Level, cause

_EXPORT_AGAIN = (
    "Export the records as LIDO, EDM, MARC, Dublin Core, EAD, CSV, XLSX or ODS, zipped or not, or "
    "leave this file out."
)

EMPTY = cause("file-empty", Level.ERROR, "The file is empty.", "Export the records again.")
UNKNOWN_FORMAT = cause(
    "file-format-unknown", Level.ERROR, "The file is in no format that ECK reads.", _EXPORT_AGAIN
)
NO_RECORDS = cause("file-no-records", Level.ERROR, "No record was found.", _EXPORT_AGAIN)
CANNOT_READ = cause(
    "file-unreadable",
    Level.ERROR,
    "The file cannot be read.",
    "Check that the file is there and that you may read it.",
)
TRUNCATED = cause(
    "file-truncated",
    Level.ERROR,
    "The file stops short, so records may be missing.",
    "Export or copy the file again, and let that finish.",
)
ILL_FORMED = cause(
    "file-ill-formed",
    Level.ERROR,
    "The XML around the records is not well-formed, so records may be missing.",
    "Mend the XML at this line, or export the file again.",
)
ENCODING = cause(
    "file-encoding",
    Level.ERROR,
    "The text is not in the encoding that the file declares.",
    "Save the file as UTF-8 and declare that, or name its real encoding in the first line: "
    '<?xml version="1.0" encoding="windows-1252"?>.',
)
BROKEN_ZIP = cause(
    "zip-broken",
    Level.ERROR,
    "The zip cannot be unpacked.",
    "Make the zip again with ordinary (deflate) compression, or send the files unpacked.",
)
ENCRYPTED_ZIP = cause(
    "zip-encrypted",
    Level.ERROR,
    "The file is protected by a password.",
    "Make the zip again without a password.",
)
OVER_LIMIT = cause(
    "limit-exceeded",
    Level.ERROR,
    "The input is past a limit on size or nesting.",
    "Send the export in smaller or flatter parts, and link to media instead of embedding it.",
)
PACKAGE_METADATA = cause(
    "mets-label-left-out",
    Level.WARNING,
    "Beside files of records, the Dublin Core in mets.xml is taken to describe the package.",
    "If it describes an object of its own, send that file apart. Otherwise nothing is needed.",
)
DOCTYPE = cause(
    "edm-doctype",
    Level.ERROR,
    "Europeana refuses an EDM file that has a DOCTYPE.",
    "Remove the <!DOCTYPE ...> declaration, and write out any entities that it defines.",
)
