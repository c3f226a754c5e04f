"""LIDO to EDM: which function reads which element. `docs/lido.md` says what goes where."""

from collections.abc import Callable

from eck_profiles.formats.lido import administration, events, identification, relations
from eck_profiles.formats.lido.elements import Element, Walk, name_of
from eck_profiles.formats.lido.files import resource_set
from eck_profiles.formats.lido.resources import add_media
from eck_profiles.lockstep import Steps

_FIELDS: dict[str, Callable[[Walk, Element], None]] = {
    "objectWorkType": identification.work_type,
    "classification": identification.classification,
    "titleSet": identification.title,
    "objectDescriptionSet": identification.description,
    "objectMeasurementsSet": identification.measurements,
    "objectMaterialsTechSet": events.materials,
    "eventSet": events.event_set,
    "subjectSet": relations.subject_set,
    "relatedWorkSet": relations.related_work,
    "relatedWorksSet": relations.related_work,  # before LIDO 1.0
    "recordRights": administration.record_rights,
}
# Europeana shows the first description, so these wait for the real ones.
_FURTHER_DESCRIPTIONS = {
    "inscriptions": identification.inscription,
    "displayState": identification.state_or_edition,
    "displayEdition": identification.state_or_edition,
}
# These compete for a property that EDM allows once, so they are read together.
_COMPARED = ("repositorySet", "rightsWorkSet", "recordSource", "recordInfoSet", "resourceSet")
_LATER = frozenset((*_FURTHER_DESCRIPTIONS, *_COMPARED))


def convert(walk: Walk, root: Element) -> Steps[tuple[str, ...]]:
    """Fill in `walk.edm`, and return the links and file names of all the record's media."""
    later: dict[str, list[tuple[Element, str | None]]] = {name: [] for name in _LATER}
    walk.lang = walk.language(root)
    _visit(walk, root, later)
    yield
    for name, read in _FURTHER_DESCRIPTIONS.items():
        for element, walk.lang in later[name]:
            read(walk, element)
    identification.promote_title(walk)
    identification.repositories(walk, later["repositorySet"])
    administration.providers(walk, later["recordSource"])
    administration.landing_page(walk, later["recordInfoSet"])
    work_rights = administration.work_rights(walk, later["rightsWorkSet"])
    yield
    sets = []
    for element, walk.lang in later["resourceSet"]:
        sets.append(resource_set(walk, element))
    add_media(walk, sets, work_rights)
    return tuple(file.written for found in sets for file in found.files)


def _visit(walk: Walk, parent: Element, later: dict[str, list[tuple[Element, str | None]]]) -> None:
    """Find the fields through any wrappers, so that one out of place is still read."""
    for element in parent[:]:
        name = name_of(element.tag)
        if name not in walk.first:
            walk.first[name] = element
        if read := _FIELDS.get(name):
            read(walk, element)
        elif name in later:
            later[name].append((element, walk.lang))
        elif name.endswith("Wrap"):
            _visit(walk, element, later)
        elif name.endswith("Metadata"):
            outer, walk.lang = walk.lang, walk.language(element)
            _visit(walk, element, later)
            walk.lang = outer
