"""Events: who made the object, when, where and of what, and what happened to it since."""

from dataclasses import dataclass, field

from eck_profiles.formats.lido import entities, identification, terms
from eck_profiles.formats.lido.dates import add_date, dating
from eck_profiles.formats.lido.elements import TYPE, Element, Walk, name_of, text_of
from eck_profiles.formats.lido.terms import Event, plain
from eck_profiles.model.builder import Entity, in_language, joined, literal
from eck_profiles.model.edm import Value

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
_ORIGINS = (Event.MAKING, Event.PUBLICATION)
_PLACED = (*_ORIGINS, Event.SETTING, Event.UNKNOWN)


@dataclass(slots=True)
class _Account:
    """One event. EDM has no events, so what fits no property is told in a sentence."""

    kind: Event = Event.UNKNOWN
    type_element: Element | None = None
    shown: list[Value] = field(default_factory=list)
    names: list[Value] = field(default_factory=list)
    details: list[str] = field(default_factory=list)


def event_set(walk: Walk, element: Element) -> None:
    account = _Account()
    parts: list[tuple[str, Element]] = []
    for child in element[:]:
        match name_of(child.tag):
            case "event":
                parts += [(name_of(part.tag), part) for part in child[:]]
            case "displayEvent":
                walk.collect(child, account.shown)
            case name:  # some exports leave out the `event` around the parts
                parts.append((name, child))
    for name, part in parts:
        if name == "eventType":
            account.type_element, account.kind = part, _kind(part)
            break
    for name, part in parts:
        if read := _PARTS.get(name):
            read(walk, part, account)
    _tell(walk, account, walk.line(element))


def _kind(event_type: Element) -> Event:
    for term in entities.terms_of(event_type):
        if kind := terms.EVENTS.get(plain(term)):
            return kind
    return Event.UNKNOWN


def _tell(walk: Walk, account: _Account, line: int) -> None:
    """`Acquisition: gift; Example Society (donor); 1921`, as a line of the object's history."""
    lang = walk.lang
    name = in_language(account.names, lang)
    details = [] if plain(name) in terms.EVENTS else [name]  # a name may only repeat the type
    details.append(in_language(joined(account.shown, "; "), lang))
    if account.kind not in _ORIGINS:
        details += account.details
    told: list[str] = []
    for detail in details:
        if detail and not any(detail in earlier for earlier in told):
            told.append(detail)
    if not told:
        return
    text = "; ".join(told)
    if account.type_element is not None:
        label = in_language(entities.concept(walk, account.type_element).labels, lang)
        text = f"{label}: {text}" if label else text
    walk.add("dcterms:provenance", literal(text, lang, line))


def _name(walk: Walk, element: Element, account: _Account) -> None:
    account.names += walk.texts(element, "appellationValue")


def _actor(walk: Walk, element: Element, account: _Account) -> None:
    agent = Entity("edm:Agent")
    shown: list[Value] = []
    roles: list[str] = []
    parts = element[:]
    for child in parts:
        match name_of(child.tag):
            case "actorInRole":
                parts += child[:]
            case "displayActorInRole" | "displayActor":
                walk.collect(child, shown)
            case "actor":
                agent = entities.actor(walk, child)
            case "roleActor" | "attributionQualifierActor":
                role = in_language(entities.concept(walk, child).labels, walk.lang)
                if role and role not in roles:
                    roles.append(role)
    role = ", ".join(roles)
    texts = [_with_role(name, role, agent) for name in shown or agent.labels]
    account.details.append(in_language(texts, walk.lang))
    name = _ACTORS.get(account.kind)
    if name and not (roles and terms.OWNER.issuperset(map(plain, roles))):
        walk.add_all(name, texts)
        if role and (agent.uris or agent.facts) and terms.NOT_BY.search(role):
            name = "edm:hasMet"  # a link carries no qualifier, and would claim the work for them
    else:
        if account.kind in _ORIGINS:
            account.shown += texts
        name = "edm:hasMet"
    walk.add_all(name, walk.references(agent))


def _with_role(name: Value, role: str, agent: Entity) -> Value:
    """A display text that is more than the name is the museum's own way to give the role."""
    if role and any(name.text == label.text for label in agent.labels or [name]):
        return literal(f"{name.text} ({role})", name.lang, name.line)
    return name


def _date(walk: Walk, element: Element, account: _Account) -> None:
    found = dating(walk, element)
    account.details.append(found.text(walk.lang))
    if name := _DATES.get(account.kind):
        add_date(walk, name, found)


def _place(walk: Walk, element: Element, account: _Account) -> None:
    if plain(element.get(TYPE)) in terms.LIFE_PLACES:
        return  # of the maker, which some systems list under the production
    found, texts = entities.place_set(walk, element)
    account.details.append(in_language(texts, walk.lang))
    if account.kind in _PLACED:
        walk.add_entity("dcterms:spatial", found, texts)


def _period(walk: Walk, element: Element, account: _Account) -> None:
    found = entities.concept(walk, element)
    account.details.append(in_language(found.labels, walk.lang))
    if account.kind in _PLACED:
        walk.add_all("dcterms:temporal", (*found.labels, *found.uris))


def _culture(walk: Walk, element: Element, _account: _Account) -> None:
    walk.add_entity("dc:subject", entities.concept(walk, element))


def _method(walk: Walk, element: Element, account: _Account) -> None:
    found = entities.concept(walk, element)
    account.details.append(in_language(found.labels, walk.lang))
    if account.kind in _ORIGINS:
        walk.add_entity("dc:format", found)


def _description(walk: Walk, element: Element, account: _Account) -> None:
    notes = identification.notes(walk, element)
    account.details.append(in_language(notes, walk.lang))
    if account.kind in _ORIGINS:
        walk.add_all("dc:description", notes)


def materials(walk: Walk, element: Element, _account: _Account | None = None) -> None:
    parts = element[:]
    for child in parts:
        match name_of(child.tag):
            case "materialsTech":
                parts += child[:]
            case "displayMaterialsTech" if text := text_of(child):
                walk.add("dc:format", literal(text, walk.language(child), walk.line(child)))
            case "termMaterialsTech":
                is_material = plain(child.get(TYPE)) in terms.MATERIAL
                name = "dcterms:medium" if is_material else "dc:format"
                walk.add_entity(name, entities.concept(walk, child))


def _measurements(walk: Walk, element: Element, account: _Account) -> None:
    if account.kind in _ORIGINS:
        identification.measurements(walk, element)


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
