"""What sources, schedules and alerts share: each has a name in a set, and the same four routes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from aiohttp import web
from marshmallow import Schema, ValidationError
from yarl import URL

from eck_aggregator.steps import Json, set_path
from eck_shared import clock
from eck_shared.db import checked_code, save_rows
from eck_shared.errors import BadInputError, NotFoundError
from eck_shared.http import asking, documented, read_json, reading, writing
from eck_shared.jobs import ANY, Job

Key = dict[str, str]  # provider, set_code and, if one entry is meant, name


def key_of(request: web.Request) -> Key:
    columns = {"provider": "provider", "set": "set_code", "name": "name"}
    return {columns[k]: value for k, value in request.match_info.items() if k in columns}


def set_of(job: Job) -> Key:
    return {"provider": job.provider, "set_code": job.set_code}


def shown(row: Json, *hidden: str) -> Json:
    return {
        "set" if name == "set_code" else name: (
            clock.stamp(value) if isinstance(value, datetime) else value
        )
        for name, value in row.items()
        if name not in hidden
    }


def web_address(text: str) -> None:
    """A marshmallow validator."""
    try:
        url = URL(text.strip())
        is_good = url.scheme in ("http", "https") and url.host and url.port
    except ValueError:
        is_good = False
    if not is_good or "@" in url.raw_authority:
        raise ValidationError("Give an http or https URL, with no password in it.")


async def make_set(request: web.Request) -> None:
    """Have the Set Manager make the set that the path names, if it is missing."""
    key = key_of(request)
    provider = checked_code("provider", key["provider"])
    path = set_path("/api/v1/sets", provider, checked_code("set", key["set_code"]))
    async with asking(request, "module-down", "The set could not be made.") as gateway:
        await gateway.request("PATCH", path, json={})


@dataclass(frozen=True)
class NamedConfigs:
    noun: str
    table: sa.Table
    schema: type[Schema]
    # The columns to store, given a body that the schema has loaded and the entry that it replaces.
    columns: Callable[[web.Request, Json, Json | None], Json]
    on_change: Callable[[sa.Connection, Key], None] = lambda _connection, _key: None
    takes_any_set: bool = False

    @property
    def path(self) -> str:
        return f"/api/v1/{self.noun}s/{{provider}}/{{set}}/{{name}}"

    def find(self, connection: sa.Connection, /, *conditions: Any, **equal: object) -> list[Json]:
        query = sa.select(self.table).filter_by(**equal).where(*conditions)
        rows = connection.execute(query.order_by(*self.table.primary_key))
        return [row._asdict() for row in rows]

    def get(self, connection: sa.Connection, key: Key) -> Json:
        if found := self.find(connection, **key):
            return found[0]
        message = f"{key['provider']}/{key['set_code']} has no {self.noun} {key['name']!r}."
        raise NotFoundError(f"no-such-{self.noun}", message)

    def update(self, connection: sa.Connection, /, key: Key, **values: object) -> None:
        connection.execute(self.table.update().filter_by(**key).values(values))

    def routes(self) -> list[web.RouteDef]:
        async def list_all(request: web.Request) -> web.Response:
            found = await reading(request, self.find, **key_of(request))
            return web.json_response({"items": [shown(row, "secret") for row in found]})

        async def get_one(request: web.Request) -> web.Response:
            found = await reading(request, self.get, key_of(request))
            return web.json_response(shown(found, "secret"))

        @documented(body=self.schema)
        async def put(request: web.Request) -> web.Response:
            given, key = await read_json(request, self.schema()), key_of(request)
            if not re.fullmatch(r"[a-z0-9][a-z0-9_.-]{0,79}", key["name"]):
                message = "A name has up to 80 small letters, digits, dots, hyphens, underscores."
                raise BadInputError("bad-name", message)
            if not (self.takes_any_set and key["set_code"] == ANY):
                await make_set(request)
            return await writing(request, self._put, request, given)

        async def delete(request: web.Request) -> web.Response:
            return web.json_response(await writing(request, self._delete, key_of(request)))

        list_all.__doc__ = f"The {self.noun}s of a provider, or of one set."
        get_one.__doc__ = f"One {self.noun}."
        put.__doc__ = f"Make or replace the {self.noun} of this name."
        delete.__doc__ = f"Remove the {self.noun}. No record is affected."
        of_a_set = self.path.rpartition("/")[0]
        return [
            web.get(of_a_set.rpartition("/")[0], list_all),
            web.get(of_a_set, list_all),
            web.get(self.path, get_one),
            web.put(self.path, put),
            web.delete(self.path, delete),
        ]

    def _put(self, connection: sa.Connection, request: web.Request, given: Json) -> web.Response:
        """A secret is shown this once, when it is new."""
        key = key_of(request)
        before = next(iter(self.find(connection, **key)), None)
        save_rows(connection, self.table, key | self.columns(request, given, before))
        self.on_change(connection, key)
        after = self.get(connection, key)
        hidden = ["secret"] if after.get("secret") in (None, (before or {}).get("secret")) else []
        return web.json_response(shown(after, *hidden), status=200 if before else 201)

    def _delete(self, connection: sa.Connection, key: Key) -> Json:
        entry = self.get(connection, key)
        connection.execute(self.table.delete().filter_by(**key))
        self.on_change(connection, key)
        return shown(entry, "secret")
