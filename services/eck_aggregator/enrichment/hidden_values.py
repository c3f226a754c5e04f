"""Withholds the enrichments that would reveal a value that the museum has since hidden.

Hide a place name, and Europeana's link to that place still gives it away. Europeana does not say
which value an enrichment came from, so its `grounds` are all values of the fields that it may stem
from. If the record hides anything there, it must still show every one of them.
"""

from collections.abc import AsyncIterator, Awaitable, Callable, Iterable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Self

from aiohttp import web

from eck_aggregator.enrichment.additions import sources_of, tagged
from eck_aggregator.named_configs import Key
from eck_aggregator.steps import Json, set_path
from eck_client import ApiError
from eck_profiles.formats.screen import FIELD_WITHHELD
from eck_profiles.model.amendments import HIDE, REPLACE
from eck_shared.errors import UpstreamError
from eck_shared.http import RUNTIME

_RECORDS_AT_ONCE = 500


def _plain(text: str) -> str:
    """Europeana tidies the spaces and punctuation of what it is sent."""
    return "".join(filter(str.isalnum, text.casefold()))


@dataclass(frozen=True)
class HiddenValues:
    """What one record's working version hides."""

    fields: Json
    retractions: list[Json]  # the amendments in force that take something away
    is_screened: bool  # the set has `--hide`, or a field is withheld. It may be any field

    @classmethod
    def of(cls, record: Json, set_hides: bool) -> Self:
        retractions = [
            each
            for each in record.get("amendments", ())
            if each["action"] in (HIDE, REPLACE) and "undone" not in each
        ]
        is_screened = set_hides or FIELD_WITHHELD.with_level in record.get("causes", ())
        return cls(record.get("fields", {}), retractions, is_screened)

    def allows(self, names: tuple[str, ...], sent: Iterable[str]) -> bool:
        """Whether Europeana's values of these fields give away nothing that is hidden."""
        if not (self.is_screened or any(each["field"] in names for each in self.retractions)):
            return True
        shown = {
            _plain(text)
            for name in names
            for value in self.fields.get(name, ())
            for text in (value["value"], *value.get("labels", ()))
        }
        return all(_plain(text) in shown for text in sent)

    def serves(self, enrichment: Json) -> bool:
        field, value = enrichment["field"], enrichment["value"]
        labels = [text for _, text in tagged((enrichment["entity"] or {}).get("prefLabel"))]
        for each in self.retractions:
            is_named = each.get("old") in (value, *labels)
            is_all = each["action"] == HIDE and not each.keys() & {"old", "about"}
            if each.get("about") == value or (each["field"] == field and (is_named or is_all)):
                return False
        return self.allows(sources_of(field), enrichment["grounds"])


Lookup = Callable[[Iterable[str]], Awaitable[dict[str, HiddenValues]]]


@asynccontextmanager
async def hidden_values_lookup(request: web.Request, own: Key) -> AsyncIterator[Lookup]:
    """Yields a function that looks up, by record keys, what each record hides now."""
    path = set_path("/api/v1/sets", **own)
    async with request.app[RUNTIME].async_gateway() as gateway:

        async def call(method: str, below: str = "", body: Json | None = None) -> Json:
            try:
                answer: Json = (await gateway.request(method, path + below, json=body)).json()
            except ApiError as error:
                if error.status == 404:
                    return {}
                message = f"The Set Manager cannot say now which fields are hidden. {error}"
                raise UpstreamError("module-down", message) from error
            return answer

        set_hides = "hide" in (await call("GET")).get("options", ())

        async def ask(keys: Iterable[str]) -> dict[str, HiddenValues]:
            wanted, found = sorted(set(keys)), dict[str, Json]()
            for start in range(0, len(wanted), _RECORDS_AT_ONCE):
                ids = {"ids": wanted[start : start + _RECORDS_AT_ONCE]}
                page = await call("POST", "/records?include=fields,amendments", ids)
                found |= {record["id"]: record for record in page.get("items", ())}
            return {key: HiddenValues.of(found.get(key, {}), set_hides) for key in wanted}

        yield ask


async def screened(ask: Lookup, enrichments: list[Json]) -> list[Json]:
    """A withheld enrichment keeps only what is needed to count it and decide on it."""
    hidden_in = await ask(each["record"] for each in enrichments)
    return [
        {name: value for name, value in each.items() if name != "grounds"}
        if hidden_in[each["record"]].serves(each)
        else {name: each[name] for name in ("id", "record", "field", "state")} | {"withheld": True}
        for each in enrichments
    ]
