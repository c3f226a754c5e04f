"""What a record can be found by."""

import re
from typing import Any

from eck_profiles.model import EdmRecord
from eck_profiles.model.flat_fields import texts_of
from eck_shared.db.words import words_of

_DATE_FIELDS = ("dcterms.created", "dcterms.issued", "dc.date")
_YEAR = re.compile(r"(?:^|(?<=/))-[0-9]{4,9}(?![0-9])|(?<![0-9])[0-9]{4}(?![0-9])")


def searchable(key: str | None, edm: EdmRecord | None) -> dict[str, Any]:
    """The columns of the record's row in `search`."""
    texts = texts_of(edm) if edm else {}
    dates = next(filter(None, map(texts.get, _DATE_FIELDS)), [])
    years = [int(year) for date in dates if "//" not in date for year in _YEAR.findall(date)]
    fields = {name.lower(): values for name, values in texts.items()} | {"id": [key or ""]}
    return {
        "words": words_of(fields),
        "first_year": min(years, default=None),
        "last_year": max(years, default=None),
    }
