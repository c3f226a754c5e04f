"""What can be wrong with a file before any record in it is read."""

from eck_profiles.model.findings import error_cause, warning_cause

_EXPORT_AGAIN = (
    "Export the records as LIDO, EDM, MARC, Dublin Core, EAD, CSV, XLSX or ODS, zipped or not, or "
    "leave this file out."
)

EMPTY = error_cause("file-empty", "The file is empty.", "Export the records again.")
UNKNOWN_FORMAT = error_cause(
    "file-format-unknown", "The file is in no format that ECK reads.", _EXPORT_AGAIN
)
NO_RECORDS = error_cause("file-no-records", "No record was found.", _EXPORT_AGAIN)
CANNOT_READ = error_cause(
    "file-unreadable",
    "The file cannot be read.",
    "Check that the file is there and that you may read it.",
)
TRUNCATED = error_cause(
    "file-truncated",
    "The file stops short, so records may be missing.",
    "Export or copy the file again, and let that finish.",
)
ILL_FORMED = error_cause(
    "file-ill-formed",
    "The XML around the records is not well-formed, so records may be missing.",
    "Mend the XML at this line, or export the file again.",
)
ENCODING = error_cause(
    "file-encoding",
    "The text is not in the encoding that the file declares.",
    "Save the file as UTF-8 and declare that, or name its real encoding in the first line: "
    '<?xml version="1.0" encoding="windows-1252"?>.',
)
BROKEN_ZIP = error_cause(
    "zip-broken",
    "The zip cannot be unpacked.",
    "Make the zip again with ordinary (deflate) compression, or send the files unpacked.",
)
ENCRYPTED_ZIP = error_cause(
    "zip-encrypted",
    "The file is protected by a password.",
    "Make the zip again without a password.",
)
OVER_LIMIT = error_cause(
    "limit-exceeded",
    "The input is past a limit on size or nesting.",
    "Send the export in smaller or flatter parts, and link to media instead of embedding it.",
)
PACKAGE_METADATA = warning_cause(
    "mets-label-left-out",
    "Beside files of records, the Dublin Core in mets.xml is taken to describe the package.",
    "If it describes an object of its own, send that file apart. Otherwise nothing is needed.",
)
DOCTYPE = error_cause(
    "edm-doctype",
    "Europeana refuses an EDM file that has a DOCTYPE.",
    "Remove the <!DOCTYPE ...> declaration, and write out any entities that it defines.",
)
