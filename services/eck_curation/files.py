"""A record's files, for the tasks that count or read them."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from eck_curation.record import Record
from eck_curation.task import Task
from eck_profiles.defaults import MEDIA_PROPERTIES
from eck_profiles.media_types import guessed_mime_type


class File(NamedTuple):
    name: str
    mime_type: str | None
    chunks: Callable[[], Iterator[bytes]]  # raises an EckError if the file cannot be had


def files_of(task: Task, record: Record) -> list[File]:
    """The media files that the record links to."""
    if not (edm := record.edm):
        return []
    links = edm.aggregation.properties
    urls = dict.fromkeys(value.text for name in MEDIA_PROPERTIES for value in links.get(name, ()))
    stated = {each.about: each.first("ebucore:hasMimeType") for each in edm.related}
    return [
        File(url, stated.get(url) or guessed_mime_type(url), partial(task.web.stream, url))
        for url in urls
    ]
