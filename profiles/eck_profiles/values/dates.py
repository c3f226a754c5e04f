"""Dates as people write them, in the ISO 8601 form that Europeana reads."""

import re
from functools import lru_cache

_YEAR = re.compile(r"(-?)(\d{1,4})")
_ISO = re.compile(r"(-?\d{4})[-/.](\d\d?)(?:[-/.](\d\d?)(?:[T ]\d\d:.*)?)?")
_COMPACT = re.compile(r"([12]\d{3})(0[1-9]|1[0-2])([0-3]\d)")
_MONTH_YEAR = re.compile(r"(\d\d?)[/.](\d{4})")
_DOTTED = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4})")
_NO_DATE = re.compile(r"[0\W_]*|-?9999(?:-.*)?")


@lru_cache(maxsize=4096)
def iso_date(text: str) -> str | None:
    """The date in ISO form, or as it is if that would take a guess (`3/4/1900`, `spring 1900`).

    None for what systems write when they have no date, such as `0` or `9999`.
    """
    if _NO_DATE.fullmatch(text):
        return None
    if match := _YEAR.fullmatch(text):
        return match[1] + match[2].zfill(4)
    if match := _ISO.fullmatch(text) or _COMPACT.fullmatch(text):
        return _joined(*match.groups()) or text
    if match := _MONTH_YEAR.fullmatch(text) or _DOTTED.fullmatch(text):
        return _joined(*reversed(match.groups())) or text
    return text


def _joined(year: str, month: str, day: str | None = None) -> str | None:
    if int(month) > 12 or int(day or 0) > 31:
        return None
    if not int(month):  # zeros stand for an unknown month or day
        return year
    return f"{year}-{month:0>2}" + (f"-{day:0>2}" if day and int(day) else "")


def date_range(earliest: str | None, latest: str | None) -> str | None:
    """One date, `earliest/latest`, or `../latest` for "no later than".

    An earliest date alone is how collection systems export a single date.
    """
    if not latest or earliest == latest:
        return earliest
    return f"{earliest or '..'}/{latest}"
