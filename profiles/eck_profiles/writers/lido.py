"""LIDO from the EDM model, for records that came in another format.

It is valid in LIDO 1.0 and 1.1. What the schema demands and the record lacks stays empty.
"""

from eck_profiles.model import EdmRecord, Resource, Value
from eck_profiles.model.edm_table import CHO, CLASSES
from eck_profiles.values.namespaces import LIDO
from eck_shared.xml.safexml import escape, escape_attribute

_START = (
    f'<lido:lido xmlns:lido="{LIDO}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
    f'xsi:schemaLocation="{LIDO} {LIDO}/schema/v1.0/lido-v1.0.xsd">'
)
# An event's type, its actors and its date. EDM does not say in what the last of these took part.
_EVENTS = (
    ("Production", "dc:creator", "dcterms:created"),
    ("Publication", "dc:publisher", "dcterms:issued"),
    ("", "dc:contributor", "dc:date"),
)
_NOTES = ("dc:description", "dcterms:tableOfContents", "dcterms:provenance", "dc:coverage")
_RELATIONS = {
    name: shape.label.lower()
    for name, shape in CLASSES[CHO].properties.items()
    if name in ("dc:relation", "dc:source", "edm:incorporates", "edm:realizes")
    or name.startswith(("dcterms:is", "dcterms:has", "dcterms:re", "dcterms:conf", "edm:is"))
}


def write(edm: EdmRecord, key: str | None) -> bytes:
    return _Writer(edm).record(key or edm.cho.about).encode()


def _wrap(path: str, *content: str, kind: str = "", always: bool = False) -> str:
    """The content inside the elements of a path; nothing if there is no content."""
    inner = "".join(content)
    if not (inner or always):
        return ""
    first, *rest = path.split("/")
    for name in reversed(rest):
        inner = f"<lido:{name}>{inner}</lido:{name}>"
    typed = f' lido:type="{kind}"' if kind else ""
    return f"<lido:{first}{typed}>{inner}</lido:{first}>"


def _text(name: str, value: Value) -> str:
    lang = f' xml:lang="{escape_attribute(value.lang)}"' if value.lang else ""
    return f"<lido:{name}{lang}>{escape(value.text)}</lido:{name}>"


def _id(name: str, text: str, kind: str = "URI") -> str:
    return _wrap(name, escape(text), kind=kind, always=True)


def _term(path: str, text: str, kind: str = "") -> str:
    return _wrap(f"{path}/term", escape(text), kind=kind)


class _Writer:
    def __init__(self, edm: EdmRecord) -> None:
        self._cho, self._aggregation = edm.cho, edm.aggregation
        self._described = {resource.about: resource for resource in edm.related}
        self._local = f"{edm.cho.about}/"

    def record(self, key: str) -> str:
        published = [_id("objectPublishedID", v.text, "PID") for v in self._of("edm:pid")]
        published += [_id("objectPublishedID", value.text) for value in self._of("owl:sameAs")]
        descriptive = self._classes() + self._identity() + self._events() + self._relations()
        return (
            f"{_START}{_id('lidoRecID', key, 'local')}{''.join(published)}"
            f'<lido:descriptiveMetadata xml:lang="und">{descriptive}</lido:descriptiveMetadata>'
            f'<lido:administrativeMetadata xml:lang="und">{self._administration(key)}'
            "</lido:administrativeMetadata></lido:lido>"
        )

    def _of(self, name: str, resource: Resource | None = None) -> list[Value]:
        values = (resource or self._cho).properties.get(name, ())
        return [value for value in values if value.text.strip()]

    def _named(self, name: str, of: Resource | None = None) -> list[tuple[str, list[Value]]]:
        """Each value's URI, if any, and names. A link replaces an earlier text with its name."""
        found: list[tuple[str, list[Value]]] = []
        for value in self._of(name, of):
            if not value.is_reference:
                found.append(("", [value]))
                continue
            entity = self._described.get(value.text)
            labels = self._of("skos:prefLabel", entity) if entity else []
            texts = {label.text for label in labels}
            found = [(uri, names) for uri, names in found if uri or names[0].text not in texts]
            is_local = labels and value.text.startswith(self._local)
            found.append(("" if is_local else value.text, labels))
        return found

    def _words(self, name: str, of: Resource | None = None) -> list[Value]:
        return [word for uri, names in self._named(name, of) for word in names or [Value(uri)]]

    def _texts(self, path: str, name: str, of: Resource | None = None, kind: str = "") -> str:
        """A whole path for each value."""
        around, _, leaf = path.rpartition("/")
        leaves = [_text(leaf, word) for word in self._words(name, of)]
        return "".join(_wrap(around, each, kind=kind) if around else each for each in leaves)

    def _concepts(self, path: str, name: str, kind: str = "") -> str:
        return "".join(
            _wrap(
                path, uri and _id("conceptID", uri), *(_text("term", n) for n in names), kind=kind
            )
            for uri, names in self._named(name)
        )

    def _entities(self, path: str, name: str, identifier: str, name_set: str) -> str:
        return "".join(
            _wrap(
                path,
                uri and _id(identifier, uri),
                _wrap(name_set, "".join(_text("appellationValue", each) for each in names))
                or _wrap(f"{name_set}/appellationValue", always=True),
            )
            for uri, names in self._named(name)
        )

    def _classes(self) -> str:
        types = self._concepts("objectWorkType", "dc:type") or "<lido:objectWorkType/>"
        classes = (
            self._concepts("classification", "edm:type", "europeana:type"),
            self._concepts("classification", "dc:language", "language"),
            self._concepts("classification", "edm:hasType"),
        )
        wraps = _wrap("objectWorkTypeWrap", types), _wrap("classificationWrap", *classes)
        return _wrap("objectClassificationWrap", *wraps)

    def _identity(self) -> str:
        title = "titleSet/appellationValue"
        titles = self._texts(title, "dc:title")
        titles += self._texts(title, "dcterms:alternative", kind="alternative")
        place = self._entities(
            "repositoryLocation", "edm:currentLocation", "placeID", "namePlaceSet"
        )
        numbers = (_wrap("workID", escape(value.text)) for value in self._of("dc:identifier"))
        notes = (
            self._texts("objectDescriptionSet/descriptiveNoteValue", name, kind=_kind_of_note(name))
            for name in _NOTES
        )
        sizes = self._texts("objectMeasurementsSet/displayObjectMeasurements", "dcterms:extent")
        return _wrap(
            "objectIdentificationWrap",
            _wrap("titleWrap", titles or _wrap(title, always=True)),
            _wrap("repositoryWrap/repositorySet", *numbers, place),
            _wrap("objectDescriptionWrap", *notes),
            _wrap("objectMeasurementsWrap", sizes),
        )

    def _events(self) -> str:
        events = []
        for kind, actors, date in _EVENTS:
            parts = [
                self._entities("eventActor/actorInRole/actor", actors, "actorID", "nameActorSet"),
                _wrap("eventDate", self._texts("displayDate", date)),
                self._making() if kind == "Production" else "",
            ]
            if any(parts):
                event_type = _term("eventType", kind) or "<lido:eventType/>"
                events.append(_wrap("eventSet/event", event_type, *parts))
        return _wrap("eventWrap", *events)

    def _making(self) -> str:
        materials = self._concepts("termMaterialsTech", "dcterms:medium", "material")
        formats = self._concepts("termMaterialsTech", "dc:format")
        return _wrap("eventMaterialsTech/materialsTech", materials, formats)

    def _relations(self) -> str:
        subject = "subjectSet/subject"
        subjects = (
            self._concepts(f"{subject}/subjectConcept", "dc:subject"),
            self._texts(f"{subject}/subjectDate/displayDate", "dcterms:temporal"),
            self._entities(
                f"{subject}/subjectPlace/place", "dcterms:spatial", "placeID", "namePlaceSet"
            ),
        )
        works = (
            _wrap("relatedWorkSet", _related_work(uri, names), _term("relatedWorkRelType", label))
            for name, label in _RELATIONS.items()
            if name in self._cho.properties
            for uri, names in self._named(name)
        )
        wraps = _wrap("subjectWrap", *subjects), _wrap("relatedWorksWrap", *works)
        return _wrap("objectRelationWrap", *wraps)

    def _administration(self, key: str) -> str:
        source = "recordSource/legalBodyName/appellationValue"
        aggregation = self._aggregation
        record = (
            _id("recordID", key, "local"),
            "<lido:recordType/>",
            self._texts(source, "edm:dataProvider", aggregation, "europeana:dataProvider")
            or "<lido:recordSource/>",
            self._texts("recordRights/creditLine", "dc:rights", aggregation),
            self._texts("recordInfoSet/recordInfoLink", "edm:isShownAt", aggregation),
        )
        credits = self._texts("rightsWorkSet/creditLine", "dc:rights")
        wraps = _wrap("rightsWorkWrap", credits), _wrap("recordWrap", *record)
        return "".join(wraps) + _wrap("resourceWrap", *self._resources())

    def _resources(self) -> list[str]:
        """The first set has the record's rights, even if there is no file."""
        aggregation = self._aggregation
        main = aggregation.first("edm:isShownBy")
        others = [value.text for value in self._of("edm:hasView", aggregation)]
        thumbnail = _file(aggregation.first("edm:object"), "image_thumb")
        return [
            self._resource(main, thumbnail),
            *(self._resource(url) for url in others if url != main),
        ]

    def _resource(self, url: str | None, thumbnail: str = "") -> str:
        file = self._described.get(url or "") or Resource("edm:WebResource", "")
        statement = file.first("edm:rights") or self._aggregation.first("edm:rights") or ""
        if licence := self._described.get(statement):
            statement = licence.first("odrl:inheritFrom") or statement
        kind = _wrap("rightsType", statement and _id("conceptID", statement))
        return _wrap(
            "resourceSet",
            _file(url, "provided_representation"),
            thumbnail,
            self._texts("resourceDescription", "dc:description", file),
            self._texts("resourceSource/legalBodyName/appellationValue", "dc:creator", file),
            _wrap("rightsResource", kind, self._texts("creditLine", "dc:rights", file)),
        )


def _kind_of_note(name: str) -> str:
    return "" if name == "dc:description" else CLASSES[CHO].properties[name].label.lower()


def _related_work(uri: str, names: list[Value]) -> str:
    shown = (_text("displayObject", name) for name in names)
    return _wrap("relatedWork", *shown, _wrap("object", uri and _id("objectID", uri)))


def _file(url: str | None, kind: str) -> str:
    return _wrap("resourceRepresentation/linkResource", escape(url or ""), kind=kind)
