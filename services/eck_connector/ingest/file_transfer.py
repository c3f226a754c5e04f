"""Brings an entity's files into the store, once every one of them has been read and verified."""

import asyncio
import re
import shutil
from collections.abc import Sequence
from contextlib import aclosing, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from eck_connector.addresses import as_uri, own_segments
from eck_connector.checksums import SHA_256, Verifier
from eck_connector.ingest import sources
from eck_connector.ingest.sources import Blocks, Package
from eck_connector.model import Entity, File, InvalidError, part_at
from eck_connector.store.content import ABANDONED_AFTER, ContentStore
from eck_connector.store.entities import get_version
from eck_profiles.intake.mets import path_in_package
from eck_profiles.values.uris import is_any_uri
from eck_shared import clock
from eck_shared.errors import ForbiddenError, NotFoundError, TooLargeError, UpstreamError
from eck_shared.jobs import Runtime, find_jobs
from eck_shared.net.outbound import AddressRefusedError, Outbound, OutboundPolicy

_ABSOLUTE = re.compile(r"[a-z][a-z0-9+.-]+:", re.IGNORECASE)


@dataclass
class FileTransfer:
    runtime: Runtime
    ingest: str  # the id of its folder and its claims
    provider: str
    origin: str
    is_managed: bool
    package: Package | None = None
    earlier: Sequence[File] = ()  # of the version before
    _staged: dict[str, Path] = field(default_factory=dict)

    async def transfer(self, entity: Entity) -> Entity:
        """The entity with its files' sizes and checksums. Call `ContentStore.release` later."""
        settings, transferred = self.runtime.settings, dict[str, File]()
        async with Outbound(OutboundPolicy.of(settings)) as web:
            for number, file in enumerate({file.id: file for _, file in entity.files}.values()):
                try:
                    transferred[file.id] = _within_bounds(await self._one(web, number, file))
                except AddressRefusedError as error:
                    raise ForbiddenError(error.code, f"The file {file.id}: {error}") from error
                except (UpstreamError, NotFoundError) as error:
                    message = f"The file {file.id} cannot be read. {error}"
                    raise InvalidError("file-unreadable", message) from error
        await asyncio.to_thread(ContentStore(self.runtime).add, self.ingest, self._staged)
        return entity.with_files(lambda file: transferred[file.id])

    async def _one(self, web: Outbound, number: int, file: File) -> File:
        settings, blocks = self.runtime.settings, None
        if self.package and self.package.has(file.uri):
            blocks = sources.blocks_of(self.package.open, file.uri)
        elif known := await asyncio.to_thread(self._known, file):
            if not known.sha256 or _adds_nothing(file, known):
                facts = ("uri", "checksum", "checksum_type", "size", "sha256")
                return replace(file, **{name: getattr(known, name) for name in facts})
            blocks = sources.blocks_of(ContentStore(self.runtime).open, known.sha256, known.size)
        elif not self.is_managed:
            if not (_ABSOLUTE.match(file.uri) and is_any_uri(as_uri(file.uri))):
                raise UpstreamError("bad-url", "Referenced content needs an absolute URI.")
            return file
        elif path := sources.local_path(file.uri):
            blocks = sources.blocks_of(sources.open_local, settings, self.provider, path)
        blocks = blocks or sources.download(web, file.uri, settings.max_upload)
        return await self._stage(number, file, blocks)

    def _known(self, file: File) -> File | None:
        """The stored file that is meant: by our own address for it, or as it was named before."""
        if (path := own_segments(self.origin, "file", file.uri)) and len(path) in (3, 4):
            number = int(path[3]) if re.fullmatch(r"[0-9]{1,9}", "".join(path[3:])) else None
            version = self.runtime.database.reading(get_version, self.provider, path[0], number)
            found = part_at(version.entity, path[1:3])
            assert isinstance(found, File)
            return found
        for known in self.earlier:
            if as_uri(known.uri) != as_uri(file.uri):
                continue
            # A URL is fetched again, as its content may have changed. An update need not resend the
            # files of a package.
            if known.sha256 and path_in_package(file.uri):
                return known
            if not (known.sha256 or self.is_managed or file.checksum):
                return known
        return None

    async def _stage(self, number: int, file: File, blocks: Blocks) -> File:
        verifier, limit = Verifier(file), self.runtime.settings.max_upload
        path = self.runtime.job_folder(self.ingest) / f"file-{number}"
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as staged:

            def take(block: bytes) -> None:
                verifier.update(block)
                staged.write(block)

            async with aclosing(blocks):
                async for block in blocks:
                    await asyncio.to_thread(take, block)
                    if verifier.size > limit:
                        raise TooLargeError("too-large", f"{file.id} has over {limit:,} bytes.")
        sha256 = verifier.sha256()
        self._staged[sha256] = path
        return replace(file, sha256=sha256, size=verifier.size)


def remove_abandoned(runtime: Runtime) -> None:
    """Delete the files of synchronous ingests whose process died."""
    long_ago = (clock.now() - ABANDONED_AFTER).timestamp()
    for folder in {path.parent for path in runtime.job_folder("").glob("*/file-*")}:
        with suppress(FileNotFoundError), runtime.database.read() as connection:
            is_old = all(path.stat().st_mtime < long_ago for path in folder.iterdir())
            if is_old and not find_jobs(connection, id=folder.name):
                shutil.rmtree(folder, ignore_errors=True)


def _adds_nothing(file: File, known: File) -> bool:
    """Whether all that is claimed of the content has been verified before."""
    verified = ((known.checksum_type, (known.checksum or "").lower()), (SHA_256, known.sha256))
    same_sum = not file.checksum or (file.checksum_type, file.checksum.lower()) in verified
    return same_sum and file.size in (None, known.size)


def _within_bounds(file: File) -> File:
    for each in file.bitstreams if file.sha256 else ():
        if max(each.first_byte or 0, each.last_byte or 0) > (file.size or 0):
            message = f"The stream {each.id} reaches past the {file.size:,} bytes of {file.id}."
            raise InvalidError("bad-stream", message)
    return file
