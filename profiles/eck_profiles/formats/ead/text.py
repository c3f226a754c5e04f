"""Finding elements and their text in EAD, which has a namespace or none, and mixed content."""

import re
from collections.abc import Iterator

from eck_profiles.documents import Element, local
from eck_profiles.model import Value, literal
from eck_profiles.values.text import clean

HEADERS = ("eadheader", "control")  # of EAD 2002 and of EAD3
NAMES = ("persname", "corpname", "famname", "name")

# These only hold other parts together.
_GROUPS = ("did", "descgrp", "daogrp", "daoset", "controlaccess", "physdescset")
_BLOCKS = {"p", "lb", "br", "item", "head", "event", "chronitem", "entry", "label", "extent"}
_BLOCKS |= {"quantity", "unittype", "datesingle", "fromdate", "todate"}
_SUBDIVISION = re.compile(r"\s*[|$‡][vxyz]\s+")  # left over from a MARC heading


def parts(element: Element, *names: str) -> Iterator[Element]:
    """The children of these names, or all, also where they stand in a group."""
    for child in element:
        name = local(child.tag)
        if name in _GROUPS:
            yield from parts(child, *names)
        elif not names or name in names:
            yield child


def below(element: Element, *names: str) -> list[Element]:
    return [node for node in element.iterdescendants() if local(node.tag) in names]


def text_of(element: Element, without: tuple[str, ...] = ("head",)) -> str:
    return clean("".join(_pieces(element, without)))


def origin_of(element: Element, without: tuple[str, ...] = ("head",)) -> list[Element]:
    """The elements whose text `text_of` joins."""
    kept = (child for child in element if local(child.tag) not in without)
    return [element, *(each for child in kept for each in origin_of(child, without))]


def value_of(element: Element) -> Value:
    return literal(text_of(element), None, *origin_of(element))


def title_of(element: Element) -> str:
    """Printed lists set a title's date apart by their layout, and lead to it with a comma."""
    text = text_of(element)
    for date in filter(None, map(text_of, below(element, "unitdate"))):
        text = re.sub(rf"(?<=[^\W\d])(?={re.escape(date)})", " ", text)
    return text.rstrip(" ,;:")


def term_of(element: Element) -> str:
    """A name or a subject, which EAD3 gives in parts without punctuation."""
    texts = [text for part in parts(element, "part") if (text := text_of(part).rstrip(" ,"))]
    name = local(element.tag)
    if name == "corpname":
        texts = [*(text.removesuffix(".") for text in texts[:-1]), *texts[-1:]]
    joint = ". " if name == "corpname" else ", " if name in NAMES else " -- "
    return _SUBDIVISION.sub(" -- ", joint.join(texts) or text_of(element))


def _pieces(element: Element, without: tuple[str, ...]) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        name = local(child.tag)
        gap = " " if name in _BLOCKS else ""
        if name not in without:
            yield from (gap, *_pieces(child, without), gap)
        yield child.tail or gap
