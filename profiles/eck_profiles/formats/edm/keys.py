"""Another key for other people's EDM, and the `rdf:about` that follows from it."""

from functools import lru_cache

from eck_profiles.documents import Element
from eck_profiles.formats.edm.names import name_of
from eck_profiles.formats.edm.strict import value_of
from eck_profiles.model import EdmRecord, Value
from eck_profiles.model.edm_table import AGGREGATION, CHO, CLASSES

OWN = "rdf:about"

# An object is often named by the address of its page, which must go on leading there.
_ADDRESSES = ("edm:isShownAt", "edm:isShownBy", "edm:hasView", "edm:object", "owl:sameAs")


@lru_cache(maxsize=64)
def key_field(id_from: str | None) -> str | None:
    """The property that `--id-from` names, in any case and with any prefix or none."""
    wanted = (id_from or OWN).rpartition("/")[2].strip("@ ").lower().replace(".", ":")
    names = (OWN, *CLASSES[CHO].properties, *CLASSES[AGGREGATION].properties)
    exact = [name for name in names if name.lower() == wanted]
    local = [name for name in names if name.lower().endswith(f":{wanted.rpartition(':')[2]}")]
    return next(iter(exact + local), None)


def values_of(resource: Element | None, name: str) -> list[Value]:
    return [] if resource is None else [value_of(n) for n in resource if name_of(n) == name]


def renamed(edm: EdmRecord, about: str) -> EdmRecord:
    """The record's own agents and places are named after it, so they follow a new key."""
    old, edm.cho.about = edm.cho.about, about
    if old == about:
        return edm
    names = {old: about}
    for resource in edm.related:
        if resource.about.startswith(f"{old}/") and resource.kind != "edm:WebResource":
            names[resource.about] = about + resource.about.removeprefix(old)
            resource.about = names[resource.about]
    for resource in (edm.cho, edm.aggregation, *edm.related):
        for name, values in resource.properties.items():
            if name not in _ADDRESSES:
                values[:] = [
                    v._replace(text=names.get(v.text, v.text)) if v.is_reference else v
                    for v in values
                ]
    return edm
