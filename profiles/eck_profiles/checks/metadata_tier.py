"""The metadata tier: the lowest of three measures of how well a record can be found."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from eck_profiles.model import EdmRecord, Locator, Resource
from eck_profiles.model.edm_table import AGENT, CHO, CLASSES, CONCEPT, PLACE, TIME_SPAN
from eck_profiles.model.entities import LOOKED_UP
from eck_profiles.model.findings import Finding, note_cause

MORE_TAGS = note_cause(
    "tier-language-tags",
    "The next metadata tier needs a language tag on more fields.",
    "Say in which language they are written, with xml:lang.",
)
MORE_FIELDS = note_cause(
    "tier-fields",
    "The next metadata tier needs more of the fields by which people search.",
    "Fill in more of: date, kind, material, maker and place.",
)
MORE_CONTEXT = note_cause(
    "tier-context",
    "The next metadata tier needs more people, places, periods or concepts described in full.",
    "Link them to a vocabulary such as Getty's, Wikidata or the GND, or add their details.",
)

TIERS = "0ABC"
_LANGUAGE_FIELDS = """dc:title dc:description dc:type dc:subject dcterms:medium dc:format
    dcterms:alternative dcterms:spatial dcterms:temporal dc:coverage dcterms:provenance dc:rights
    dc:source dc:relation dcterms:hasPart dcterms:isPartOf dcterms:isReferencedBy dcterms:references
    dcterms:tableOfContents edm:currentLocation edm:hasType edm:isRelatedTo"""
_TAGGABLE = tuple(_LANGUAGE_FIELDS.split())
# Europeana's "enabling elements", by which people search, each with its group.
_ENABLING = {
    "dc:type": CONCEPT,
    "dcterms:created": TIME_SPAN,
    "dc:creator": AGENT,
    "dcterms:medium": CONCEPT,
    "dcterms:spatial": PLACE,
    "edm:currentLocation": PLACE,
    "dc:format": CONCEPT,
    "dc:contributor": AGENT,
    "dcterms:temporal": TIME_SPAN,
    "dcterms:issued": TIME_SPAN,
    "dc:publisher": AGENT,
}
_ENABLING_BY_LINK = {"dc:subject": (CONCEPT, AGENT, PLACE), "edm:hasMet": (TIME_SPAN, AGENT)}
_ENABLING_NEEDED = ((0, 0), (1, 1), (3, 2), (4, 2))  # fields and groups, by tier


class _Context(NamedTuple):
    needs: tuple[str, ...]  # all of these
    one_of: tuple[str, ...]
    field: str  # where a curator would add one
    wording: str


_CONTEXTS = {
    AGENT: _Context(
        ("skos:prefLabel",),
        (
            *("rdaGr2:dateOfBirth", "rdaGr2:dateOfDeath", "edm:begin", "edm:end"),
            *("rdaGr2:placeOfBirth", "rdaGr2:placeOfDeath", "rdaGr2:professionOrOccupation"),
        ),
        "dc:creator",
        "a person with a name and life dates",
    ),
    CONCEPT: _Context(
        ("skos:prefLabel",),
        (
            *("skos:exactMatch", "skos:closeMatch", "skos:note"),
            *("skos:broader", "skos:narrower", "skos:related"),
        ),
        "dc:type",
        "a concept with a term and a match in a vocabulary",
    ),
    PLACE: _Context(
        ("wgs84_pos:lat", "wgs84_pos:long", "skos:prefLabel"),
        (),
        "dcterms:spatial",
        "a place with a name and coordinates",
    ),
    TIME_SPAN: _Context(
        ("edm:begin", "edm:end"), (), "dcterms:created", "a period with a beginning and an end"
    ),
}


class _Coverage(NamedTuple):
    """All that the tier depends on. The records of a collection have few different ones."""

    stated: frozenset[str]
    tagged: frozenset[str]
    linked: frozenset[tuple[str, str]]  # a property, and the class of what it refers to
    contexts: frozenset[str]
    awaits_look_up: bool


def metadata_tier(edm: EdmRecord, locate: Locator, notes: list[Finding]) -> tuple[str, bool]:
    """The tier and whether it is an estimate. Adds notes on how to reach the next."""
    tier, estimated, advice = _assess(_coverage(edm))
    for note, name in advice:
        notes.append(Finding(*note[:4], *locate.field(name)))
    return tier, estimated


def _coverage(edm: EdmRecord) -> _Coverage:
    entities = {other.about: other for other in edm.related if other.kind in _CONTEXTS}
    stated, tagged, linked, contexts = set(), set(), set(), set()
    awaits_look_up = False
    for name, values in edm.cho.properties.items():
        for text, lang, is_reference, _, _ in values:
            if not text or text.isspace():
                continue
            stated.add(name)
            if not is_reference:
                if lang:
                    tagged.add(name)
            elif entity := entities.get(text):
                kind = entity.kind
                linked.add((name, kind))
                if name not in tagged and kind != AGENT and _has_tagged_label(entity):
                    tagged.add(name)
                if kind not in contexts and _qualifies(entity):
                    contexts.add(kind)
            elif text.startswith(LOOKED_UP):
                awaits_look_up = True
    return _Coverage(
        frozenset(stated), frozenset(tagged), frozenset(linked), frozenset(contexts), awaits_look_up
    )


def _has_tagged_label(entity: Resource) -> bool:
    return any(
        label.lang and label.text.strip() for label in entity.properties.get("skos:prefLabel", ())
    )


def _qualifies(entity: Resource) -> bool:
    needs, one_of, _, _ = _CONTEXTS[entity.kind]
    return all(map(entity.states, needs)) and (not one_of or any(map(entity.states, one_of)))


@lru_cache(maxsize=2048)
def _assess(coverage: _Coverage) -> tuple[str, bool, list[tuple[Finding, str]]]:
    """The record's tier is the one below the first whose needs it does not meet."""
    for goal in (1, 2, 3):
        needs = (_tags_for, _fields_for, _context_for)
        advice = [each for need in needs for each in need(goal, coverage)]
        if advice:
            tier = TIERS[goal - 1]
            if coverage.awaits_look_up:
                estimate = f" Tier {tier} is an estimate: vocabulary links were not looked up."
                advice = [(note._replace(fix=note.fix + estimate), at) for note, at in advice]
            return tier, coverage.awaits_look_up, advice
    return TIERS[-1], False, []


def _tags_for(goal: int, coverage: _Coverage) -> Iterator[tuple[Finding, str]]:
    present = [name for name in _TAGGABLE if name in coverage.stated] or ["dc:title"]
    untagged = [name for name in present if name not in coverage.tagged]
    needed = -(-goal * len(present) // 4)  # a quarter for each tier, rounded up
    short = needed - (len(present) - len(untagged))
    if short > 0:
        message = f"Metadata tier {TIERS[goal]} needs a language tag on {25 * goal}% of the fields."
        fix = f"Give the language (xml:lang) of {short} more of: {_labels(untagged)}."
        yield MORE_TAGS(message, fix=fix), untagged[0]


def _fields_for(goal: int, coverage: _Coverage) -> Iterator[tuple[Finding, str]]:
    found = {(name, group) for name, group in _ENABLING.items() if name in coverage.stated}
    found |= {link for link in coverage.linked if link[1] in _ENABLING_BY_LINK.get(link[0], ())}
    fields, groups = {name for name, _ in found}, {group for _, group in found}
    least_fields, least_groups = _ENABLING_NEEDED[goal]
    short = max(least_fields - len(fields), least_groups - len(groups))
    if short > 0:
        taken = groups if len(groups) < least_groups else ()
        open_fields = [
            name for name, group in _ENABLING.items() if name not in fields and group not in taken
        ]
        message = f"Metadata tier {TIERS[goal]} needs more of the fields by which people search."
        fix = f"Fill in {short} more of: {_labels(open_fields[:6])}."
        yield MORE_FIELDS(message, fix=fix), open_fields[0]


def _context_for(goal: int, coverage: _Coverage) -> Iterator[tuple[Finding, str]]:
    short = goal - 1 - len(coverage.contexts)
    if short > 0:
        lacking = [context for kind, context in _CONTEXTS.items() if kind not in coverage.contexts]
        lacking.sort(key=lambda context: context.field not in coverage.stated)  # nearest first
        kinds = "a person, place, period or concept" if goal == 2 else "two kinds of context"
        message = f"Metadata tier {TIERS[goal]} needs {kinds} described in full."
        choices = "; ".join(context.wording for context in lacking)
        fix = f"Give {short} more of these a URI and its details: {choices}."
        yield MORE_CONTEXT(message, fix=fix), lacking[0].field


def _labels(names: list[str]) -> str:
    return ", ".join(CLASSES[CHO].properties[name].label.lower() for name in names)
