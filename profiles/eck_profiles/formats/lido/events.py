"""Events: who made the object, when, where and of what, and what happened to it since."""

from dataclasses import dataclass, field

from eck_profiles.documents import Element
from eck_profiles.formats.lido import entities, identification, terms
from eck_profiles.formats.lido.dates import add_date, read_date
from eck_profiles.formats.lido.elements import (
    TYPE,
    appellations,
    collect,
    language,
    name_of,
    text_of,
)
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
class _Account:
    """One event. EDM has no events, so what fits no property is told in a sentence."""

    kind: Event = Event.UNKNOWN
    type_element: Element | None = None
    shown: list[Value] = field(default_factory=list)
    names: list[Value] = field(default_factory=list)
    details: list[Value] = field(default_factory=list)


def event_set(builder: RecordBuilder, element: Element) -> None:
    account = _Account()
    parts: list[tuple[str, Element]] = []
    for child in element[:]:
        match name_of(child.tag):
            case "event":
                parts += [(name_of(part.tag), part) for part in child[:]]
            case "displayEvent":
                collect(builder, child, account.shown)
            case name:  # some exports leave out the `event` around the parts
                parts.append((name, child))
    for name, part in parts:
        if name == "eventType":
            account.type_element, account.kind = part, _kind(part)
            break
    for name, part in parts:
        if read := _PARTS.get(name):
            read(builder, part, account)
    _tell(builder, account, element)


def _kind(event_type: Element) -> Event:
    for term, _ in entities.terms_of(event_type):
        if kind := terms.EVENTS.get(plain(term)):
            return kind
    return Event.UNKNOWN


def _tell(builder: RecordBuilder, account: _Account, element: Element) -> None:
    """`Acquisition: gift; Example Society (donor); 1921`, as a line of the object's history."""
    lang = builder.lang
    name = in_language(account.names, lang)
    details = [] if plain(name.text) in terms.EVENTS else [name]  # it may only repeat the type
    details.append(in_language(joined(account.shown, "; "), lang))
    if account.kind not in _CREATION:
        details += account.details
    told: list[str] = []
    for detail in details:
        if detail.text and not any(detail.text in earlier for earlier in told):
            told.append(detail.text)
    if not told:
        return
    label = NOTHING
    if account.type_element is not None:
        label = in_language(entities.concept(builder, account.type_element).labels, lang)
    text = f"{label.text}: " * bool(label.text) + "; ".join(told)
    origins = origins_of([label, *details])
    builder.add_value("dcterms:provenance", literal(text, lang, element, *origins))


def _name(builder: RecordBuilder, element: Element, account: _Account) -> None:
    account.names += appellations(builder, element)


def _actor(builder: RecordBuilder, element: Element, account: _Account) -> None:
    agent = Entity("edm:Agent")
    shown: list[Value] = []
    roles: list[Value] = []
    parts = element[:]
    for child in parts:
        match name_of(child.tag):
            case "actorInRole":
                parts += child[:]
            case "displayActorInRole" | "displayActor":
                collect(builder, child, shown)
            case "actor":
                agent = entities.actor(builder, child)
            case "roleActor" | "attributionQualifierActor":
                roles.append(in_language(entities.concept(builder, child).labels, builder.lang))
    words = list({each.text: 0 for each in roles if each.text})
    role = literal(", ".join(words), None, *origins_of(roles))
    texts = [_with_role(name, role, agent) for name in shown or agent.labels]
    account.details.append(in_language(texts, builder.lang))
    name = _ACTORS.get(account.kind)
    if name and not (words and terms.OWNER.issuperset(map(plain, words))):
        builder.add_all(name, texts)
        if words and (agent.uris or agent.facts) and terms.NOT_BY.search(role.text):
            name = "edm:hasMet"  # a link carries no qualifier, and would claim the work for them
    else:
        if account.kind in _CREATION:
            account.shown += texts
        name = "edm:hasMet"
    builder.add_all(name, builder.references(agent))


def _with_role(name: Value, role: Value, agent: Entity) -> Value:
    """A display text that is more than the name is the museum's own way to give the role."""
    if role.text and any(name.text == label.text for label in agent.labels or [name]):
        return literal(f"{name.text} ({role.text})", name.lang, *name.origins, *role.origins)
    return name


def _date(builder: RecordBuilder, element: Element, account: _Account) -> None:
    found = read_date(builder, element)
    account.details.append(found.for_people(builder.lang))
    if name := _DATES.get(account.kind):
        add_date(builder, name, found)


def _place(builder: RecordBuilder, element: Element, account: _Account) -> None:
    if plain(element.get(TYPE)) in terms.LIFE_PLACES:
        return  # of the maker, which some systems list under the production
    found, texts = entities.place_set(builder, element)
    account.details.append(in_language(texts, builder.lang))
    if account.kind in _PLACED:
        builder.add_entity("dcterms:spatial", found, texts)


def _period(builder: RecordBuilder, element: Element, account: _Account) -> None:
    found = entities.concept(builder, element)
    account.details.append(in_language(found.labels, builder.lang))
    if account.kind in _PLACED:
        builder.add_all("dcterms:temporal", (*found.labels, *found.uris))


def _culture(builder: RecordBuilder, element: Element, _account: _Account) -> None:
    builder.add_entity("dc:subject", entities.concept(builder, element))


def _method(builder: RecordBuilder, element: Element, account: _Account) -> None:
    found = entities.concept(builder, element)
    account.details.append(in_language(found.labels, builder.lang))
    if account.kind in _CREATION:
        builder.add_entity("dc:format", found)


def _description(builder: RecordBuilder, element: Element, account: _Account) -> None:
    notes = identification.notes(builder, element)
    account.details.append(in_language(notes, builder.lang))
    if account.kind in _CREATION:
        builder.add_all("dc:description", notes)


def materials(builder: RecordBuilder, element: Element, _account: _Account | None = None) -> None:
    parts = element[:]
    for child in parts:
        match name_of(child.tag):
            case "materialsTech":
                parts += child[:]
            case "displayMaterialsTech" if text := text_of(child):
                builder.add_value("dc:format", literal(text, language(builder, child), child))
            case "termMaterialsTech":
                is_material = plain(child.get(TYPE)) in terms.MATERIAL
                name = "dcterms:medium" if is_material else "dc:format"
                builder.add_entity(name, entities.concept(builder, child))


def _measurements(builder: RecordBuilder, element: Element, account: _Account) -> None:
    if account.kind in _CREATION:
        identification.measurements(builder, element)


_PARTS = {
    "eventObjectMeasurements": _measurements,
    "eventName": _name,
    "eventActor": _actor,
    "culture": _culture,
    "eventDate": _date,
    "periodName": _period,
    "eventPlace": _place,
    "eventMethod": _method,
    "eventMaterialsTech": materials,
    "eventDescriptionSet": _description,
}
