"""The formats that ECK reads: its own, and those that packages add to the group `eck.formats`."""

from functools import cache
from importlib.metadata import entry_points
from typing import Any

from eck_profiles.formats.base import Format
from eck_profiles.formats.dc.format import DublinCore
from eck_profiles.formats.ead.format import Ead
from eck_profiles.formats.edm.format import Edm
from eck_profiles.formats.lido.format import Lido
from eck_profiles.formats.marc.format import Marc
from eck_profiles.formats.table.format import Table
from eck_shared.errors import EckError

BUILT_IN: tuple[type[Format[Any]], ...] = (Lido, Edm, Marc, DublinCore, Ead, Table)


@cache
def formats() -> dict[str, Format[Any]]:
    """By every name that a record can have. ECK's own come first."""
    own = [kind() for kind in BUILT_IN]
    found = {name: each for each in own for name in (each.name, *each.other_names)}
    for entry in entry_points(group="eck.formats"):
        try:
            added = entry.load()()
            if not isinstance(added, Format):
                raise TypeError("it is no subclass of eck_profiles.plugin.Format")
            for name in (added.name, *added.other_names):
                if found.setdefault(name, added) is not added:
                    raise ValueError(f"another format is named {name!r}")
        except Exception as error:
            message = f"The format {entry.value} cannot be loaded: {error}. Mend or uninstall it."
            raise EckError("bad-format-plugin", message) from error
    return found


def in_order() -> list[Format[Any]]:
    """As they are asked about input. An added format may claim what one of ECK's would read."""
    distinct = dict.fromkeys(formats().values())
    return sorted(distinct, key=lambda each: (each.is_last_resort, type(each) in BUILT_IN))
