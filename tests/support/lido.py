"""Invented LIDO records. With no overrides a record is valid and Europeana accepts it."""

from xml.sax.saxutils import escape

NAMESPACE = "http://www.lido-schema.org"
CC0 = "http://creativecommons.org/publicdomain/zero/1.0/"
DESCRIPTION = "A jug of tin-glazed earthenware, painted in blue with a band of tulips."


def record(id="obj-1", title="Blue jug", **overrides):
    """One `lido:lido` element. An override of None leaves that value out.

    Texts: record_id, work_id, work_type, type (the EDM type), description, institution, rights,
    image, shown_at, lang. Raw XML, put in where the schema wants it: published_ids,
    classifications, titles, inscriptions, repositories, state, descriptions, measurements,
    events, subjects, related_works, work_rights, record_rights, resources.
    """
    slug = "".join(c if c.isascii() and c.isalnum() else "-" for c in id or "none")
    values = {
        "id": id,
        "title": title,
        "record_id": id or "record-1",
        "work_id": id and f"INV {id}",
        "work_type": "jug",
        "type": "IMAGE",
        "description": DESCRIPTION,
        "institution": "Example Museum",
        "rights": CC0,
        "image": f"https://museum.example/images/{slug}.jpg",
        "shown_at": f"https://museum.example/objects/{slug}",
        "lang": "en",
    }
    unknown = overrides.keys() - values.keys() - set(_RAW)
    assert not unknown, f"record() has no override {unknown}"
    values |= overrides
    fields = {
        name: "" if values[name] is None else template.format(escape(values[name]))
        for name, template in _TEXTS.items()
    }
    fields |= {name: overrides.get(name) or "" for name in _RAW}
    return _RECORD.format(namespace=NAMESPACE, lang=values["lang"], **fields)


def wrap(*records):
    """A `lidoWrap` file that holds the records."""
    head = f'<?xml version="1.0" encoding="UTF-8"?>\n<lido:lidoWrap xmlns:lido="{NAMESPACE}">'
    return "\n".join([head, *records, "</lido:lidoWrap>\n"]).encode()


_TEXTS = {
    "id": '<lido:lidoRecID lido:type="local">{}</lido:lidoRecID>',
    "title": "<lido:appellationValue>{}</lido:appellationValue>",
    "record_id": '<lido:recordID lido:type="local">{}</lido:recordID>',
    "work_id": '<lido:workID lido:type="inventory number">{}</lido:workID>',
    "work_type": "<lido:term>{}</lido:term>",
    "type": '<lido:classification lido:type="europeana:type"><lido:term>{}</lido:term>'
    "</lido:classification>",
    "description": "<lido:objectDescriptionSet><lido:descriptiveNoteValue>{}"
    "</lido:descriptiveNoteValue></lido:objectDescriptionSet>",
    "institution": "<lido:legalBodyName><lido:appellationValue>{}</lido:appellationValue>"
    "</lido:legalBodyName>",
    "rights": '<lido:rightsResource><lido:rightsType><lido:conceptID lido:type="URI">{}'
    "</lido:conceptID></lido:rightsType></lido:rightsResource>",
    "image": '<lido:resourceRepresentation lido:type="image_master"><lido:linkResource>{}'
    "</lido:linkResource></lido:resourceRepresentation>",
    "shown_at": "<lido:recordInfoSet><lido:recordInfoLink>{}</lido:recordInfoLink>"
    "</lido:recordInfoSet>",
}

_RAW = (
    *("published_ids", "classifications", "titles", "inscriptions", "repositories", "state"),
    *("descriptions", "measurements", "events", "subjects", "related_works", "work_rights"),
    *("record_rights", "resources"),
)

_RECORD = """\
<lido:lido xmlns:lido="{namespace}">
  {id}{published_ids}
  <lido:descriptiveMetadata xml:lang="{lang}">
    <lido:objectClassificationWrap>
      <lido:objectWorkTypeWrap>
        <lido:objectWorkType>{work_type}</lido:objectWorkType>
      </lido:objectWorkTypeWrap>
      <lido:classificationWrap>{type}{classifications}</lido:classificationWrap>
    </lido:objectClassificationWrap>
    <lido:objectIdentificationWrap>
      <lido:titleWrap><lido:titleSet>{title}</lido:titleSet>{titles}</lido:titleWrap>
      <lido:inscriptionsWrap>{inscriptions}</lido:inscriptionsWrap>
      <lido:repositoryWrap>
        <lido:repositorySet lido:type="current">{work_id}</lido:repositorySet>{repositories}
      </lido:repositoryWrap>
      <lido:displayStateEditionWrap>{state}</lido:displayStateEditionWrap>
      <lido:objectDescriptionWrap>{description}{descriptions}</lido:objectDescriptionWrap>
      <lido:objectMeasurementsWrap>{measurements}</lido:objectMeasurementsWrap>
    </lido:objectIdentificationWrap>
    <lido:eventWrap>{events}</lido:eventWrap>
    <lido:objectRelationWrap>
      <lido:subjectWrap>{subjects}</lido:subjectWrap>
      <lido:relatedWorksWrap>{related_works}</lido:relatedWorksWrap>
    </lido:objectRelationWrap>
  </lido:descriptiveMetadata>
  <lido:administrativeMetadata xml:lang="{lang}">
    <lido:rightsWorkWrap>{work_rights}</lido:rightsWorkWrap>
    <lido:recordWrap>
      {record_id}
      <lido:recordType><lido:term>item</lido:term></lido:recordType>
      <lido:recordSource>{institution}</lido:recordSource>{record_rights}
      {shown_at}
    </lido:recordWrap>
    <lido:resourceWrap>
      <lido:resourceSet>
        {image}
        {rights}
      </lido:resourceSet>{resources}
    </lido:resourceWrap>
  </lido:administrativeMetadata>
</lido:lido>"""
