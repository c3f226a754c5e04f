"""Tells what Europeana added to a record from what it was sent."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from eck_aggregator.enrichment.europeana import objects
from eck_aggregator.steps import Json
from eck_profiles.fields import FIELDS
from eck_shared.safexml import FORBIDDEN

ENTITY_KINDS = ("agents", "concepts", "places", "timespans")
# Europeana's camelCase names, in lower case, and ours.
_FIELDS = {name.replace(".", "").lower(): name for name in FIELDS.values()} | {"year": "edm.year"}
ENRICHED_FIELDS = sorted(set(_FIELDS.values()))
_UNTAGGED = "def"
_BROADER = ("isPartOf", "dctermsIsPartOf", "broader")


class Addition(NamedTuple):
    field: str
    value: str
    lang: str | None
    entity: Json | None


def tagged(value: object) -> Iterator[tuple[str | None, str]]:
    """The texts of a language map, a list or a string, each with its language."""
    by_language = value if isinstance(value, dict) else {_UNTAGGED: value}
    for lang, texts in by_language.items():
        for text in texts if isinstance(texts, list) else [texts]:
            if isinstance(text, str) and text.strip():
                yield None if lang == _UNTAGGED else _clean(lang), _clean(text)


def _clean(text: str) -> str:
    return FORBIDDEN.sub("\ufffd", text)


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
    entities = {
        about: {"kind": k} | _without_nulls(e) for about, (k, e) in _entities(record).items()
    }
    return [
        Addition(field, text, lang, entities.get(text))
        for field, text, lang in dict.fromkeys(_values(_proxies(record, of_europeana=True)))
        if (field, text, lang) not in sent
    ]


def tiers(record: Json) -> Json:
    """A tier of the aggregation that the provider sent comes second to Europeana's own."""
    own = objects([record.get("europeanaAggregation")])
    notes = objects(record.get("qualityAnnotations"))
    notes += objects(own[0].get("dqvHasQualityAnnotation")) if own else []
    notes.sort(key=lambda note: "/aggregation/provider/" not in str(note.get("target")))
    found: Json = {"content_tier": None, "metadata_tier": None}
    for note in notes:
        if tier := re.search(
            r"/(?:contentTier([0-4])|metadataTier([0ABC]))\Z", str(note.get("body"))
        ):
            found |= {"content_tier": int(tier[1])} if tier[1] else {"metadata_tier": tier[2]}
    return found


def enrichment_record(record: Json) -> Json:
    """In the shape of the ECK contract, whose clients fail on an unknown null."""
    entities, added = _entities(record), additions(record)
    sent = _values(_proxies(record, of_europeana=False))
    answer: Json = {
        "europeanaIdentifier": record.get("about"),
        "identifiers": list(dict.fromkeys(v for field, v, _ in sent if field == "dc.identifier")),
        "years": [each.value for each in added if each.field == "edm.year"],
        "timestampCreated": record.get("timestamp_created"),
        "timestampUpdated": record.get("timestamp_update"),
    }
    wanted = [each.value for each in added]
    for about in wanted:  # which grows by what each entity is part of
        if found := entities.pop(about, None):
            kind, entity = found
            answer.setdefault(kind, []).append(_without_nulls(entity))
            wanted += [text for name in _BROADER for text in _texts(entity.get(name))]
    return {name: value for name, value in answer.items() if value}
