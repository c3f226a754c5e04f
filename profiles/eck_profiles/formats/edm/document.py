"""`--hide` for EDM: removes a property or a class, and whatever only it linked to."""

import re
from functools import lru_cache

from eck_profiles.model.edm import EdmRecord
from eck_profiles.model.edm_table import NAMESPACES

# A test of an attribute is passed over, so the whole property is hidden.
_FILTER = re.compile(r"""\[?@[^=/]*(?:=(?:"[^"]*"|'[^']*'|[^/]*))?\]?""")


def hide(edm: EdmRecord, paths: tuple[str, ...]) -> None:
    """A path is `dc:creator`, `creator`, `edm:WebResource/dc:creator` or `edm:Agent`."""
    if not paths:
        return
    linked_before = _reachable(edm)
    for resource in (edm.cho, edm.aggregation, *edm.related):
        for name in [*resource.properties]:
            if _is_hidden((resource.kind, name), paths):
                del resource.properties[name]
    edm.related = [other for other in edm.related if not _is_hidden((other.kind,), paths)]
    # A hidden location must not live on as an edm:Place that nothing refers to.
    orphans = linked_before - _reachable(edm)
    edm.related = [other for other in edm.related if other.about not in orphans]


def _reachable(edm: EdmRecord) -> set[str]:
    found: set[str] = set()
    waiting = [edm.cho, edm.aggregation]
    while waiting:
        links = {
            value.text
            for resource in waiting
            for values in resource.properties.values()
            for value in values
            if value.is_reference
        } - found
        found |= links
        waiting = [other for other in edm.related if other.about in links]
    return found


@lru_cache(maxsize=1024)
def _is_hidden(names: tuple[str, ...], paths: tuple[str, ...]) -> bool:
    full = ("rdf:RDF", *names)
    for path in paths:
        steps = [step for step in _FILTER.sub("", path).split("/") if step]
        if 0 < len(steps) <= len(full) and all(map(_matches, steps[::-1], full[::-1])):
            return True
    return False


def _matches(step: str, name: str) -> bool:
    """A prefix of the file's own, such as dct, is passed over: hiding too much is the safe side."""
    *prefix, local = re.split("[:.]", step.strip())
    own_prefix, own_local = name.split(":")
    is_other = prefix and prefix[0] in NAMESPACES and prefix[0] != own_prefix
    return local.lower() == own_local.lower() and not is_other
