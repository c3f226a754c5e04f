"""LIDO to EDM: which function reads which element. `docs/reference/lido.md` has the mapping."""

from collections.abc import Callable

from eck_profiles.documents import Element
from eck_profiles.formats.lido import administration, events, identification, identifiers, relations
from eck_profiles.formats.lido.document import LidoDocument
from eck_profiles.formats.lido.elements import language
from eck_profiles.formats.lido.files import resource_set
from eck_profiles.formats.lido.resources import add_media
from eck_profiles.model import RecordBuilder

_FIELDS: dict[str, Callable[[RecordBuilder, Element], None]] = {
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


def convert(document: LidoDocument, builder: RecordBuilder) -> None:
    identifiers.add_identifiers(builder, document.identifiers)
    later: dict[str, list[tuple[Element, str | None]]] = {name: [] for name in _LATER}
    outer = language(builder, document.root)
    for block, fields in document.blocks:
        builder.lang = outer  # which holds unless the block has its own
        builder.lang = language(builder, block)
        for name, element in fields:
            if read := _FIELDS.get(name):
                read(builder, element)
            elif name in later:
                later[name].append((element, builder.lang))
    for name, read in _FURTHER_DESCRIPTIONS.items():
        for element, builder.lang in later[name]:
            read(builder, element)
    identification.promote_title(builder)
    identification.repositories(builder, later["repositorySet"])
    administration.providers(builder, later["recordSource"])
    administration.landing_page(builder, later["recordInfoSet"])
    work_rights = administration.work_rights(builder, later["rightsWorkSet"])
    sets = []
    for element, builder.lang in later["resourceSet"]:
        sets.append(resource_set(builder, element))
    add_media(builder, sets, work_rights)
    builder.media += [file.written for found in sets for file in found.files]
