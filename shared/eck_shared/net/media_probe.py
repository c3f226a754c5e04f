"""Finds out what is behind media links: whether they work, the type and the pixel size."""

import asyncio
import re
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from yarl import URL

from eck_shared.errors import UpstreamError
from eck_shared.net.media_headers import MissingBytesError, PartialFile, mime_type, pixel_size
from eck_shared.net.outbound import AddressRefusedError, Answer, Outbound, OutboundPolicy
from eck_shared.net.retries import LONGEST_PAUSE, retry_after

_FIRST_BYTES = 1 << 16
_MORE_BYTES = (1 << 18, 1 << 20, 1 << 20, 1 << 22)  # what each further request asks for
_MOST_BYTES = 1 << 25  # how far to read when a host ignores Range
_CACHED_LINKS = 100_000
_FAILURES_OF_A_DEAD_HOST = 8
_BUSY, _GONE = (429, 503), (404, 410)
_CONTENT_RANGE = re.compile(r"bytes (\d+)-\d+/(\d+)?")


@dataclass(frozen=True, slots=True)
class Probe:
    problem: str | None = None  # why the link does not work
    checked: bool = True  # False if the policy forbade asking
    mime_type: str | None = None
    width: int | None = None
    height: int | None = None

    @property
    def reachable(self) -> bool:
        return self.problem is None


@dataclass(slots=True)
class _Host:
    slots: asyncio.Semaphore
    failures: int = 0  # in a row
    last_failure: str = ""


@dataclass(slots=True)
class _Download:
    url: str
    file: PartialFile = field(default_factory=PartialFile)
    content_type: str | None = None
    ranges: bool = True


class _StatusError(Exception):
    def __init__(self, answer: Answer) -> None:
        self.status = answer.status
        self.pause = retry_after(answer.headers, 1)


class MediaProber:
    """One per run. It asks with GET for a range, as many hosts refuse or misanswer HEAD."""

    def __init__(
        self, client: Outbound, *, at_once: int = 32, per_host: int = 4, timeout: float = 30
    ) -> None:
        self._client = client
        self._timeout = timeout
        self._slots = asyncio.Semaphore(at_once)
        self._hosts: dict[str, _Host] = defaultdict(lambda: _Host(asyncio.Semaphore(per_host)))
        self._known: OrderedDict[str, Probe] = OrderedDict()
        self._under_way: dict[str, asyncio.Task[Probe]] = {}

    async def probe_all(self, urls: Iterable[str]) -> dict[str, Probe]:
        distinct = list(dict.fromkeys(urls))
        return dict(zip(distinct, await asyncio.gather(*map(self.probe, distinct)), strict=True))

    async def probe(self, url: str) -> Probe:
        """Whatever goes wrong is told in the result."""
        if url in self._known:
            self._known.move_to_end(url)
            return self._known[url]
        if url not in self._under_way:
            self._under_way[url] = asyncio.create_task(self._probe_when_free(url))
            self._under_way[url].add_done_callback(lambda _: self._under_way.pop(url))
        self._known[url] = probe = await self._under_way[url]
        if len(self._known) > _CACHED_LINKS:
            self._known.popitem(last=False)
        return probe

    async def _probe_when_free(self, url: str) -> Probe:
        host = self._hosts[_host_of(url)]
        async with host.slots, self._slots:
            if host.failures >= _FAILURES_OF_A_DEAD_HOST:
                return Probe(f"Not tried, since the host keeps failing: {host.last_failure}")
            try:
                probe = await self._examine(_Download(url))
            except AddressRefusedError as error:
                return Probe(error.message, checked=False)
            except _StatusError as error:
                probe = Probe(f"The server answered with HTTP status {error.status}.")
            except UpstreamError as error:
                if error.code in ("timeout", "unreachable"):
                    host.failures, host.last_failure = host.failures + 1, error.message
                return Probe(error.message)
            host.failures = 0
            return probe

    async def _examine(self, download: _Download) -> Probe:
        await self._start(download)
        head = download.file.pieces[0]
        if not head:
            return Probe("The file is empty.")
        found = mime_type(head, download.content_type)
        size = None
        if found.startswith("image/"):
            with suppress(UpstreamError, _StatusError):  # the link works all the same
                size = await self._measure(download)
        width, height = size or (None, None)
        return Probe(mime_type=found, width=width, height=height)

    async def _start(self, download: _Download) -> None:
        try:
            return await self._fetch(download, 0, _FIRST_BYTES)
        except _StatusError as error:
            if error.status in _GONE or error.pause > LONGEST_PAUSE:
                raise
            if error.status in _BUSY:
                await asyncio.sleep(error.pause)
            else:
                download.ranges = False  # hosts refuse Range with all sorts of statuses
        return await self._fetch(download, 0, _FIRST_BYTES)

    async def _measure(self, download: _Download) -> tuple[int, int] | None:
        """A TIFF may say its size at its end, a JPEG after a long colour profile."""
        for length in (*_MORE_BYTES, 0):
            try:
                return pixel_size(download.file)
            except MissingBytesError as missing:
                if not length or (not download.ranges and missing.offset + length > _MOST_BYTES):
                    break
                await self._fetch(download, missing.offset, length)
        return None

    async def _fetch(self, download: _Download, start: int, length: int) -> None:
        headers = {"Accept-Encoding": "identity"}
        if download.ranges:
            headers["Range"] = f"bytes={start}-{start + length - 1}"
        async with self._client.request(
            "GET", download.url, headers=headers, timeout=self._timeout, max_bytes=2 * _MOST_BYTES
        ) as answer:
            if not 200 <= answer.status < 300:
                raise _StatusError(answer)
            download.url, download.content_type = answer.url, answer.headers.get("Content-Type")
            part = _CONTENT_RANGE.match(answer.headers.get("Content-Range", ""))
            download.ranges = answer.status == 206
            if download.ranges and part and part[2]:
                download.file.size = int(part[2])
            piece, ended = await _read(answer, 0 if download.ranges else start, length)
            download.file.pieces[start] = piece
            if ended and download.file.size is None:
                download.file.size = start + len(piece)


async def _read(answer: Answer, skip: int, length: int) -> tuple[bytes, bool]:
    """Some bytes of the body, and whether it ended before there were enough."""
    piece = bytearray()
    async for chunk in answer.chunks():
        piece += chunk[skip:]
        skip = max(skip - len(chunk), 0)
        if len(piece) >= length:
            return bytes(piece), False
    return bytes(piece), True


def _host_of(url: str) -> str:
    try:
        return URL(url.strip()).host_port_subcomponent or ""
    except ValueError:
        return ""


@contextmanager
def blocking_prober(
    policy: OutboundPolicy,
) -> Iterator[Callable[[Iterable[str]], dict[str, Probe]]]:
    """Gives `probe_all`, which remembers its answers until the block ends."""

    async def open_client() -> Outbound:
        return Outbound(policy)

    with asyncio.Runner() as loop:
        client = loop.run(open_client())
        prober = MediaProber(client)
        try:
            yield lambda urls: loop.run(prober.probe_all(urls))
        finally:
            loop.run(client.close())
