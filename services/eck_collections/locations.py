"""Fetches a mapping file from a link, or from the place that the operator has configured."""

import asyncio
from pathlib import Path

from eck_collections.mapping_file import MappingFile, read_mapping_file
from eck_shared.errors import TooLargeError, UnprocessableError, UpstreamError
from eck_shared.net.outbound import Outbound, OutboundPolicy
from eck_shared.settings import Settings

LARGEST = 20 << 20


def configured_place(settings: Settings, automatic: bool = False) -> str | None:
    table = settings.table("collections")
    return (automatic and table.get("auto_mapping_file")) or table.get("mapping_file")


def follows_commits(settings: Settings) -> bool:
    is_off = str(settings.table("collections").get("auto")).lower() in ("false", "no", "off", "0")
    return bool(configured_place(settings, automatic=True)) and not is_off


async def from_configuration(settings: Settings, automatic: bool = False) -> MappingFile:
    place = configured_place(settings, automatic)
    if not place:
        message = "No mapping file is configured, so give one: a file (-p) or a link (-l)."
        raise UnprocessableError("no-mapping-file", message)
    if place.startswith(("http://", "https://")):
        return await from_link(settings, place)
    return await from_file(Path(place), place)


async def from_file(path: Path, name: str) -> MappingFile:
    def read() -> MappingFile:
        try:
            if path.stat().st_size > LARGEST:
                raise TooLargeError("too-large", f"A mapping file can have {LARGEST:,} bytes.")
            return read_mapping_file(path.read_bytes(), name)
        except OSError as error:
            raise _unreadable(name, str(error.strerror)) from error

    return await asyncio.to_thread(read)


async def from_link(settings: Settings, url: str) -> MappingFile:
    try:
        async with (
            Outbound(OutboundPolicy.of(settings)) as client,
            client.request("GET", url, max_bytes=LARGEST) as answer,
        ):
            if answer.status != 200:
                raise _unreadable(url, f"the answer is HTTP {answer.status}")
            content = await answer.read()
    except UpstreamError as error:
        raise _unreadable(url, error.message) from error
    return await asyncio.to_thread(read_mapping_file, content, url)


def _unreadable(name: str, reason: str) -> UnprocessableError:
    message = f"The mapping file {name} cannot be read: {reason.rstrip('.')}."
    return UnprocessableError("no-mapping-file", message)
