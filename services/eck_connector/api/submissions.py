"""A request that writes: its body on disk, and what its parameters ask for."""

import asyncio
import logging
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass, replace

from aiohttp import web

from eck_connector.addresses import own_segments
from eck_connector.api.context import provider_of, record_at
from eck_connector.ingest.file_transfer import FileTransfer
from eck_connector.ingest.sources import LARGEST_XML, Package
from eck_connector.ingest.versions import IngestOptions
from eck_connector.markup import as_text
from eck_connector.mets.reader import MetsReader
from eck_connector.model import Entity, File, InvalidError
from eck_connector.options import STORAGES, Options
from eck_connector.store.content import ContentStore
from eck_connector.store.entities import Head
from eck_profiles.intake import mets
from eck_profiles.options import option_named
from eck_profiles.pipeline import NO_OPTIONS
from eck_shared.db import checked_code
from eck_shared.errors import BadInputError, ConflictError, EckError, NotFoundError, TooLargeError
from eck_shared.http import Params, Upload, receive
from eck_shared.http.handlers import ORIGIN_HEADER, RUNTIME

log = logging.getLogger("eck.connector")

PARAMS = ("set", "commit", "storage", "provider")
DEFAULT_PROVIDER = "default"
# aiohttp reads a missing type as application/octet-stream.
_TYPES = ("text/xml", "application/xml", "application/octet-stream")
_ZIP_TYPES = ("application/zip", "application/x-zip-compressed")


@dataclass
class Submission:
    request: web.Request
    upload: Upload
    order: IngestOptions
    package: Package | None = None

    def xml(self) -> bytes:
        if self.package:
            return self.package.read_xml(self.package.manifest)
        if self.upload.size > LARGEST_XML:
            raise TooLargeError("too-large", f"The XML is larger than {LARGEST_XML:,} bytes.")
        return self.upload.files[0].path.read_bytes()

    def entity(self, entity_id: str | None = None) -> Entity:
        """From its METS, which may leave out an id that the path gives."""
        reader = MetsReader(self.xml(), self._referred_to)
        entity = reader.entity()
        if entity_id and reader.stated_id not in (None, entity_id):
            raise InvalidError("other-id", f"The METS is about {entity.id!r}, not {entity_id!r}.")
        self.order = replace(self.order, left_out=reader.left_out)
        return replace(entity, id=entity_id or entity.id)

    def _referred_to(self, href: str) -> str | None:
        if (segments := own_segments(self.order.origin, "metadata", href)) and len(segments) > 1:
            try:
                with self.request.app[RUNTIME].database.read() as connection:
                    return record_at(connection, self.order.provider, segments)
            except NotFoundError as error:
                raise InvalidError("bad-mets", f"An mdRef leads nowhere: {error}") from error
        if self.package and self.package.has(href):
            return as_text(mets.parse(self.package.read_xml(href), href))
        return None

    async def transfer(self, entity: Entity, earlier: Sequence[File] = ()) -> Entity:
        order, runtime = self.order, self.request.app[RUNTIME]
        facts = (self.upload.id, order.provider, order.origin, order.is_managed)
        return await FileTransfer(runtime, *facts, self.package, earlier).transfer(entity)


def _order(request: web.Request, head: Head | None) -> IngestOptions:
    """An entity keeps its set, and its kind of storage unless another is asked for."""
    params = Params(request.query.items())
    storage = Options.of(request.app[RUNTIME].settings).storage
    if head:
        storage = "managed" if head.is_managed else "referenced"
    storage = params.choice("storage", storage, *(each for each in STORAGES if each != storage))
    provider = head.provider if head else provider_of(request) or DEFAULT_PROVIDER
    set_code = checked_code("set", code.strip()) if (code := params.get("set")) else None
    if head and head.set_code and set_code not in (None, head.set_code):
        raise ConflictError("other-set", f"{head.id!r} belongs to the set {head.set_code}.")
    set_code = set_code or (head.set_code if head else None)
    typed = [(name, value) for name, value in params if option_named(name)]
    NO_OPTIONS.updated(typed)
    if (typed or params.flag("commit")) and not set_code:
        raise BadInputError("set-needed", "commit and record options need the parameter set.")
    facts = (request.headers[ORIGIN_HEADER], storage == "managed", set_code, params.flag("commit"))
    return IngestOptions(checked_code("provider", provider), *facts, typed)


@asynccontextmanager
async def submitted(
    request: web.Request, head: Head | None = None, may_be_zip: bool = False
) -> AsyncIterator[Submission]:
    """On exit, deletes the files that no version or job has taken over."""
    order, kind = _order(request, head), request.content_type
    if not (kind in _TYPES or kind.endswith("+xml") or (may_be_zip and kind in _ZIP_TYPES)):
        raise InvalidError("wrong-media-type", f"Send the body as text/xml, not as {kind}.")
    async with receive(request) as upload:
        submission = Submission(request, upload, order)
        try:
            path = upload.require_files()[0].path
            if may_be_zip and upload.has_zip():
                submission.package = await asyncio.to_thread(Package, path)
            yield submission
        except BadInputError as error:
            raise InvalidError(error.code, error.message) from error
        finally:
            if submission.package:
                submission.package.close()
            if not upload.kept:
                await asyncio.to_thread(_release, ContentStore(request.app[RUNTIME]), upload.id)


def _release(store: ContentStore, ingest: str) -> None:
    try:
        store.release(ingest)
    except EckError as error:  # the claims stay, for a later ingest to clear away
        log.warning("The store was not tidied: %s", error)
