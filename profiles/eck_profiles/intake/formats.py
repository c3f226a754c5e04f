"""The kinds of file that hold records. Another kind is one more entry in `SPLITTERS`."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from eck_profiles.intake import xml
from eck_profiles.intake.inputs import Input
from eck_profiles.source import SourceRecord


class Splitter(NamedTuple):
    sniff: Callable[[Input], bool]  # by content: uploads come under any name
    split: Callable[[Input], Iterator[SourceRecord]]


# The first that fits is used. All are asked before a zip is opened, as some formats are zips.
SPLITTERS = (Splitter(xml.sniff, xml.split),)
