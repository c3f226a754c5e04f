"""An entity's description: as a record for a set, and as fields to search."""

import tempfile
from itertools import islice
from pathlib import Path

from eck_connector.addresses import as_uri, public_path, public_token
from eck_connector.markup import local_name, root_of
from eck_connector.mets.rights import permission
from eck_connector.model import DESCRIPTIVE, Entity, InvalidError
from eck_profiles.intake import split_file
from eck_profiles.model import Options, SourceRecord
from eck_profiles.model.attachment import Attachment, Medium
from eck_profiles.model.flat_fields import FIELDS, texts_of
from eck_profiles.options import RecordOptions
from eck_profiles.pipeline import NO_OPTIONS, process
from eck_profiles.values.links import web_url
from eck_profiles.values.media_types import edm_type, guessed_mime_type

OTHER_TEXT = "text"  # the field for words that only a search without an index finds

_FORMATS = ("dc", "marc", "lido", "edm")
_FIELD_NAMES = {name.lower() for name in FIELDS.values()}
_FOR_BROWSERS = ("image/jpeg", "image/png", "image/gif", "image/webp")


def source_of(description: str) -> SourceRecord | None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "description.xml")
        path.write_bytes(description.encode())
        found = list(islice(split_file(path, path.name, NO_OPTIONS), 2))
    return found[0] if len(found) == 1 and found[0].format in _FORMATS else None


def source_for_set(entity: Entity) -> SourceRecord:
    """The first of its descriptions that a set can read."""
    for description in filter(None, (entity.records.get(DESCRIPTIVE), *entity.more_descriptions)):
        if source := source_of(description):
            return source
    message = (
        f"To be in a set, {entity.id!r} needs one DC, MARCXML, LIDO or EDM record in a dmdSec."
    )
    raise InvalidError("no-description", message)


def attachment_of(provider: str, entity: Entity, origin: str) -> Attachment:
    """The public files of a kind that Europeana can show. A master TIFF gives way to a JPEG."""
    media: dict[str, Medium] = {}
    for representation in entity.representations:
        allowed = permission(representation)
        is_thumbnail = "thumb" in (representation.title or "").lower()
        for file in representation.files if allowed.is_public else ():
            stated = (file.mime_type or "").partition(";")[0].strip().lower()
            mime_type = stated if edm_type(stated) else guessed_mime_type(file.name)
            url = web_url(as_uri(file.uri))
            if file.sha256:
                url = origin + public_path(public_token(provider, entity.id, file.sha256), file)
            if url and mime_type and edm_type(mime_type):
                media.setdefault(url, Medium(url, mime_type, allowed.statement, is_thumbnail))

    def is_unwieldy(medium: Medium) -> bool:
        return medium.mime_type.startswith("image/") and medium.mime_type not in _FOR_BROWSERS

    return Attachment(entity.id, sorted(media.values(), key=is_unwieldy))


def fields_in(description: str | None, options: Options) -> dict[str, list[str]]:
    """By index name. Dublin Core is taken as it stands, and other formats by way of EDM."""
    fields: dict[str, list[str]] = {}
    if not description:
        return fields
    root, released = root_of(description), RecordOptions(publish=options.publish)
    source = None if local_name(root) == "dublin-core" else source_of(description)
    if source and source.format != "dc" and (edm := process(source, released).edm):
        return {name.lower(): texts for name, texts in texts_of(edm).items()}
    for node in root.iter("*"):
        if text := (node.text or "").strip():
            names = (f"{schema}.{local_name(node).lower()}" for schema in ("dc", "dcterms"))
            field = next((name for name in names if name in _FIELD_NAMES), OTHER_TEXT)
            fields.setdefault(field, []).append(text)
    return fields
