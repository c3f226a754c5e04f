"""`vocabularies`: describes the people, places and concepts that a record only links to."""

from collections.abc import Iterator
from functools import lru_cache
from xml.sax import SAXException

from rdflib.exceptions import ParserError
from yarl import URL

from eck_curation import Record, Status, Task
from eck_curation.tasks.support import authorities
from eck_curation.tasks.support.cache import Cache
from eck_profiles.model import EdmRecord, Resource
from eck_profiles.model.edm_table import AGENT, CLASSES, CONCEPT, PLACE, TIME_SPAN
from eck_shared.errors import UpstreamError
from eck_shared.xml import safexml

# The fields that are looked up, and the class of their entities where the field settles it.
_FIELDS: dict[str, str | None] = (
    dict.fromkeys(("dc:subject", "dc:coverage", "edm:hasMet"))
    | dict.fromkeys(("dc:creator", "dc:contributor", "dc:publisher"), AGENT)
    | dict.fromkeys(("dcterms:spatial", "edm:currentLocation"), PLACE)
    | dict.fromkeys(("dc:type", "dc:format", "dcterms:medium", "edm:hasType"), CONCEPT)
    | dict.fromkeys(("dcterms:temporal", "dcterms:created"))
)
_SAME = ("owl:sameAs", "skos:exactMatch")
# A record's own value for any of these stands for all of them.
_TOGETHER = (
    {authorities.BORN, authorities.BEGIN},
    {authorities.DIED, authorities.END},
    {authorities.LATITUDE, authorities.LONGITUDE},
)
_BOUNDS = {authorities.LATITUDE: 90, authorities.LONGITUDE: 180}
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, SAXException, ParserError)


class Vocabularies(Task):
    mutative = True

    def start(self) -> None:
        days = self.properties.number("cache.days", 30)
        self._cache = Cache(self.installation.settings, "vocabularies", days)
        self._pause = self.properties.number("pause", 1)
        self._entity = lru_cache(2000)(self._look_up)

    def perform(self, record: Record) -> Status:
        lines, statuses = [], set[Status]()
        for resource, uri, authority, key in list(_linked(record.edm)) if record.edm else ():
            found = self._entity(authority, key)
            if isinstance(found, str):
                status, said = Status.ERROR, f"could not look up: {found}"
            elif not found:
                status, said = Status.FAIL, "not found"
            else:
                status, said = Status.SUCCESS, f"values added: {self._add(record, resource, found)}"
            lines.append(f" - {uri} = {said}")
            statuses.add(status)
        if not lines:
            return self.conclude(Status.SKIP, f"Item: {record.handle} links to no such vocabulary")
        ranked = (Status.FAIL, Status.ERROR, Status.SUCCESS)
        status = next(each for each in ranked if each in statuses)
        return self.conclude(status, "\n".join([f"Item: {record.handle}", *lines]))

    def _look_up(
        self, authority: authorities.Authority, key: str
    ) -> authorities.Entity | str | None:
        """None if the vocabulary lacks it, and the reason if it could not be asked."""
        url = self.properties.text(f"{authority.name}.url", authority.address).replace("{id}", key)

        def ask() -> authorities.Entity | None:
            policy, address = self.web.outbound.policy, URL(url)
            policy.check_host(address.raw_host or "", address.port or 0)  # before waiting for it
            self._cache.wait_turn(authority.name, self._pause)
            reply = self.web.request("GET", url, timeout=30)
            if reply.status in (404, 410):
                return None
            try:
                kind, facts = authority.read(reply.content(), key)
            except _MALFORMED as error:
                raise UpstreamError("bad-answer", f"{reply.host} sent no entity.") from error
            return (kind, facts) if facts else None

        try:
            entity: authorities.Entity | None = self._cache.get(url, ask)
        except UpstreamError as error:
            return error.message
        return entity

    def _add(self, record: Record, wanted: Resource, found: authorities.Entity) -> int:
        assert record.edm
        described = (each for each in record.edm.related if each.about == wanted.about)
        entity = next(described, None) or Resource(wanted.kind or found[0], wanted.about)
        languages = {*self.properties.names("languages", "en"), *_languages_of(record.edm)}
        new = list(_lacking(entity, found[1], languages))
        for name, value, lang in new:
            record.add(
                name.replace(":", "."), value, lang=lang, about=entity.about, kind=entity.kind
            )
        return len(new)


def _linked(edm: EdmRecord) -> Iterator[tuple[Resource, str, authorities.Authority, str]]:
    """Each entity, with a vocabulary's URI for it: its own, or one that it is the same as."""
    described, seen = {each.about: each for each in edm.related}, set[str]()
    for field, kind in _FIELDS.items():
        for value in edm.cho.properties.get(field, ()):
            entity = described.get(value.text) or Resource(kind or "", value.text)
            is_entity = entity.kind in ("", AGENT, PLACE, CONCEPT, TIME_SPAN)
            if not (value.is_reference and is_entity) or value.text in seen:
                continue
            seen.add(value.text)
            same = (each.text for name in _SAME for each in entity.properties.get(name, ()))
            for uri in dict.fromkeys((entity.about, *same)):
                for authority in authorities.AUTHORITIES:
                    if match := authority.uris.fullmatch(uri):
                        yield entity, uri, authority, match[1]


def _languages_of(edm: EdmRecord) -> set[str]:
    values = (value for each in edm.cho.properties.values() for value in each)
    return {value.lang.lower().partition("-")[0] for value in values if value.lang}


def _lacking(
    entity: Resource, facts: list[authorities.Fact], languages: set[str]
) -> Iterator[authorities.Fact]:
    """Nothing that the record says is replaced, or said a second time."""
    shapes = CLASSES[entity.kind].properties
    taken = {
        (name, v.lang and v.lang.lower()) for name, each in entity.properties.items() for v in each
    }
    stated = {name for name, _ in taken}
    stated |= {name for group in _TOGETHER if group & stated for name in group}
    has_position = all(any(n == name and _fits(n, v) for n, v, _ in facts) for name in _BOUNDS)
    usable = [(n, v, lang) for n, v, lang in facts if n in shapes and _fits(n, v)]
    labels = [fact for fact in usable if fact[0] == authorities.LABEL]
    if not (authorities.LABEL in stated or any(lang in (None, *languages) for *_, lang in labels)):
        yield from labels[:1]  # a name in another language is better than none
    for name, value, lang in usable:
        is_text = name in (authorities.LABEL, authorities.NOTE)
        if (name, lang) in taken or (name in _BOUNDS and not has_position):
            continue
        if is_text and (lang in languages if lang else name not in stated):
            yield name, value, lang
        elif not is_text and name not in stated:
            yield name, _degrees(value) if name in _BOUNDS else value, None
        taken.add((name, lang))


def _fits(name: str, value: str) -> bool:
    if name not in _BOUNDS:
        return bool(value.strip()) and not safexml.FORBIDDEN.search(value)
    try:
        return abs(float(value)) <= _BOUNDS[name]
    except ValueError:
        return False


def _degrees(text: str) -> str:
    return f"{float(text):.6f}".rstrip("0").rstrip(".")
