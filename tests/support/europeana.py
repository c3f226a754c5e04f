"""A stand-in for Europeana's Search API and Record API, from their published description."""

import json
import re
from hashlib import sha1

from support.loopback import Loopback

KEY = "a-good-key"
ENTITY = "http://data.europeana.eu/"
POTTERY, GHENT, BELGIUM, MAKER = (
    ENTITY + path for path in ("concept/7", "place/1", "place/2", "agent/3")
)
_TIER = "http://www.europeana.eu/schemas/epf/"


def published(europeana_id, older_model=False, **added):
    """A record to which Europeana has added a subject, a place and a year, or else `added`."""
    added = added or {
        "dcSubject": {"def": [POTTERY, "http://vocabulary.example/jugs"]},
        "dctermsSpatial": {"def": [GHENT]},
        "year": {"def": ["1902"]},
    }
    notes = [{"body": _TIER + tier} for tier in ("contentTier3", "metadataTierB")]
    sent = {
        "dcIdentifier": {"def": ["INV 1"]},
        "dcSubject": {"def": ["http://vocabulary.example/jugs"]},
    }
    return {
        "about": europeana_id,
        "proxies": [
            {"about": f"/proxy/provider{europeana_id}", "europeanaProxy": False, **sent},
            {"about": f"/proxy/europeana{europeana_id}", "europeanaProxy": True, **added},
        ],
        "agents": [{"about": MAKER, "prefLabel": {"def": ["=Potter & Sons"]}}],
        "concepts": [
            {"about": POTTERY, "prefLabel": {"de": ["Keramik"], "en": ["Pottery"]}, "note": None},
            {"about": "http://vocabulary.example/jugs", "prefLabel": {"en": ["jugs"]}},
        ],
        "places": [
            {"about": GHENT, "prefLabel": {"en": ["Ghent"]}, "isPartOf": {"def": [BELGIUM]}},
            {"about": BELGIUM, "prefLabel": {"en": ["Belgium"]}, "latitude": 50.5},
        ],
        "timespans": [{"about": "#1902", "prefLabel": {"zxx": ["1902"]}}],
        "timestamp_created": "2024-03-05T00:00:00.000Z",
        "europeanaAggregation": {} if older_model else {"dqvHasQualityAnnotation": notes},
    } | ({"qualityAnnotations": notes} if older_model else {})


def _json(status, headers=None, **content):
    return status, headers or {}, json.dumps({"success": status == 200} | content).encode()


class Europeana(Loopback):
    def __init__(self):
        super().__init__()
        self.records, self.faults = {}, []

    def publish(self, *records):
        self.records |= {each["about"]: each for each in records}

    def answer(self, request):
        key = request.query.get("wskey") or request.headers.get("X-Api-Key")
        path = request.path.removeprefix("/record/v2").removesuffix(".json")
        if key != KEY:
            return _json(401, apikey=key, error=f"API key {key} is invalid", code="401_key_invalid")
        if self.faults and (status := self.faults.pop(0)):
            return _json(status, error="Not now")
        if path == "/search":
            return self._search(request.query)
        if path == "/provider/77/datasets":
            return _json(200, apikey=key, items=[{"identifier": "122"}, {"identifier": "123"}])
        if path not in self.records:
            return _json(404, error="Invalid record identifier")
        etag = f'"{sha1(repr(self.records[path]).encode()).hexdigest()}"'
        if request.headers.get("If-None-Match") == etag:
            return 304, {}, b""
        return _json(200, {"ETag": etag}, apikey=key, object=self.records[path])

    def _search(self, query):
        dataset = re.fullmatch(r"edm_datasetName:(\w+)_\*", query["query"])
        ids = sorted(i for i in self.records if dataset and i.startswith(f"/{dataset[1]}/"))
        rows, cursor = min(int(query.get("rows", 12)), 100), query.get("cursor")
        skip = int(query.get("start", 1)) - 1
        if (cursor and "start" in query) or skip + rows > 1000:
            return _json(400, error="Invalid paging")
        if cursor and cursor != "*":
            skip = int(cursor.removeprefix("Ao+/="))
        items = [{"id": i, "title": ["Blue jug"], "year": None} for i in ids[skip : skip + rows]]
        more = {"nextCursor": f"Ao+/={skip + rows}"} if cursor and items else {}
        return _json(
            200, apikey=KEY, itemsCount=len(items), totalResults=len(ids), items=items, **more
        )
