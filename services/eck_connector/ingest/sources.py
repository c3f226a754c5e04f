"""Where an ingest reads a file: the package that came with it, a listed folder, or the web."""

import asyncio
import os
import zipfile
from collections.abc import AsyncGenerator, Callable
from pathlib import Path
from typing import IO
from urllib.parse import unquote

from eck_connector.model import InvalidError
from eck_connector.options import Options
from eck_connector.store.content import BLOCK
from eck_profiles.formats.files import zips
from eck_profiles.intake import Limits, mets
from eck_profiles.intake.mets_packages import MANIFEST
from eck_profiles.values.links import looks_like_url
from eck_shared.errors import ForbiddenError, UpstreamError, UpstreamTimeoutError
from eck_shared.net.outbound import Outbound
from eck_shared.settings import Settings

Blocks = AsyncGenerator[bytes, None]

LARGEST_XML = 32 << 20
_SILENT_SECONDS = 120
_MAX_SECONDS = 24 * 3600


class Package:
    """A zip with `mets.xml` at its root, or in its only folder."""

    def __init__(self, path: Path) -> None:
        try:
            self._zip = zips.Archive(path)
        except (*zips.DAMAGE, ValueError, OSError) as error:
            raise InvalidError("bad-package", f"The zip is damaged: {error}.") from error
        self._members = {zips.name_of(member): member for member in self._zip.infolist()}
        unpacked = sum(member.file_size for member in self._members.values())
        if excess := zips.past_limit(unpacked, path.stat().st_size, 0, Limits()):
            raise InvalidError("bad-package", excess)
        manifests = [name for name in self._members if name.lower().split("/", 1)[-1] == MANIFEST]
        at_root = [name for name in manifests if "/" not in name]
        if len(at_root or manifests) != 1:
            raise InvalidError("bad-package", f"A package needs one {MANIFEST} at its root.")
        folder, slash, self.manifest = (at_root or manifests)[0].rpartition("/")
        self._prefix = folder + slash

    def close(self) -> None:
        self._zip.close()

    def _member(self, href: str) -> zipfile.ZipInfo | None:
        path = mets.path_in_package(href)
        names = (path, href) if path else ()  # a per cent sign may be part of the name
        return next(filter(None, (self._members.get(self._prefix + n) for n in names)), None)

    def has(self, href: str) -> bool:
        return self._member(href) is not None

    def open(self, href: str) -> IO[bytes]:
        member = self._member(href)
        if member is None or zips.obstacle(member):
            message = f"{href} is missing from the zip, encrypted, or packed in an unusual way."
            raise InvalidError("bad-package", message)
        return self._zip.open(member)

    def read_xml(self, href: str) -> bytes:
        try:
            with self.open(href) as stream:
                data = stream.read(LARGEST_XML + 1)
        except zips.DAMAGE as error:
            raise InvalidError("bad-package", f"{href} is damaged in the zip.") from error
        if len(data) > LARGEST_XML:
            raise InvalidError("bad-package", f"{href} is larger than {LARGEST_XML:,} bytes.")
        return data


async def blocks_of(open_stream: Callable[..., IO[bytes]], *args: object) -> Blocks:
    try:
        with await asyncio.to_thread(open_stream, *args) as stream:
            while block := await asyncio.to_thread(stream.read, BLOCK):
                yield block
    except (*zips.DAMAGE, OSError) as error:
        raise UpstreamError("unreadable", "It is damaged, or may not be read.") from error


def local_path(uri: str) -> Path | None:
    if uri.lower().startswith("file:"):
        rest = uri[len("file:") :].removeprefix("//localhost").removeprefix("//")
        uri = unquote(rest)
    return Path(uri) if uri.startswith("/") and "\0" not in uri else None


def open_local(settings: Settings, provider: str, path: Path) -> IO[bytes]:
    """The refusal is the same whether or not the file exists. Links count as where they lead."""
    real, options = Path(os.path.realpath(path)), Options.of(settings)
    own = (settings.data.resolve(), Path(options.store).resolve())  # other providers' data
    is_listed = any(map(real.is_relative_to, options.folders_of(provider)))
    if not is_listed or any(map(real.is_relative_to, own)):
        message = f"{path} lies below none of the folders that connector.folders lists."
        raise ForbiddenError("folder-not-listed", message)
    if not real.is_file():
        raise UpstreamError("unreadable", f"There is no file {path}.")
    return real.open("rb")


async def download(web: Outbound, url: str, max_bytes: int) -> Blocks:
    if not looks_like_url(url):
        message = "It needs an http, https or file URL, or has to come in the package."
        raise UpstreamError("bad-url", message)
    headers = {"Accept-Encoding": "identity"}
    request = web.request("GET", url, headers=headers, timeout=_MAX_SECONDS, max_bytes=max_bytes)
    try:
        async with asyncio.timeout(_SILENT_SECONDS) as timeout, request as answer:
            if answer.status != 200:
                raise UpstreamError("unreadable", f"Its server answers {answer.status}.")
            async for chunk in answer.chunks():
                timeout.reschedule(None)
                yield chunk
                timeout.reschedule(asyncio.get_running_loop().time() + _SILENT_SECONDS)
    except TimeoutError as error:
        raise UpstreamTimeoutError("timeout", "Its server has fallen silent.") from error
