"""Reads a harvester's arguments, and the resumption tokens that carry them on."""

import json
import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from datetime import UTC, datetime
from zlib import crc32

from oaipmh import error, validation
from oaipmh.datestamp import datestamp_to_datetime

VERBS = (
    "Identify",
    "ListMetadataFormats",
    "ListSets",
    "GetRecord",
    "ListIdentifiers",
    "ListRecords",
)

_SPEC = r"[A-Za-z0-9\-_.!~*'()]+"
_DATESTAMP = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
# An answer repeats the arguments, so they must be what the protocol's schema allows there.
_SHAPES = {
    "metadataPrefix": _SPEC,
    "set": f"{_SPEC}(:{_SPEC})*",
    "from": _DATESTAMP,
    "until": _DATESTAMP,
    "identifier": r"[^\x00-\x1f\ud800-\udfff]+",
    "resumptionToken": r"[\s\S]+",
}


def read_arguments(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    """The arguments by name, with `verb` in its proper letter case."""
    given = [value for name, value in pairs if name == "verb"]
    verbs = [verb for verb in VERBS if [verb.lower()] == [value.lower() for value in given]]
    if not verbs:
        raise error.BadVerbError(f"Give one verb, out of {', '.join(VERBS)}.")
    arguments = {name: value for name, value in pairs if name != "verb"}
    if len(arguments) != len(pairs) - 1:
        raise error.BadArgumentError("An argument is repeated.")
    for name, value in arguments.items():
        if name not in _SHAPES:
            raise error.BadArgumentError(f"There is no argument {name!r}.")
        if not re.fullmatch(_SHAPES[name], value):
            raise error.BadArgumentError(f"{value!r} is not a possible value of {name}.")
    try:
        pythonic = {"from_" if name == "from" else name: text for name, text in arguments.items()}
        validation.validateResumptionArguments(verbs[0], pythonic)
    except validation.BadArgumentError as fault:
        raise error.BadArgumentError(str(fault).replace("from_", "from")) from fault
    date_range(arguments.get("from"), arguments.get("until"))
    return {"verb": verbs[0], **arguments}


def date_range(start: str | None, end: str | None) -> tuple[datetime | None, datetime | None]:
    """Both ends are inclusive, and an `until` day runs to its end."""
    if start and end and len(start) != len(end):
        raise error.BadArgumentError("from and until must both be days, or both have seconds.")
    first, last = _moment(start, inclusive=False), _moment(end, inclusive=True)
    if first and last and first > last:
        raise error.BadArgumentError("from is later than until.")
    return first, last


def _moment(text: str | None, inclusive: bool) -> datetime | None:
    if text is None:
        return None
    try:
        moment: datetime = datestamp_to_datetime(text, inclusive)
    except error.DatestampError as fault:
        raise error.BadArgumentError(f"{text} is not a real date.") from fault
    return moment.replace(tzinfo=UTC)


@dataclass(frozen=True)
class ListQuery:
    """A list request and how far it has come. A token is all of this, so it never expires."""

    prefix: str
    set_spec: str | None = None
    start: str | None = None
    end: str | None = None
    sequence: int = 0  # of the commit that the last record sent belongs to
    record_id: int = 0
    cursor: int = 0
    size: int = 0

    def token(self) -> str:
        content = json.dumps(astuple(self), separators=(",", ":")).encode()
        return urlsafe_b64encode(crc32(content).to_bytes(4) + content).decode().rstrip("=")


def read_token(token: str) -> ListQuery:
    try:
        query = ListQuery(*json.loads(urlsafe_b64decode(token + "==")[4:]))
        texts = {"metadataPrefix": query.prefix, "set": query.set_spec}
        texts |= {"from": query.start, "until": query.end}
        read_arguments([("verb", "ListRecords"), *((k, v) for k, v in texts.items() if v)])
        numbers = (query.sequence, query.record_id, query.cursor, query.size)
        if query.token() == token and all(type(n) is int and 0 < n < 2**62 for n in numbers):
            return query
    except (ValueError, TypeError, RecursionError, error.ErrorBase):
        pass
    raise error.BadResumptionTokenError("This repository did not issue that token.")
