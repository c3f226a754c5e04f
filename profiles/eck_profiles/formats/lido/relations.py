"""What the object shows or is about, and the works that it is related to."""

from eck_profiles.documents import Element
from eck_profiles.formats.lido import entities, terms
from eck_profiles.formats.lido.dates import add_date, read_date
from eck_profiles.formats.lido.elements import TYPE, appellations, collect, parts, text_of, uri_in
from eck_profiles.model import Entity, RecordBuilder, Value, literal
from eck_profiles.model.texts import in_language


def subject_set(builder: RecordBuilder, element: Element) -> None:
    shown: list[Value] = []
    for tag, child in parts(element, "subject"):
        match tag:
            case "displaySubject":
                collect(builder, child, shown)
            case "subjectConcept":
                builder.add_entity("dc:subject", entities.concept(builder, child))
            case "subjectActor":
                _subject_actor(builder, child)
            case "subjectPlace":
                builder.add_entity("dc:subject", *entities.place_set(builder, child))
            case "subjectDate":
                add_date(builder, "dcterms:temporal", read_date(builder, child))
            case "subjectEvent":
                _subject_event(builder, child)
            case "subjectObject":
                texts, links = _work(builder, child)
                builder.add_all("dc:subject", texts + links)
    builder.add_all("dc:subject", shown)


def _subject_actor(builder: RecordBuilder, element: Element) -> None:
    agent = Entity("edm:Agent")
    shown: list[Value] = []
    for tag, child in parts(element):
        match tag:
            case "displayActor":
                collect(builder, child, shown)
            case "actor":
                agent = entities.actor(builder, child)
    builder.add_entity("dc:subject", agent, shown)


def _subject_event(builder: RecordBuilder, element: Element) -> None:
    values: list[Value] = []
    for tag, child in parts(element, "event", "eventName"):
        match tag:
            case "displayEvent" | "appellationValue":
                collect(builder, child, values)
            case "eventID":
                entities.identify(builder, child, values)
    builder.add_all("dc:subject", values)


def _work(builder: RecordBuilder, element: Element) -> tuple[list[Value], list[Value]]:
    """The texts and the links that name another work. A bare id serves if there is no other."""
    shown: list[Value] = []
    notes: list[Value] = []
    links: list[Value] = []
    ids: list[Value] = []
    for tag, child in parts(element, "object"):
        match tag:
            case "displayObject":
                collect(builder, child, shown)
            case "objectNote" if terms.plain(child.get(TYPE)) not in terms.KIND_OF_WORK:
                collect(builder, child, notes)
            case "objectName":
                notes += appellations(builder, child)
            case "objectID" | "objectWebResource" if text := text_of(child):
                if link := uri_in(builder, text, child):
                    links.append(link)
                else:
                    ids.append(literal(text, None, child))
    return shown or notes or ([] if links else ids[:1]), links


def related_work(builder: RecordBuilder, element: Element) -> None:
    shown: list[Value] = []
    texts: list[Value] = []
    links: list[Value] = []
    relation = None
    for tag, child in parts(element):
        match tag:
            case "displayRelatedWork":
                collect(builder, child, shown)
            case "relatedWork":
                texts, links = _work(builder, child)
            case "relatedWorkRelType":
                relation = child
    words = [text for text, _ in entities.terms_of(relation)] if relation is not None else ()
    name = next(filter(None, (terms.RELATIONS.get(terms.plain(word)) for word in words)), None)
    if name is None and relation is not None and not shown:
        # `dc:relation` does not say which relation, so the text does.
        labels = entities.concept(builder, relation).labels
        for index, (text, lang, _, origins, _) in enumerate(texts if labels else ()):
            label = in_language(labels, lang)
            texts[index] = literal(f"{label.text}: {text}", lang, *origins, *label.origins)
    builder.add_all(name or "dc:relation", (shown or texts) + links)
