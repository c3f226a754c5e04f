"""What can be wrong with a spreadsheet or one of its rows."""

from eck_profiles.model.findings import error_cause, warning_cause

BROKEN_WORKBOOK = error_cause(
    "table-damaged",
    "The workbook is damaged, so rows may be missing.",
    "Open it in a spreadsheet program and save it again, as .xlsx, .ods or CSV.",
)
OLD_WORKBOOK = error_cause(
    "table-format-closed",
    "The file is an Excel 97-2003 workbook (.xls), or an Office file with a password.",
    "Save it as .xlsx or as CSV UTF-8, without a password.",
)
OPEN_QUOTE = error_cause(
    "row-quote-open",
    "A quotation mark opens a cell and is never closed.",
    'Close it. Inside a quoted cell, write a quotation mark twice: "12"" record".',
)
LONG_ROW = error_cause(
    "row-too-many-cells",
    "The row has more cells than there are headings, so values may be in the wrong columns.",
    "Put quotation marks around a cell that holds the separator, or add the missing heading.",
)
SHORT_ROW = warning_cause(
    "row-too-few-cells",
    "The row has fewer cells than there are headings. The last ones are taken to be empty.",
    "Check that the row is whole, and that a cell with a line break is in quotation marks.",
)
SHEET_LEFT_OUT = warning_cause(
    "table-sheet-left-out",
    "A sheet of the workbook is not read, as it is hidden or does not seem to list objects.",
    "If it does list objects, name it with --sheet.",
    "--sheet NAME",
)
ENCODING_ASSUMED = warning_cause(
    "table-encoding-assumed",
    "The file does not show its encoding, so one was assumed.",
    "Save the file as CSV UTF-8, or name its encoding, such as --encoding windows-1252.",
    "--encoding NAME",
)
BAD_BYTES = error_cause(
    "table-encoding",
    "A cell has bytes that do not fit the file's encoding.",
    "Type the cell again and save the file as CSV UTF-8, or name its encoding with --encoding.",
    "--encoding NAME",
)
DATE_ORDER = warning_cause(
    "table-date-order-open",
    "A date could have the day or the month first, so it stays as it was typed.",
    "Pass --date-order dmy or --date-order mdy.",
    "--date-order dmy|mdy",
)
DATE_UNCLEAR = warning_cause(
    "table-date-unclear",
    "A date has no century, or is Excel's count of days, so it stays as it was typed.",
    "Format the column as YYYY-MM-DD and save again, or send the workbook itself.",
)
FORMULA_ERROR = warning_cause(
    "table-cell-error",
    "A cell holds the error of a formula, and is read as empty.",
    "Mend the formula, or type the value.",
)
ROUNDED_ID = error_cause(
    "table-id-rounded",
    "A spreadsheet program has rounded the id and written it with an exponent.",
    "Format the column as text, and export the ids again from where they are whole.",
)
NO_ID_COLUMN = error_cause(
    "table-id-column-missing",
    "The sheet has no column that is known to hold the ids.",
    "Name the column with --id-from. Its values must be unique, and must never change.",
    "--id-from COLUMN",
)
NO_SUCH_HIDDEN = warning_cause(
    "table-hide-unknown",
    "--hide names no column of the sheet, so it hides nothing.",
    "Write the column's heading.",
    "--hide COLUMN",
)
JOIN_MISSING = error_cause(
    "table-join-missing",
    "The rules join a table that did not come with the row.",
    "Send both tables together, in one folder, zip or workbook or in one command, and check "
    "the names of the table and its columns in the JOIN rule.",
)
ROWS_UNJOINED = warning_cause(
    "table-rows-unjoined",
    "Rows of a joined table belong to no record, and are not used.",
    "Check the ids in those rows. If the table lists objects of its own, send it apart.",
)
HEADINGS_UNKNOWN = error_cause(
    "table-headings-unknown",
    "No heading is one that ECK knows for a title or a description.",
    "Run `eck rules suggest FILE --out my.rules`, add a line such as COPY,HEADING,dc:title for "
    "each column to publish, and pass --rules my.rules. Or rename the headings: ID, Title, "
    "Description, Object type, Image URL.",
    "--rules FILE",
)
