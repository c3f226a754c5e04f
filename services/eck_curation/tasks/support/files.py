"""A record's files: those that the Connector holds, private ones too, and linked ones."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple
from urllib.parse import quote

from eck_client import ApiError
from eck_curation.record import Json, Record
from eck_curation.task import Task
from eck_profiles.model.defaults import MEDIA_PROPERTIES
from eck_profiles.values.media_types import guessed_mime_type
from eck_shared.errors import UpstreamError

_PIECE = 8 << 20


class File(NamedTuple):
    name: str
    mime_type: str | None
    chunks: Callable[[], Iterator[bytes]]  # raises an EckError if the file cannot be had


def files_of(task: Task, record: Record) -> list[File]:
    """The files of its entity in the Connector, and any other media that it links to."""
    held = connector_files(task, record)
    own = [
        File(
            name,
            each["mime_type"] or guessed_mime_type(name),
            partial(chunks_of, task, record, each),
        )
        for each in held
        if each["current"] and (name := each["name"] or each["id"])
    ]
    urls = {each.get("url") for each in held}
    paths = [each["public_path"] for each in held if "public_path" in each]
    others = (file for file in _linked_files(task, record) if file.name not in urls)
    return own + [file for file in others if not any(path in file.name for path in paths)]


def _linked_files(task: Task, record: Record) -> list[File]:
    if not (edm := record.edm):
        return []
    links = edm.aggregation.properties
    urls = dict.fromkeys(value.text for name in MEDIA_PROPERTIES for value in links.get(name, ()))
    stated = {each.about: each.first("ebucore:hasMimeType") for each in edm.related}
    return [
        File(url, stated.get(url) or guessed_mime_type(url), partial(task.web.stream, url))
        for url in urls
    ]


def connector_files(task: Task, record: Record) -> list[Json]:
    """A managed file has a `path` at the gateway, and a referenced one a `url`."""
    root = f"/api/v1/files/{quote(record.set)}"
    try:
        if not _has_entities(task, root):
            return []
        answer = task.gateway.request("GET", f"{root}/{quote(record.id, safe='')}")
    except ApiError as error:
        raise UpstreamError(error.code, error.message) from error
    items: list[Json] = answer.json()["items"]
    return items


@lru_cache(maxsize=1000)
def _has_entities(task: Task, root: str) -> bool:
    """Most sets have none, and need no question for each record."""
    return bool(task.gateway.request("GET", root).json()["entities"])


def chunks_of(task: Task, record: Record, file: Json) -> Iterator[bytes]:
    if "url" in file:
        yield from task.web.stream(file["url"])
        return
    owner = {"provider": record.set.partition("/")[0]}
    for start in range(0, file["size"] or 1, _PIECE):  # an empty file can go missing too
        piece = {"Range": f"bytes={start}-{start + _PIECE - 1}"} if file["size"] else {}
        try:
            yield task.gateway.request("GET", file["path"], params=owner, headers=piece).body
        except ApiError as error:
            raise UpstreamError(error.code, error.message) from error
