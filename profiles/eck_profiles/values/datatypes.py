"""The types of EDM's plain values, which take no language tag and cannot be links."""

import calendar
import re
from collections.abc import Callable
from typing import NamedTuple

from eck_profiles.values.media_types import EDM_TYPES

XML_SPACE = " \t\r\n"  # a no-break space is content
_XSD = "http://www.w3.org/2001/XMLSchema#"

_COLOUR_SPACES = """CMY CMYK grayscale HCL HCLp HSB HSI HSL HSV HWB Lab LCHab LCHuv LMS Log Luv OHTA
    Rec601Luma Rec601YCbCr Rec709Luma Rec709YCbCr RGB scRGB sRGB XYZ xyY YCbCr YDbDr YCC YIQ YPbPr
    YUV other"""
_DECIMAL = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_ZONE = r"(?:Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))?"
_DATE = re.compile(
    rf"(-?(?!0000)(?:[1-9][0-9]{{0,4}})?[0-9]{{4}})-([0-9]{{2}})-([0-9]{{2}}){_ZONE}"
)


class ValueType(NamedTuple):
    accepts: Callable[[str], object]
    expected: str  # completes "must be ..."
    datatype: str | None = None  # the rdf:datatype that it has to carry


def _padded(pattern: str) -> Callable[[str], object]:
    return re.compile(f"[{XML_SPACE}]*(?:{pattern})[{XML_SPACE}]*").fullmatch


_is_decimal = _padded(_DECIMAL)
_is_float = _padded(rf"{_DECIMAL}(?:[eE][+-]?[0-9]+)?|(?:-?INF|NaN)\Z")
_is_natural = _padded(r"\+?[0-9]+|-0+")
_is_integer = _padded(r"[+-]?[0-9]{1,24}")
is_language_tag = _padded(r"[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*")


def _is_long(text: str) -> bool:
    return bool(_is_integer(text)) and -(2**63) <= int(text) < 2**63


def is_day(year: int, month: int, day: int) -> bool:
    """Whether the calendar has this day, in any year before or after year 1."""
    return 1 <= month <= 12 and 1 <= day <= calendar.monthrange(2000 + year % 400, month)[1]


def _is_date(text: str) -> bool:
    match = _DATE.fullmatch(text)
    return match is not None and is_day(*map(int, match.groups()))


def exactly(uri: str) -> ValueType:
    return ValueType(_padded(re.escape(uri)), uri)


def _one_of(*words: str) -> Callable[[str], object]:
    return frozenset(words).__contains__


TYPES = {
    "media": ValueType(_one_of(*EDM_TYPES), f"one of {', '.join(EDM_TYPES)}"),
    "true": ValueType(_one_of("true"), "the word true"),
    "string": ValueType(lambda _text: True, "text"),
    "float": ValueType(_is_float, "a number, written with a decimal point"),
    "double": ValueType(_is_float, "a number, written with a decimal point", f"{_XSD}double"),
    "long": ValueType(_is_long, "a whole number", f"{_XSD}long"),
    "integer": ValueType(_is_long, "a whole number", f"{_XSD}integer"),
    "natural": ValueType(_is_natural, "a whole number from 0 up", f"{_XSD}nonNegativeInteger"),
    "count": ValueType(_is_natural, "a whole number from 0 up"),
    "date": ValueType(_is_date, "a date such as 2030-12-31", f"{_XSD}date"),
    "colour": ValueType(
        re.compile("[0-9A-Fa-f]{6}").fullmatch, "six hexadecimal digits", f"{_XSD}hexBinary"
    ),
    "colourspace": ValueType(_one_of(*_COLOUR_SPACES.split()), "a colour space such as sRGB"),
    "orientation": ValueType(
        _one_of("landscape", "portrait"), "landscape or portrait", f"{_XSD}string"
    ),
}

# Attributes that say how a statement came about; any text may carry them.
PROVENANCE = {
    "edm:wasGeneratedBy": ValueType(_one_of("Person", "SoftwareAgent"), "Person or SoftwareAgent"),
    "edm:confidenceLevel": ValueType(
        lambda text: _is_decimal(text) and 0 <= float(text) <= 1, "a number from 0 to 1"
    ),
}
