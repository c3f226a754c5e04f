"""The ways in which a record can break the LIDO schema."""

from eck_profiles.model.findings import Cause, Level, cause


def _fault(code: str, explanation: str, fix: str) -> Cause:
    return cause(f"lido-{code}", Level.ERROR, explanation, fix, "--lenient")


NO_NAMESPACE = _fault(
    "namespace",
    "An element or attribute is not in LIDO's namespace.",
    'Declare xmlns:lido="http://www.lido-schema.org" and put lido: before the name.',
)
MISSPELT = _fault(
    "misspelt",
    "The name of an element or attribute is misspelt.",
    "Correct the name in the export's mapping. Capital letters matter.",
)
UNKNOWN = _fault(
    "element-unknown",
    "LIDO has no element of this name.",
    "Remove it, or move its content to an element that LIDO has.",
)
MISPLACED = _fault(
    "element-misplaced",
    "An element stands inside one that cannot hold it.",
    "Move it to where it belongs.",
)
OUT_OF_ORDER = _fault(
    "element-order", "Elements are not in LIDO's order.", "Put them in LIDO's order."
)
MISSING = _fault("element-missing", "An element that LIDO requires is missing.", "Add it.")
REPEATED = _fault(
    "element-repeated", "An element that may occur only once is repeated.", "Keep only one."
)
LOOSE_TEXT = _fault(
    "loose-text",
    "An element that may hold only other elements holds text.",
    "Move the text into the element meant for it, or remove it.",
)
MARKUP = _fault(
    "markup-in-text",
    "An element that may hold only text holds other elements.",
    "Export the field as plain text, without tags.",
)
ATTRIBUTE_UNKNOWN = _fault(
    "attribute-unknown",
    "An element has an attribute that LIDO does not allow there.",
    "Remove the attribute.",
)
ATTRIBUTE_MISSING = _fault(
    "attribute-missing", "An attribute that LIDO requires is missing.", "Add the attribute."
)
ATTRIBUTE_VALUE = _fault(
    "attribute-value", "An attribute has a value that LIDO does not allow.", "Correct the value."
)
VERSION = _fault(
    "version",
    "The record does not fit the version of LIDO that its file declares.",
    "If the export is LIDO 1.1, name lido-v1.1.xsd in its xsi:schemaLocation.",
)
