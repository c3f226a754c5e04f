"""A record's files, for the tasks that count or read them."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from eck_curation.record import Record
from eck_curation.task import Task
from eck_curation.tasks.support.connector_files import chunks_of, connector_files
from eck_profiles.model.defaults import MEDIA_PROPERTIES
from eck_profiles.values.media_types import guessed_mime_type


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
