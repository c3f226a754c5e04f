"""Finding elements and their text in EAD, which has a namespace or none, and mixed content."""

from collections.abc import Iterator

from eck_profiles.filling import Element, clean, local

_GROUPS = ("did", "descgrp", "daogrp", "controlaccess")  # they only hold other parts together
_BLOCKS = {"p", "lb", "br", "item", "head", "event", "chronitem", "entry", "label", "extent"}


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


def _pieces(element: Element, without: tuple[str, ...]) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        name = local(child.tag)
        gap = " " if name in _BLOCKS else ""
        if name not in without:
            yield from (gap, *_pieces(child, without), gap)
        yield child.tail or gap
