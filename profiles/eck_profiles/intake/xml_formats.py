"""The elements that are records. Another XML format is one more entry in `XML_FORMATS`."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from eck_profiles.formats.files import causes
from eck_profiles.model.findings import Cause


@dataclass(frozen=True, slots=True)
class XmlFormat:
    """Element names are local names in lower case: exports get prefixes and capitals wrong."""

    name: str
    element: bytes
    # Found only inside a record. Outside one, it shows that a record would be missed.
    telltale: bytes
    # Whether an element of that name is such a record, given its bytes and whether it is the root.
    recognises: Callable[[bytes, bool], bool] = lambda _data, _is_root: True
    # Group 1 is the version, in the attributes of the record or of an element around it.
    version: re.Pattern[bytes] | None = None
    doctype: Cause | None = None  # what to report of a DOCTYPE before a lone record
    keyed_by_header: bool = False  # whether it may need the identifier of its OAI-PMH header


def _holds_edm(data: bytes, is_root: bool) -> bool:
    """Envelopes such as FOXML carry RDF of their own."""
    return b"ProvidedCHO" in data or (
        b"europeana.eu/schemas/edm" in data and (is_root or b"Aggregation" in data)
    )


XML_FORMATS = (
    XmlFormat("lido", b"lido", b"lidorecid", version=re.compile(rb"lido-v(1\.[01])[\w.-]*\.xsd")),
    XmlFormat("edm", b"rdf", b"providedcho", _holds_edm, doctype=causes.DOCTYPE),
)
# These are known by their children: see `lookahead`.
MARC = XmlFormat("marc", b"record", b"datafield", keyed_by_header=True)
DC = XmlFormat("dc", b"dc", b"", keyed_by_header=True)

# What people send and ECK does not read, by an element that gives it away.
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
