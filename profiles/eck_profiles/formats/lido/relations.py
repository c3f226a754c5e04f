"""What the object shows or is about, and the works that it is related to."""

from eck_profiles.formats.lido import entities, terms
from eck_profiles.formats.lido.dates import add_date, dating
from eck_profiles.formats.lido.elements import TYPE, Element, Walk, name_of, text_of
from eck_profiles.model.builder import Entity, in_language, literal
from eck_profiles.model.edm import Value


def subject_set(walk: Walk, element: Element) -> None:
    shown: list[Value] = []
    parts = element[:]
    for child in parts:
        match name_of(child.tag):
            case "subject":
                parts += child[:]
            case "displaySubject":
                walk.collect(child, shown)
            case "subjectConcept":
                walk.add_entity("dc:subject", entities.concept(walk, child))
            case "subjectActor":
                _subject_actor(walk, child)
            case "subjectPlace":
                walk.add_entity("dc:subject", *entities.place_set(walk, child))
            case "subjectDate":
                add_date(walk, "dcterms:temporal", dating(walk, child))
            case "subjectEvent":
                _subject_event(walk, child)
            case "subjectObject":
                texts, links = _work(walk, child)
                walk.add_all("dc:subject", texts + links)
    walk.add_all("dc:subject", shown)


def _subject_actor(walk: Walk, element: Element) -> None:
    agent = Entity("edm:Agent")
    shown: list[Value] = []
    for child in element[:]:
        match name_of(child.tag):
            case "displayActor":
                walk.collect(child, shown)
            case "actor":
                agent = entities.actor(walk, child)
    walk.add_entity("dc:subject", agent, shown)


def _subject_event(walk: Walk, element: Element) -> None:
    values: list[Value] = []
    parts = element[:]
    for child in parts:
        match name_of(child.tag):
            case "event" | "eventName":
                parts += child[:]
            case "displayEvent" | "appellationValue":
                walk.collect(child, values)
            case "eventID":
                entities.identify(walk, child, values)
    walk.add_all("dc:subject", values)


def _work(walk: Walk, element: Element) -> tuple[list[Value], list[Value]]:
    """The texts and the links that name another work. A bare id serves if there is no other."""
    shown: list[Value] = []
    notes: list[Value] = []
    links: list[Value] = []
    ids: list[Value] = []
    parts = element[:]
    for child in parts:
        match name_of(child.tag):
            case "object":
                parts += child[:]
            case "displayObject":
                walk.collect(child, shown)
            case "objectNote" if terms.plain(child.get(TYPE)) not in terms.KIND_OF_WORK:
                walk.collect(child, notes)
            case "objectName":
                notes += walk.texts(child, "appellationValue")
            case "objectID" | "objectWebResource" if text := text_of(child):
                if link := walk.uri(text, child):
                    links.append(link)
                else:
                    ids.append(literal(text, None, walk.line(child)))
    return shown or notes or ([] if links else ids[:1]), links


def related_work(walk: Walk, element: Element) -> None:
    shown: list[Value] = []
    texts: list[Value] = []
    links: list[Value] = []
    relation = None
    for child in element[:]:
        match name_of(child.tag):
            case "displayRelatedWork":
                walk.collect(child, shown)
            case "relatedWork":
                texts, links = _work(walk, child)
            case "relatedWorkRelType":
                relation = child
    words = entities.terms_of(relation) if relation is not None else ()
    name = next(filter(None, (terms.RELATIONS.get(terms.plain(word)) for word in words)), None)
    if name is None and relation is not None and not shown:
        # `dc:relation` does not say which relation, so the text does.
        labels = entities.concept(walk, relation).labels
        if labels:
            texts = [
                literal(f"{in_language(labels, lang)}: {text}", lang, line)
                for text, lang, _, line, _ in texts
            ]
    walk.add_all(name or "dc:relation", (shown or texts) + links)
