"""Tells what Europeana added to a record from what it was sent."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from eck_aggregator.europeana import objects
from eck_aggregator.steps import Json
from eck_profiles.model.flat_fields import FIELDS
from eck_shared.xml.safexml import writable

ENTITY_KINDS = ("agents", "concepts", "places", "timespans")
# Europeana's camelCase names, in lower case, and ours.
_FIELDS = {name.replace(".", "").lower(): name for name in FIELDS.values()} | {"year": "edm.year"}
ENRICHED_FIELDS = sorted(set(_FIELDS.values()))
_UNTAGGED = "def"
_BROADER = ("isPartOf", "dctermsIsPartOf", "broader")
_DATES = ("dc.date", "dcterms.created", "dcterms.issued", "dcterms.temporal")


class Addition(NamedTuple):
    field: str
    value: str
    lang: str | None
    entity: Json | None
    grounds: list[str]  # the values that Europeana was sent in the fields that it can stem from


def sources_of(field: str) -> tuple[str, ...]:
    """Europeana adds a link or a translation to the field in which it found the value."""
    return _DATES if field == "edm.year" else (field,)


def tagged(value: object) -> Iterator[tuple[str | None, str]]:
    """The texts of a language map, a list or a string, each with its language."""
    by_language = value if isinstance(value, dict) else {_UNTAGGED: value}
    for lang, texts in by_language.items():
        for text in texts if isinstance(texts, list) else [texts]:
            if isinstance(text, str) and text.strip():
                yield None if lang == _UNTAGGED else writable(lang), writable(text)


def _texts(value: object) -> list[str]:
    return [text for _, text in tagged(value)]


def _proxies(record: Json, of_europeana: bool) -> list[Json]:
    found = objects(record.get("proxies"))
    return [proxy for proxy in found if bool(proxy.get("europeanaProxy")) == of_europeana]


def _values(proxies: list[Json]) -> Iterator[tuple[str, str, str | None]]:
    for proxy in proxies:
        for name, values in proxy.items():
            if isinstance(values, dict) and (field := _FIELDS.get(name.lower())):
                yield from ((field, text, lang) for lang, text in tagged(values))


def _entities(record: Json) -> dict[str, tuple[str, Json]]:
    return {
        str(entity.get("about")): (kind, entity)
        for kind in ENTITY_KINDS
        for entity in objects(record.get(kind))
    }


def _without_nulls(entity: Json) -> Json:
    return {name: value for name, value in entity.items() if value is not None}


def additions(record: Json) -> list[Addition]:
    """The values of Europeana's own proxy, less any that the record was sent with."""
    sent = set(_values(_proxies(record, of_europeana=False)))
    found = _entities(record).items()
    entities = {about: {"kind": kind} | _without_nulls(entity) for about, (kind, entity) in found}

    def grounds(field: str) -> list[str]:
        return sorted({text for name, text, _ in sent if name in sources_of(field)})

    return [
        Addition(field, text, lang, entities.get(text), grounds(field))
        for field, text, lang in dict.fromkeys(_values(_proxies(record, of_europeana=True)))
        if (field, text, lang) not in sent
    ]


def tiers(record: Json) -> Json:
    """Europeana's own tiers override those on the provider's aggregation."""
    own = objects([record.get("europeanaAggregation")])
    notes = objects(record.get("qualityAnnotations"))
    notes += objects(own[0].get("dqvHasQualityAnnotation")) if own else []
    notes.sort(key=lambda note: "/aggregation/provider/" not in str(note.get("target")))
    found: Json = {"content_tier": None, "metadata_tier": None}
    for note in notes:
        body = str(note.get("body"))
        if tier := re.search(r"/(?:contentTier([0-4])|metadataTier([0ABC]))\Z", body):
            found |= {"content_tier": int(tier[1])} if tier[1] else {"metadata_tier": tier[2]}
    return found


def enrichment_record(record: Json) -> Json:
    """In the shape of the ECK contract, whose clients fail on an unknown null."""
    sent = _values(_proxies(record, of_europeana=False))
    answer: Json = {
        "europeanaIdentifier": record.get("about"),
        "identifiers": list(dict.fromkeys(v for field, v, _ in sent if field == "dc.identifier")),
        "timestampCreated": record.get("timestamp_created"),
        "timestampUpdated": record.get("timestamp_update"),
    }
    added = additions(record)
    answer["years"] = [each.value for each in added if each.field == "edm.year"]
    return _filled(answer | _linked(record, [each.value for each in added]))


def narrowed(answer: Json, identifiers: list[str], values: list[str]) -> Json:
    """An enrichment record with only these identifiers, and what these added values bring."""
    years = [year for year in answer.get("years", ()) if year in values]
    kept = {"identifiers": identifiers, "years": years} | _linked(answer, list(values))
    return _filled(answer | kept)


def _linked(record: Json, wanted: list[str]) -> Json:
    entities, found = _entities(record), {kind: list[Json]() for kind in ENTITY_KINDS}
    for about in wanted:  # the loop appends each entity's broader ones
        if about in entities:
            kind, entity = entities.pop(about)
            found[kind].append(_without_nulls(entity))
            wanted += [text for name in _BROADER for text in _texts(entity.get(name))]
    return found


def _filled(answer: Json) -> Json:
    return {name: value for name, value in answer.items() if value}
