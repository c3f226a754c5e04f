"""What a repository entity adds to its description: a key that lasts, and its public files.

The note is a processing instruction inside the record, so it is stored and versioned with the
source, and works alike for every XML format.
"""

import json
import re
from dataclasses import replace
from typing import NamedTuple

from eck_profiles.batch.collection import ENTITY
from eck_profiles.formats.base import Reading
from eck_profiles.model.builder import literal, reference
from eck_profiles.model.edm import EdmRecord, Resource, Value
from eck_profiles.model.source import SourceRecord
from eck_profiles.options import RecordOptions
from eck_profiles.values.links import record_uri
from eck_profiles.values.media_types import edm_type, inferred_type

_START, _END = b"<?eck-entity ", b"?>"
_NOTE = re.compile(rb"<\?eck-entity ([^>\n]*)\?>")


class Medium(NamedTuple):
    url: str
    mime_type: str
    rights: str  # a statement's URI, or empty
    is_thumbnail: bool


class Note(NamedTuple):
    key: str
    media: list[Medium]  # the main file first


def with_note(record: bytes, note: Note) -> bytes:
    """The note goes last, so that the record's lines keep their numbers."""
    head, end_tag, tail = _NOTE.sub(b"", record).rpartition(b"</")
    return head + _START + json.dumps(note).replace(">", "\\u003e").encode() + _END + end_tag + tail


def take_note(source: SourceRecord) -> tuple[SourceRecord, Note | None]:
    """The record without its note, and the note."""
    found = _NOTE.search(source.data) if _END + b"</" in source.data[-300:] else None
    if not found:
        return source, None
    key, media = json.loads(found[1])
    note = Note(str(key), [Medium(*medium) for medium in media])
    return replace(source, data=_NOTE.sub(b"", source.data)), note


def apply_note(note: Note, reading: Reading, options: RecordOptions) -> None:
    if reading.edm is None:
        return
    stems = (record_uri(options.base_uri, key) + "/" for key in (reading.key or "", note.key))
    _rename_local_entities(reading.edm, *stems)
    reading.key = note.key
    reading.identifiers = reading.identifiers | {ENTITY: [note.key]}
    if note.media:
        _add_media(reading.edm, note.media, options)
        reading.lido = None  # its own LIDO does not name these files


def _rename_local_entities(edm: EdmRecord, old: str, new: str) -> None:
    """Agents and places without a URI are named after the record's key."""
    for resource in (edm.cho, *edm.related):
        if resource is not edm.cho and resource.about.startswith(old):
            resource.about = new + resource.about.removeprefix(old)
        for values in resource.properties.values():
            for index, value in enumerate(values):
                if value.is_reference and value.text.startswith(old):
                    values[index] = value._replace(text=new + value.text.removeprefix(old))


def _add_media(edm: EdmRecord, media: list[Medium], options: RecordOptions) -> None:
    """The entity's files lead, and no file comes to fall under another's licence."""
    links = edm.aggregation.properties
    views = [medium for medium in media if not medium.is_thumbnail] or media
    own_views = [*links.pop("edm:isShownBy", ()), *links.pop("edm:hasView", ())]
    general = links.get("edm:rights") or ([reference(options.rights)] if options.rights else [])
    if views[0].rights:
        links["edm:rights"] = [reference(views[0].rights)]
        for value in (*own_views, *links.get("edm:object", ())) if general else ():
            _web_resource(edm, value.text).properties.setdefault("edm:rights", general[:1])
        if not general:
            own_views, views = [], [medium for medium in views if medium.rights]
            media = [medium for medium in media if medium.rights]
            links.pop("edm:object", None)
    thumbnails = [medium for medium in media if medium.is_thumbnail][:1]
    for medium in (*views, *thumbnails):
        properties = _web_resource(edm, medium.url).properties
        properties["dc:format"] = [literal(medium.mime_type)]
        if statement := [reference(medium.rights)] if medium.rights else general[:1]:
            properties["edm:rights"] = statement
    urls = dict.fromkeys([*(medium.url for medium in views), *(each.text for each in own_views)])
    shown: list[Value] = [reference(url) for url in urls]
    links["edm:isShownBy"], links["edm:hasView"] = shown[:1], shown[1:]
    if thumbnails:
        links["edm:object"] = [reference(thumbnails[0].url)]
    kind = inferred_type(edm_type(views[0].mime_type), options.type)
    if kind and not edm.cho.states("edm:type"):
        edm.cho.properties["edm:type"] = [literal(kind)]


def _web_resource(edm: EdmRecord, url: str) -> Resource:
    for resource in edm.related:
        if (resource.kind, resource.about) == ("edm:WebResource", url):
            return resource
    edm.related.append(Resource("edm:WebResource", url))
    return edm.related[-1]
