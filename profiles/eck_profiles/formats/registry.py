"""The kinds of file that hold records. Another kind is one more entry in `SPLITTERS`."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from eck_profiles.formats.files.inputs import Input
from eck_profiles.intake import envelopes
from eck_profiles.model.source import SourceRecord


class Splitter(NamedTuple):
    sniff: Callable[[Input], bool]  # by content: uploads come under any name
    split: Callable[[Input], Iterator[SourceRecord]]


# ISO 2709's leader and the first entry of its directory.
_MARC = re.compile(rb"[\s\0\xef\xbb\xbf]*\d{5}[ -~]{7}\d{5}[ -~]{7}\w{3}\d{9}")


def _split_marc(source: Input) -> Iterator[SourceRecord]:
    from eck_profiles.formats.marc.iso2709 import split  # other formats never load this

    return split(source)


# The first that fits is used. All are asked before a zip is opened, as some formats are zips.
SPLITTERS = (
    Splitter(envelopes.sniff, envelopes.split),
    Splitter(lambda source: bool(_MARC.match(source.head)), _split_marc),
)
