"""Events: who made the object, when, where and of what, and what happened to it since."""

from dataclasses import dataclass, field

from eck_profiles.documents import Element
from eck_profiles.formats.lido import entities, identification, terms
from eck_profiles.formats.lido.dates import add_date, read_date
from eck_profiles.formats.lido.elements import TYPE, appellations, collect, name_of, parts
from eck_profiles.formats.lido.terms import Event, plain
from eck_profiles.model import Entity, RecordBuilder, Value, literal
from eck_profiles.model.texts import NOTHING, in_language, joined, origins_of

_ACTORS = {
    Event.MAKING: "dc:creator",
    Event.PUBLICATION: "dc:publisher",
    Event.CHANGE: "dc:contributor",
    Event.UNKNOWN: "dc:contributor",
}
_DATES = {
    Event.MAKING: "dcterms:created",
    Event.PUBLICATION: "dcterms:issued",
    Event.UNKNOWN: "dc:date",
}
_CREATION = (Event.MAKING, Event.PUBLICATION)
_PLACED = (*_CREATION, Event.SETTING, Event.UNKNOWN)


@dataclass(slots=True)
class _EventSummary:
    """EDM has no events, so what fits no property is gathered for a line of provenance."""

    kind: Event = Event.UNKNOWN
    type_element: Element | None = None
    shown: list[Value] = field(default_factory=list)
    names: list[Value] = field(default_factory=list)
    details: list[Value] = field(default_factory=list)


def event_set(builder: RecordBuilder, element: Element) -> None:
    event = _EventSummary()
    named: list[tuple[str, Element]] = []
    for child in element[:]:
        match name_of(child.tag):
            case "event":
                named += [(name_of(part.tag), part) for part in child[:]]
            case "displayEvent":
                collect(builder, child, event.shown)
            case name:  # some exports leave out the `event` around the parts
                named.append((name, child))
    for name, part in named:
        if name == "eventType":
            event.type_element, event.kind = part, _kind(part)
            break
    for name, part in named:
        _read_part(builder, name, part, event)
    _add_provenance(builder, event, element)


def _kind(event_type: Element) -> Event:
    for term, _ in entities.terms_of(event_type):
        if kind := terms.EVENTS.get(plain(term)):
            return kind
    return Event.UNKNOWN


def _add_provenance(builder: RecordBuilder, event: _EventSummary, element: Element) -> None:
    """`Acquisition: gift; Example Society (donor); 1921`, as a line of the object's history."""
    lang = builder.lang
    name = in_language(event.names, lang)
    details = [] if plain(name.text) in terms.EVENTS else [name]  # it may only repeat the type
    details.append(in_language(joined(event.shown, "; "), lang))
    if event.kind not in _CREATION:
        details += event.details
    texts: list[str] = []
    for detail in details:
        if detail.text and not any(detail.text in earlier for earlier in texts):
            texts.append(detail.text)
    if not texts:
        return
    label = NOTHING
    if event.type_element is not None:
        label = in_language(entities.concept(builder, event.type_element).labels, lang)
    text = f"{label.text}: " * bool(label.text) + "; ".join(texts)
    origins = origins_of([label, *details])
    builder.add_value("dcterms:provenance", literal(text, lang, element, *origins))


def _read_part(builder: RecordBuilder, name: str, part: Element, event: _EventSummary) -> None:
    kind, lang = event.kind, builder.lang
    match name:
        case "eventActor":
            _actor(builder, part, event)
        case "eventDate":
            date = read_date(builder, part)
            event.details.append(date.for_people(lang))
            if kind in _DATES:
                add_date(builder, _DATES[kind], date)
        # Some systems list the maker's place of birth under the production.
        case "eventPlace" if plain(part.get(TYPE)) not in terms.LIFE_PLACES:
            place, texts = entities.place_set(builder, part)
            event.details.append(in_language(texts, lang))
            if kind in _PLACED:
                builder.add_entity("dcterms:spatial", place, texts)
        case "eventMaterialsTech":
            materials(builder, part)
        case "eventName":
            event.names += appellations(builder, part)
        case "culture":
            builder.add_entity("dc:subject", entities.concept(builder, part))
        case "periodName":
            period = entities.concept(builder, part)
            event.details.append(in_language(period.labels, lang))
            if kind in _PLACED:
                builder.add_all("dcterms:temporal", (*period.labels, *period.uris))
        case "eventMethod":
            method = entities.concept(builder, part)
            event.details.append(in_language(method.labels, lang))
            if kind in _CREATION:
                builder.add_entity("dc:format", method)
        case "eventDescriptionSet":
            notes = identification.notes(builder, part)
            event.details.append(in_language(notes, lang))
            if kind in _CREATION:
                builder.add_all("dc:description", notes)
        case "eventObjectMeasurements" if kind in _CREATION:
            identification.measurements(builder, part)


def _actor(builder: RecordBuilder, element: Element, event: _EventSummary) -> None:
    agent = Entity("edm:Agent")
    shown: list[Value] = []
    roles: list[Value] = []
    for tag, child in parts(element, "actorInRole"):
        match tag:
            case "displayActorInRole" | "displayActor":
                collect(builder, child, shown)
            case "actor":
                agent = entities.actor(builder, child)
            case "roleActor" | "attributionQualifierActor":
                roles.append(in_language(entities.concept(builder, child).labels, builder.lang))
    words = list({each.text: 0 for each in roles if each.text})
    role = literal(", ".join(words), None, *origins_of(roles))
    texts = [_with_role(name, role, agent) for name in shown or agent.labels]
    event.details.append(in_language(texts, builder.lang))
    name = _ACTORS.get(event.kind)
    if name and not (words and terms.OWNER.issuperset(map(plain, words))):
        builder.add_all(name, texts)
        if words and (agent.uris or agent.facts) and terms.NOT_BY.search(role.text):
            name = "edm:hasMet"  # a link cannot say "copy after", so dc:creator would be false
    else:
        if event.kind in _CREATION:
            event.shown += texts
        name = "edm:hasMet"
    builder.add_all(name, builder.references(agent))


def _with_role(name: Value, role: Value, agent: Entity) -> Value:
    """A display text that is more than the name is the museum's own way to give the role."""
    if role.text and any(name.text == label.text for label in agent.labels or [name]):
        return literal(f"{name.text} ({role.text})", name.lang, *name.origins, *role.origins)
    return name


def materials(builder: RecordBuilder, element: Element) -> None:
    for tag, child in parts(element, "materialsTech"):
        match tag:
            case "displayMaterialsTech":
                shown: list[Value] = []
                collect(builder, child, shown)
                builder.add_all("dc:format", shown)
            case "termMaterialsTech":
                is_material = plain(child.get(TYPE)) in terms.MATERIAL
                name = "dcterms:medium" if is_material else "dc:format"
                builder.add_entity(name, entities.concept(builder, child))
