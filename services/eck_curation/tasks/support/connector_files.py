"""The files that the Connector holds for a record, private ones too."""

from collections.abc import Iterator
from functools import lru_cache
from urllib.parse import quote

from eck_client import ApiError
from eck_curation.record import Json, Record
from eck_curation.task import Task
from eck_shared.errors import UpstreamError

_PIECE = 8 << 20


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
