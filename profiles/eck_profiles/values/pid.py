"""Persistent identifiers that are made of three parts, and can be taken apart again."""

import re
from typing import NamedTuple

# The number comes last, so it needs no escapes and stays as the museum writes it.
_ESCAPED = r"((?:[^_~]|~[~-])+)"
_PID = re.compile(rf"{_ESCAPED}_{_ESCAPED}_(.+)", re.DOTALL)
_ESCAPES = {"~": "~~", "_": "~-"}
_LETTERS = {escape: letter for letter, escape in _ESCAPES.items()}


class Parts(NamedTuple):
    institution: str  # a URL, an ISIL or a MuseumID
    record_type: str
    accession_number: str


def generate(parts: Parts) -> str:
    """No part may be empty. Different parts never give the same PID."""
    escaped = (part.translate(str.maketrans(_ESCAPES)) for part in parts[:2])
    return "_".join((*escaped, parts.accession_number))


def look_up(pid: str) -> Parts | None:
    if not (match := _PID.fullmatch(pid)):
        return None
    institution, record_type = (
        re.sub("~.", lambda escape: _LETTERS[escape[0]], part) for part in match.group(1, 2)
    )
    return Parts(institution, record_type, match[3])
