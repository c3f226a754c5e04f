"""Whether one version of a record allows more than another, read from their stored EDM."""

import re

from eck_profiles.values.rights import is_more_open

_LONGEST = 300  # so that two of them fit an index
# The EDM is ECK's own writing, with fixed prefixes and with "<" and '"' escaped.
_STATEMENT = re.compile(rb'<edm:rights rdf:resource="([^"]*)"')
_SUBJECT = re.compile(rb'<(?:ore:Aggregation|edm:WebResource rdf:about=("[^"]*"))')
_RECORD = b""


def statement_in(edm: bytes) -> str | None:
    return _statements(edm).get(_RECORD)


def statements_in(edm: bytes) -> set[str]:
    """The record's, and those of its files."""
    return set(_statements(edm).values())


def opening(before: bytes, after: bytes) -> str | None:
    """The old and the new statement with a space between, if the record or a file is more open."""
    if len({*_STATEMENT.findall(before), *_STATEMENT.findall(after)}) < 2:
        return None
    old, new = _statements(before), _statements(after)
    for subject in sorted({*old, *new}):
        was, now = old.get(subject, old.get(_RECORD)), new.get(subject, new.get(_RECORD))
        if was and now and subject in before and subject in after and is_more_open(now, was):
            return " ".join(uri.replace(" ", "%20")[:_LONGEST] for uri in (was, now))
    return None


def _statements(edm: bytes) -> dict[bytes, str]:
    """By each file's address in quotes, if it has a statement of its own."""
    _, *parts = _SUBJECT.split(edm)
    return {
        subject or _RECORD: found[1].decode()
        for subject, properties in zip(parts[::2], parts[1::2], strict=True)
        if (found := _STATEMENT.search(properties))
    }
