"""The LIDO field in which a curator fills in each EDM property."""

from eck_profiles.formats.lido.document import LidoDocument
from eck_profiles.model.findings import NOWHERE, Place

_KINDS = "descriptiveMetadata/objectClassificationWrap"
_IDENTITY = "descriptiveMetadata/objectIdentificationWrap"
_EVENT = "descriptiveMetadata/eventWrap/eventSet/event"
_RELATIONS = "descriptiveMetadata/objectRelationWrap"
_RECORD = "administrativeMetadata/recordWrap"
_RESOURCE = "administrativeMetadata/resourceWrap/resourceSet"

_PROPERTIES = {
    "lidoRecID": "lidoRecID",
    "objectPublishedID": "objectPublishedID owl:sameAs edm:pid",
    f"{_KINDS}/objectWorkTypeWrap/objectWorkType": "dc:type",
    f'{_KINDS}/classificationWrap/classification@lido:type="europeana:type"/term': "edm:type",
    f'{_KINDS}/classificationWrap/classification@lido:type="language"/term': "dc:language",
    f"{_IDENTITY}/titleWrap/titleSet/appellationValue": "dc:title dcterms:alternative",
    f"{_IDENTITY}/repositoryWrap/repositorySet": "edm:currentLocation",
    f"{_IDENTITY}/repositoryWrap/repositorySet/workID": "workID dc:identifier",
    f"{_IDENTITY}/objectDescriptionWrap/objectDescriptionSet/descriptiveNoteValue": (
        "dc:description"
    ),
    f"{_IDENTITY}/objectMeasurementsWrap/objectMeasurementsSet": "dcterms:extent",
    _EVENT: "dcterms:provenance",
    f"{_EVENT}/eventActor": "dc:creator dc:contributor dc:publisher edm:hasMet edm:Agent",
    f"{_EVENT}/eventDate": "dcterms:created dcterms:issued dc:date edm:begin edm:end edm:TimeSpan",
    f"{_EVENT}/periodName": "dcterms:temporal",
    f"{_EVENT}/eventPlace": "dcterms:spatial wgs84_pos:lat wgs84_pos:long edm:Place",
    f"{_EVENT}/eventMaterialsTech": "dcterms:medium dc:format",
    f"{_RELATIONS}/subjectWrap/subjectSet": "dc:subject skos:Concept",
    f"{_RELATIONS}/relatedWorksWrap/relatedWorkSet": (
        "dc:relation dcterms:isPartOf dcterms:hasPart dcterms:isReferencedBy dcterms:references"
    ),
    "administrativeMetadata/rightsWorkWrap/rightsWorkSet": "dc:rights",
    f"{_RECORD}/recordID": "recordID",
    f"{_RECORD}/recordSource/legalBodyName/appellationValue": "edm:dataProvider edm:provider",
    f"{_RECORD}/recordInfoSet/recordInfoLink": "edm:isShownAt",
    f"{_RESOURCE}/resourceRepresentation/linkResource": (
        "edm:isShownBy edm:hasView edm:object edm:WebResource"
    ),
    f"{_RESOURCE}/rightsResource/rightsType": "edm:rights",
}
_PATHS = {name: path for path, names in _PROPERTIES.items() for name in names.split()}
_STEPS_UP = {
    path: [step.partition("@")[0] for step in reversed(path.split("/"))] for path in _PROPERTIES
}


def locate(document: LidoDocument, name: str) -> Place:
    """The field's path, and the line of the nearest element on it that the record has."""
    path = _PATHS.get(name)
    if path is None:
        return NOWHERE
    for step in _STEPS_UP[path]:
        if (element := document.first.get(step)) is not None:
            return Place(path, document.line_of(element))
    return Place(path, document.source.line)
