"""Any number of distinct LIDO records, made from the real ones if they are at hand."""

import os
import re
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

from tests.support.lido import NAMESPACE, record

from eck_profiles.intake import split_paths
from eck_profiles.options import RecordOptions
from eck_shared.xml import safexml

CORPUS = Path(os.environ.get("ECK_CORPUS") or Path(__file__).parents[2] / "shared") / "data/lido"
ORIGIN = "real" if CORPUS.is_dir() else "invented"

# With these most of the real records are accepted, so that writing them is measured too.
_RIGHTS = "http://rightsstatements.org/vocab/InC/1.0/"
OPTIONS = ("--lenient", "--type", "IMAGE", "--rights", _RIGHTS)
SET_OPTIONS = {"lenient": "yes", "type": "IMAGE", "rights": _RIGHTS}

_IDS_AND_TITLES = re.compile(
    rb"(<(?:\w+:)?(?:lidoRecID|recordID|objectPublishedID|workID"
    rb"|titleSet[^>]*>\s*<(?:\w+:)?appellationValue)\b[^>]*(?<!/)>[^<]*[^<\s])"
)


def write_lido(path: Path, count: int) -> Path:
    with path.open("wb") as file:
        file.writelines(lido_lines(count))
    return path


def lido_lines(count: int) -> Iterator[bytes]:
    models = _real() if ORIGIN == "real" else [record().encode()]
    # Cut once where the number goes, since a million substitutions would take minutes.
    pieces = [_IDS_AND_TITLES.sub(b"\\g<1>\0", model).split(b"\0") for model in models]
    yield f'<lido:lidoWrap xmlns:lido="{NAMESPACE}">\n'.encode()
    for number, model in zip(range(count), cycle(pieces)):
        yield (b"-%d" % number).join(model) + b"\n"
    yield b"</lido:lidoWrap>\n"


def _real() -> list[bytes]:
    """In an order that mixes the museums, so that a small count is a fair sample."""
    sources = sorted(split_paths([CORPUS], RecordOptions()), key=lambda source: source.digest)
    return [s.data for s in sources if s.format == "lido" and _is_well_formed(s.data)]


def _is_well_formed(data: bytes) -> bool:
    try:
        safexml.parse(data)
    except SyntaxError:
        return False
    return True
