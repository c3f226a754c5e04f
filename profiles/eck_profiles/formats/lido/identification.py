"""What the object is: its kinds, titles, descriptions, measurements and keepers."""

import re

from eck_profiles.formats.lido import entities, terms
from eck_profiles.formats.lido.elements import LABEL, TYPE, Element, Walk, name_of, text_of
from eck_profiles.formats.lido.terms import plain
from eck_profiles.model.builder import Entity, in_language, joined, literal
from eck_profiles.model.edm import Value
from eck_profiles.values.languages import language_tag
from eck_profiles.values.media_types import EDM_TYPES

_NUMBER = re.compile(r"[\d.,]+")
_MEASUREMENT_NOTES = ("extentMeasurements", "qualifierMeasurements")
_MEASUREMENT_WORDS = ("formatMeasurements", "shapeMeasurements", "scaleMeasurements")


def work_type(walk: Walk, element: Element) -> None:
    walk.add_entity("dc:type", entities.concept(walk, element))


def classification(walk: Walk, element: Element) -> None:
    kind, found = plain(element.get(TYPE)), entities.concept(walk, element)
    if kind in terms.LANGUAGE:
        names = [label.text for label in found.labels] or [plain(uri.text) for uri in found.uris]
        for name in names:
            walk.add("dc:language", literal(language_tag(name) or name, None, walk.line(element)))
        return
    for label in found.labels:
        word = label.text.upper() if kind in ("europeana:type", "edm:type") else label.text
        if word in EDM_TYPES:
            walk.edm.cho.properties.setdefault("edm:type", [literal(word, None, label.line)])
            return
    if kind != "europeana:project":
        walk.add_entity("dc:type", found)


def title(walk: Walk, element: Element) -> None:
    is_other = plain(element.get(TYPE)) in terms.ALTERNATIVE_TITLE
    for child in element[:]:
        if name_of(child.tag) == "appellationValue":
            values: list[Value] = []
            walk.collect(child, values)
            is_alternative = is_other or entities.is_alternative(child)
            walk.add_all("dcterms:alternative" if is_alternative else "dc:title", values)


def promote_title(walk: Walk) -> None:
    """An object with only other titles goes by the first of them."""
    properties = walk.edm.cho.properties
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


def notes(walk: Walk, element: Element, label: str | None = None) -> list[Value]:
    """A descriptive note, one for each language, with its source in brackets."""
    values: list[Value] = []
    sources: list[Value] = []
    for child in element[:]:
        match name_of(child.tag):
            case "descriptiveNoteValue":
                walk.collect(child, values)
            case "sourceDescriptiveNote" | "descriptiveNoteID":
                walk.collect(child, sources)
    values = joined(values, " ", label or label_of(element))
    if sources:
        cited = "; ".join(source.text for source in sources)
        return [value._replace(text=f"{value.text} ({cited})") for value in values]
    return values


def description(walk: Walk, element: Element) -> None:
    walk.add_all("dc:description", notes(walk, element))


def inscription(walk: Walk, element: Element) -> None:
    label = label_of(element)
    transcriptions: list[Value] = []
    for child in element[:]:
        match name_of(child.tag):
            case "inscriptionTranscription":
                walk.collect(child, transcriptions)
            case "inscriptionDescription":
                walk.add_all("dc:description", notes(walk, child, label))
    walk.add_all("dc:description", joined(transcriptions, " / ", label))


def state_or_edition(walk: Walk, element: Element) -> None:
    values: list[Value] = []
    walk.collect(element, values)
    walk.add_all("dc:description", values)


def measurements(walk: Walk, element: Element) -> None:
    if shown := _displayed_measurements(walk, element):
        walk.add_all("dcterms:extent", shown)
        return
    for group in element[:]:
        if name_of(group.tag) == "objectMeasurements":
            _measurement_group(walk, group)


def _displayed_measurements(walk: Walk, element: Element) -> list[Value]:
    """A bare number says nothing without the label that the export gives it."""
    values: list[Value] = []
    for child in element[:]:
        if name_of(child.tag) == "displayObjectMeasurements" and (text := text_of(child)):
            if _NUMBER.fullmatch(text) and (label := child.get(LABEL, "").strip()):
                text = f"{label}: {text}"
            values.append(literal(text, walk.language(child), walk.line(child)))
    return values


def _measurement_group(walk: Walk, group: Element) -> None:
    texts, remarks = [], []
    for child in group[:]:
        name = name_of(child.tag)
        if name == "measurementsSet":
            texts.append(_measurement(walk, child))
        elif name in _MEASUREMENT_WORDS:
            texts.append(_word(walk, child))
        elif name in _MEASUREMENT_NOTES:
            remarks.append(_word(walk, child))
    remark = ", ".join(filter(None, remarks))
    for text in filter(None, texts):
        text = f"{text} ({remark})" if remark else text
        walk.add("dcterms:extent", literal(text, walk.lang, walk.line(group)))


def _measurement(walk: Walk, element: Element) -> str:
    parts: dict[str, str] = {}
    for child in element[:]:
        parts.setdefault(name_of(child.tag), _word(walk, child))
    if not (value := parts.get("measurementValue")):
        return ""
    amount = f"{value} {parts.get('measurementUnit', '')}".rstrip()
    return f"{kind}: {amount}" if (kind := parts.get("measurementType")) else amount


def _word(walk: Walk, element: Element) -> str:
    """The text of what is a word in LIDO 1.0 and may be a concept in 1.1."""
    if len(element):
        return in_language(entities.concept(walk, element).labels, walk.lang)
    return text_of(element)


def repositories(walk: Walk, sets: list[tuple[Element, str | None]]) -> None:
    """The keeper of today is the object's location; the others are its provenance."""
    keepers = []
    for element, walk.lang in sets:
        texts, location = _repository(walk, element)
        if texts:
            keepers.append((plain(element.get(TYPE)), walk.lang, texts, location))
    today = terms.CURRENT if any(keeper[0] in terms.CURRENT for keeper in keepers) else ("",)
    properties = walk.edm.cho.properties
    current_language = None
    for kind, lang, texts, location in keepers:
        if kind in today and "edm:currentLocation" not in properties:
            current_language = lang
            location.labels, location.uris = texts, []  # the URIs are the town's, not the keeper's
            location.other_labels = []
            properties["edm:currentLocation"] = walk.references(location) or texts[:1]
        elif kind not in today or lang == current_language:  # else it is a translation
            walk.add_all("dcterms:provenance", texts)


def _repository(walk: Walk, element: Element) -> tuple[list[Value], Entity]:
    shown: list[Value] = []
    names: list[Value] = []
    location, wider = Entity("edm:Place"), list[Entity]()
    for child in element[:]:
        match name_of(child.tag):
            case "displayRepository":
                walk.collect(child, shown)
            case "repositoryName":
                names = entities.legal_body_names(walk, child)
            case "repositoryLocation":
                location, wider = entities.place(walk, child)
    if not names:  # a building or a monument, which is where it stands
        where = entities.full_names(location, wider)
        walk.add_entity("dcterms:spatial", location, where)
        for around in wider[:1] if not (location.uris or location.facts) else ():
            walk.add_all("dcterms:spatial", walk.references(around))
        return shown or where, Entity("edm:Place")
    keeper = Entity("edm:Agent", names)
    return shown or entities.full_names(keeper, [location, *wider]), location
