"""What a handle names, and its records as tasks get them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from urllib.parse import quote

import sqlalchemy as sa

from eck_client import ApiError, Client
from eck_curation.record import Json
from eck_curation.runs.hidden_fields import conceal
from eck_curation.store import set_settings
from eck_curation.store.tables import staged
from eck_shared.jobs import ANY, JobRun

SITE = "all"
PRESENT = "state <> deleted"
_INCLUDE = "edm,local,amendments,source"


@dataclass(frozen=True)
class Target:
    handle: str
    provider: str  # ANY for the site
    set_code: str  # ANY for a provider
    record: str | None
    sets: list[str]  # those of its sets that exist


def target_of(handle: str, sets: Sequence[Json]) -> Target:
    """`sets` are all that the Set Manager lists."""
    handles = [f"{each['provider']}/{each['code']}" for each in sets]
    for each, own in zip(sets, handles, strict=True):
        if each["alias"] and f"{handle}/".startswith(f"{each['alias']}/"):
            if "/".join(handle.split("/")[:2]) not in handles:
                handle = own + handle.removeprefix(each["alias"])
            break
    if handle == SITE or (re.fullmatch(r"[0-9][0-9.]*/0", handle) and handle not in handles):
        return Target(SITE, ANY, ANY, None, handles)
    provider, set_code, record = (*handle.split("/", 2), "", "")[:3]
    stem = f"{provider}/{set_code}/" if set_code else f"{provider}/"
    inside = [each for each in handles if f"{each}/".startswith(stem)]
    handle = handle if record else stem.rstrip("/")
    return Target(handle, provider, set_code or ANY, record or None, inside)


def set_path(handle: str) -> str:
    return f"/api/v1/sets/{quote(handle)}"


def records_by_id(
    gateway: Client, set_handle: str, ids: list[str], include: str = ""
) -> list[Json]:
    path = f"{set_path(set_handle)}/records"
    found = gateway.request("POST", path, json={"ids": ids}, params={"include": include}).json()
    return [item for item in found["items"] if item["state"] != "deleted"]


@dataclass(frozen=True)
class Reader:
    """Reads a target's records in pages. Use it inside a step."""

    run: JobRun
    gateway: Client
    target: Target
    query: str
    limit: int

    def page(self, set_handle: str, after: int) -> tuple[list[Json], int | None]:
        """Records, and where the next page starts."""
        try:
            if key := self.target.record:
                found: Json = {"items": records_by_id(self.gateway, set_handle, [key], _INCLUDE)}
            else:
                asked = {"query": self.query, "include": _INCLUDE}
                asked |= {"after": str(after), "limit": str(self.limit)}
                path = f"{set_path(set_handle)}/records"
                found = self.gateway.request("GET", path, params=asked).json()
            settings = self.gateway.request("GET", set_path(set_handle)).json()
        except ApiError as error:
            if error.code != "no-such-set":
                raise
            return [], None  # it was deleted meanwhile
        for item in found["items"]:
            conceal(item, settings)
        self.run.runtime.database.reading(self._complete, set_handle, found["items"])
        return found["items"], found.get("next")

    def pages(self) -> Iterator[list[Json]]:
        for set_handle in self.target.sets:
            after: int | None = 0
            while after is not None:
                items, after = self.page(set_handle, after)
                if items:
                    yield items

    def _complete(self, connection: sa.Connection, set_handle: str, items: list[Json]) -> None:
        required = set_settings.in_force(connection, *set_handle.split("/")).get("required", [])
        by_id = {item["id"]: item for item in items}
        for item in items:
            item.update(set=set_handle, required=required, staged=[])
        waiting = sa.select(staged).filter_by(run_id=self.run.job.id, set_handle=set_handle)
        rows = connection.execute(waiting.where(staged.c.record.in_(by_id)))
        for row in sorted(rows, key=lambda row: row.number):
            by_id[row.record]["staged"].append(row.change)


def handle_of(item: Json) -> str:
    return f"{item['set']}/{item['id']}"
