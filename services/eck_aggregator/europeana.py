"""Europeana's Search API and Record API."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from urllib.parse import quote

from eck_aggregator.remote_servers import Peer, Reply, RetryPolicy, peer, refusal
from eck_aggregator.steps import Json
from eck_shared.errors import BadInputError, UpstreamError, excerpt
from eck_shared.settings import Settings

MOST_ROWS = 100  # more are silently cut
_REQUESTS_AT_ONCE = 4


def address_and_key(settings: Settings, key: str | None) -> tuple[str, str]:
    given = settings.table("europeana")
    if not given.get("url"):
        raise BadInputError(
            "not-configured",
            "Europeana is switched off. Its operator switches it on for this ECK with "
            "ECK_EUROPEANA_URL=https://api.europeana.eu/record/v2.",
        )
    key = str(key or given.get("key") or "").strip()
    if not (key and key.isascii() and key.isprintable()):
        message = "Europeana needs an API key. Give your own, or have ECK_EUROPEANA_KEY set."
        raise BadInputError("no-api-key", message)
    return str(given["url"]).rstrip("/"), key


def dataset_query(dataset: str) -> str:
    return f"edm_datasetName:{dataset}_*"


def provider_query(name: str) -> str:
    escaped = name.replace("\\", "\\\\").replace('"', '\\"')
    return f'DATA_PROVIDER:"{escaped}"'


def objects(value: object) -> list[Json]:
    """The objects of a list that may be absent."""
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


@dataclass(frozen=True)
class Answer:
    status: int
    content: Json
    etag: str | None


@dataclass(frozen=True)
class Europeana:
    peer: Peer
    url: str
    key: str = field(repr=False)
    _slots: asyncio.Semaphore = field(default_factory=lambda: asyncio.Semaphore(_REQUESTS_AT_ONCE))

    async def get(self, path: str, etag: str | None = None, **params: str) -> Answer:
        """404 and 304 are answers. The key goes in a header, so it stands in no URL."""
        headers = {"X-Api-Key": self.key} | ({"If-None-Match": etag} if etag else {})
        url = f"{self.url}/{quote(path.strip('/'))}.json"
        async with self._slots:
            return await self.peer.ask("GET", url, self._read, params=params, headers=headers)

    async def search(self, query: str, rows: int = MOST_ROWS, **params: str) -> Json:
        answer = await self.get("search", query=query, rows=str(rows), **params)
        if not isinstance(answer.content.get("totalResults"), int):  # not an empty result
            raise UpstreamError("refused", f"{self.url} does not answer as Europeana's Search API.")
        items = objects(answer.content.get("items"))
        return answer.content | {"items": [i for i in items if isinstance(i.get("id"), str)]}

    async def record(self, europeana_id: str, etag: str | None = None) -> Answer:
        if {".", ".."} & set(europeana_id.split("/")):
            return Answer(404, {}, None)
        answer = await self.get(europeana_id, etag)
        record = answer.content.get("object")
        if answer.status == 200 and not (record and isinstance(record, dict)):
            raise UpstreamError("refused", f"Europeana's answer for {europeana_id} has no record.")
        if record and not isinstance(record.get("about"), str):
            record["about"] = europeana_id
        return Answer(answer.status, record or {}, answer.etag)

    def _read(self, reply: Reply) -> Answer:
        if reply.status in (304, 404):
            return Answer(reply.status, {}, None)
        body = reply.body.replace(self.key.encode(), b"***") if reply.status != 200 else reply.body
        try:
            content = json.loads(body.replace(b"\\u0000", b"\\ufffd"))
        except (ValueError, RecursionError):
            content = None
        if not isinstance(content, dict):
            shown = Reply(reply.status, {}, reply.body.replace(self.key.encode(), b"***"))
            if reply.status == 200:
                raise UpstreamError("bad-answer", f"Europeana's answer is not JSON: {shown}.")
            raise refusal(shown, "Europeana")
        content.pop("apikey", None)
        if reply.status == 200 and content.get("success") is not False:
            return Answer(200, content, reply.headers.get("ETag"))
        said = excerpt(" ".join(str(content[k]) for k in ("error", "message") if content.get(k)))
        if reply.status == 401:
            raise UpstreamError("key-refused", f"Europeana refuses the API key: {said}")
        raise refusal(reply, "Europeana", f"HTTP {reply.status}, {said!r}")


@asynccontextmanager
async def europeana(
    settings: Settings, key: str | None, policy: RetryPolicy | None = None
) -> AsyncIterator[Europeana]:
    url, key = address_and_key(settings, key)
    async with peer(settings, policy) as api:
        yield Europeana(api, url, key)
