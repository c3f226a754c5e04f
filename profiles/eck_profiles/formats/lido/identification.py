"""What the object is: its kinds, titles, descriptions, measurements and keepers."""

import re

from eck_profiles.documents import Element
from eck_profiles.formats.lido import entities, terms
from eck_profiles.formats.lido.elements import LABEL, TYPE, collect, language, name_of, text_of
from eck_profiles.formats.lido.terms import plain
from eck_profiles.model import Entity, RecordBuilder, Value, literal
from eck_profiles.model.texts import NOTHING, in_language, joined, origins_of
from eck_profiles.values.languages import language_tag
from eck_profiles.values.media_types import EDM_TYPES

_NUMBER = re.compile(r"[\d.,]+")
_MEASUREMENT_PARTS = ("measurementValue", "measurementUnit", "measurementType")
_MEASUREMENT_NOTES = ("extentMeasurements", "qualifierMeasurements")
_MEASUREMENT_WORDS = ("formatMeasurements", "shapeMeasurements", "scaleMeasurements")


def work_type(builder: RecordBuilder, element: Element) -> None:
    builder.add_entity("dc:type", entities.concept(builder, element))


def classification(builder: RecordBuilder, element: Element) -> None:
    kind, found = plain(element.get(TYPE)), entities.concept(builder, element)
    if kind in terms.LANGUAGE:
        for value in found.labels or found.uris:
            name = plain(value.text) if value.is_reference else value.text
            builder.add("dc:language", language_tag(name) or name, [element, *value.origins])
        return
    for label in found.labels:
        word = label.text.upper() if kind in ("europeana:type", "edm:type") else label.text
        if word in EDM_TYPES:
            builder.edm.cho.properties.setdefault("edm:type", [literal(word, None, *label.origins)])
            return
    if kind != "europeana:project":
        builder.add_entity("dc:type", found)


def title(builder: RecordBuilder, element: Element) -> None:
    is_other = plain(element.get(TYPE)) in terms.ALTERNATIVE_TITLE
    for child in element[:]:
        if name_of(child.tag) == "appellationValue":
            values: list[Value] = []
            collect(builder, child, values)
            is_alternative = is_other or entities.is_alternative(child)
            builder.add_all("dcterms:alternative" if is_alternative else "dc:title", values)


def promote_title(builder: RecordBuilder) -> None:
    """An object with only other titles goes by the first of them."""
    properties = builder.edm.cho.properties
    if "dc:title" not in properties and (others := properties.pop("dcterms:alternative", None)):
        properties["dc:title"] = others[:1]
        if others[1:]:
            properties["dcterms:alternative"] = others[1:]


def label_of(element: Element) -> str | None:
    """The element's type, if it is a word that tells a reader something."""
    kind = (element.get(TYPE) or "").strip()
    if not kind or "://" in kind or plain(kind) in terms.DESCRIPTION:
        return None
    return kind


def notes(builder: RecordBuilder, element: Element, label: str | None = None) -> list[Value]:
    """A descriptive note, one for each language, with its source in brackets."""
    values: list[Value] = []
    sources: list[Value] = []
    for child in element[:]:
        match name_of(child.tag):
            case "descriptiveNoteValue":
                collect(builder, child, values)
            case "sourceDescriptiveNote" | "descriptiveNoteID":
                collect(builder, child, sources)
    values = joined(values, " ", label or label_of(element))
    if sources:
        cited = "; ".join(source.text for source in sources)
        return [literal(f"{v.text} ({cited})", v.lang, *origins_of([v, *sources])) for v in values]
    return values


def description(builder: RecordBuilder, element: Element) -> None:
    builder.add_all("dc:description", notes(builder, element))


def inscription(builder: RecordBuilder, element: Element) -> None:
    label = label_of(element)
    transcriptions: list[Value] = []
    for child in element[:]:
        match name_of(child.tag):
            case "inscriptionTranscription":
                collect(builder, child, transcriptions)
            case "inscriptionDescription":
                builder.add_all("dc:description", notes(builder, child, label))
    builder.add_all("dc:description", joined(transcriptions, " / ", label))


def state_or_edition(builder: RecordBuilder, element: Element) -> None:
    values: list[Value] = []
    collect(builder, element, values)
    builder.add_all("dc:description", values)


def measurements(builder: RecordBuilder, element: Element) -> None:
    if shown := _displayed_measurements(builder, element):
        builder.add_all("dcterms:extent", shown)
        return
    for group in element[:]:
        if name_of(group.tag) == "objectMeasurements":
            _measurement_group(builder, group)


def _displayed_measurements(builder: RecordBuilder, element: Element) -> list[Value]:
    """A bare number says nothing without the label that the export gives it."""
    values: list[Value] = []
    for child in element[:]:
        if name_of(child.tag) == "displayObjectMeasurements" and (text := text_of(child)):
            if _NUMBER.fullmatch(text) and (label := child.get(LABEL, "").strip()):
                text = f"{label}: {text}"
            values.append(literal(text, language(builder, child), child))
    return values


def _measurement_group(builder: RecordBuilder, group: Element) -> None:
    texts, remarks = [], []
    for child in group[:]:
        name = name_of(child.tag)
        if name == "measurementsSet":
            texts.append(_measurement(builder, child))
        elif name in _MEASUREMENT_WORDS:
            texts.append(_word(builder, child))
        elif name in _MEASUREMENT_NOTES:
            remarks.append(_word(builder, child))
    remark = ", ".join([each.text for each in remarks if each.text])
    for value in texts:
        text = f"{value.text} ({remark})" if remark and value.text else value.text
        builder.add("dcterms:extent", text, [group, *origins_of([value, *remarks])], builder.lang)


def _measurement(builder: RecordBuilder, element: Element) -> Value:
    parts: dict[str, Value] = {}
    for child in element[:]:
        parts.setdefault(name_of(child.tag), _word(builder, child))
    number, unit, kind = (parts.get(name, NOTHING) for name in _MEASUREMENT_PARTS)
    if not number.text:
        return NOTHING
    text = f"{kind.text}: " * bool(kind.text) + f"{number.text} {unit.text}".rstrip()
    return literal(text, None, *origins_of((number, unit, kind)))


def _word(builder: RecordBuilder, element: Element) -> Value:
    """The text of what is a word in LIDO 1.0 and may be a concept in 1.1."""
    if len(element):
        return in_language(entities.concept(builder, element).labels, builder.lang)
    return literal(text_of(element), None, element)


def repositories(builder: RecordBuilder, sets: list[tuple[Element, str | None]]) -> None:
    """The keeper of today is the object's location; the others are its provenance."""
    keepers = []
    for element, builder.lang in sets:
        texts, location = _repository(builder, element)
        if texts:
            keepers.append((plain(element.get(TYPE)), builder.lang, texts, location))
    today = terms.CURRENT if any(keeper[0] in terms.CURRENT for keeper in keepers) else ("",)
    properties = builder.edm.cho.properties
    current_language = None
    for kind, lang, texts, location in keepers:
        if kind in today and "edm:currentLocation" not in properties:
            current_language = lang
            location.labels, location.uris = texts, []  # the URIs are the town's, not the keeper's
            location.other_labels = []
            properties["edm:currentLocation"] = builder.references(location) or texts[:1]
        elif kind not in today or lang == current_language:  # else it is a translation
            builder.add_all("dcterms:provenance", texts)


def _repository(builder: RecordBuilder, element: Element) -> tuple[list[Value], Entity]:
    shown: list[Value] = []
    names: list[Value] = []
    location, wider = Entity("edm:Place"), list[Entity]()
    for child in element[:]:
        match name_of(child.tag):
            case "displayRepository":
                collect(builder, child, shown)
            case "repositoryName":
                names = entities.legal_body_names(builder, child)
            case "repositoryLocation":
                location, wider = entities.place(builder, child)
    if not names:  # a building or a monument, which is where it stands
        where = entities.full_names(location, wider)
        builder.add_entity("dcterms:spatial", location, where)
        for around in wider[:1] if not (location.uris or location.facts) else ():
            builder.add_all("dcterms:spatial", builder.references(around))
        return shown or where, Entity("edm:Place")
    keeper = Entity("edm:Agent", names)
    return shown or entities.full_names(keeper, [location, *wider]), location
