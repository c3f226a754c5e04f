"""Cells that show words and lead to an address. The column's heading says which of them counts."""

from typing import Self

from eck_profiles.formats.table.headings import recognised
from eck_profiles.formats.table.row import Cells, Headings
from eck_profiles.values.links import looks_like_url

_LINK_COLUMNS = ("edm:isShownAt", "edm:isShownBy", "edm:hasView", "edm:object", "edm:rights")


class Hyperlink(str):
    """The words that the cell shows, until `resolve_links` knows the column's heading."""

    address: str
    is_formula: bool

    @classmethod
    def of(cls, words: str, address: str, is_formula: bool = False) -> Self:
        link = cls(words or address)
        link.address, link.is_formula = address, is_formula
        return link

    def under(self, heading: str) -> str:
        meaning = recognised(heading)
        wants_address = meaning.holds in _LINK_COLUMNS if meaning else self.is_formula
        # An inserted link may be a local path, or the old address under a retyped one.
        is_sure = self.is_formula or (looks_like_url(self.address) and not looks_like_url(self))
        return self.address if wants_address and is_sure else str(self)


def resolve_links(headings: Headings, cells: Cells) -> Cells:
    if Hyperlink not in map(type, cells):
        return cells
    return [
        cell.under(headings[n] if n < len(headings) else "")
        if isinstance(cell, Hyperlink)
        else cell
        for n, cell in enumerate(cells)
    ]
