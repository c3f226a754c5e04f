"""`basiclinks` and `checklinks`: what a person with a browser would find."""

import asyncio
import socket
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import aiohttp
from yarl import URL

from eck_curation import Record, Status, Task
from eck_curation.http_client import BUSY
from eck_curation.record import Json
from eck_curation.tasks.support.link_finder import links_in
from eck_profiles.values.links import looks_like_url
from eck_shared.errors import UpstreamError
from eck_shared.net.outbound import REDIRECTS, USER_AGENT, Answer
from eck_shared.net.retries import retry_while_busy

OK, FAILED, UNCHECKED = "OK", "FAILED", "COULD NOT CHECK"

_BROWSER = {
    "User-Agent": f"Mozilla/5.0 (compatible; {USER_AGENT})",
    "Accept": "text/html,application/xhtml+xml,*/*;q=0.8",
    "Accept-Language": "*",
}
_MOST_REDIRECTS = 20
_MAY_ONLY_BAR_ROBOTS = (401, 403, 405, 406, 407, 408, 418, 425, 429, 451)
_LINKS_REMEMBERED = 50_000
_LINKS_AT_ONCE = 200
_TIMEOUTS_TO_GIVE_UP = 12  # in a row, on one host
_LINK_FIELDS = ("edm.isShownAt", "edm.isShownBy", "edm.object", "edm.hasView")
# The verdict checks these against the list of statements.
_RIGHTS_STATEMENTS = "http://creativecommons.org/, http://rightsstatements.org/vocab/"


class Found(NamedTuple):
    answer: str  # a status code, or what happened instead
    verdict: str


class AllLinks(Task):
    def start(self) -> None:
        self._seconds = self.properties.number("timeout", 20)
        self._ignored = tuple(self.properties.names("ignore", _RIGHTS_STATEMENTS))
        per_host = max(self.properties.integer("per_host", 6), 1)
        self._host_slots = defaultdict[str, asyncio.Semaphore](lambda: asyncio.Semaphore(per_host))
        self._sockets = asyncio.Semaphore(_LINKS_AT_ONCE)
        self._timeouts = defaultdict[str, int](int)
        self._checking = lru_cache(_LINKS_REMEMBERED)(lambda url: self.web.begin(self._check(url)))

    def covers(self, field: str) -> bool:
        return True

    def look_ahead(self, records: Sequence[Record]) -> None:
        for record in records:
            for link in self._links(record):
                self._checking(link)

    def perform(self, record: Record) -> Status:
        checks = {link: self._checking(link) for link in self._links(record)}
        found = {link: check.result() for link, check in checks.items()}
        lines = [f" - {link} = {each.answer} - {each.verdict}" for link, each in found.items()]
        verdicts = {each.verdict for each in found.values()}
        ranked = ((FAILED, Status.FAIL), (UNCHECKED, Status.ERROR), (OK, Status.SUCCESS))
        status = next((status for verdict, status in ranked if verdict in verdicts), Status.SKIP)
        return self.conclude(status, "\n".join([f"Item: {record.handle}", *lines]))

    def _links(self, record: Record) -> list[str]:
        values = (v for name, each in record.fields.items() if self.covers(name) for v in each)
        links = dict.fromkeys(link for value in values for link in _links_of(value))
        return [link for link in links if not link.startswith(self._ignored)]

    async def _check(self, link: str) -> Found:
        try:
            host = str(URL(link).host_port_subcomponent)
            async with self._host_slots[host], self._sockets:
                if self._timeouts[host] >= _TIMEOUTS_TO_GIVE_UP:
                    return Found(f"{host} has stopped answering", UNCHECKED)
                try:
                    found = await self._visit(link)
                except UpstreamError as error:
                    self._timeouts[host] += error.code == "timeout"
                    verdict = FAILED if _is_gone(error) else UNCHECKED
                    return Found(error.message.rstrip("."), verdict)
                self._timeouts[host] = 0
                return found
        except ValueError:
            return Found("This is no valid address", FAILED)

    async def _visit(self, url: str) -> Found:
        """With GET, as many servers mishandle HEAD, and with the cookies that redirects set."""
        cookies = aiohttp.CookieJar(unsafe=True)
        for _ in range(_MOST_REDIRECTS):
            answer = await retry_while_busy(partial(self._get, url, cookies), BUSY, attempts=2)
            status, said, here = answer.status, answer.headers, URL(answer.url, encoded=True)
            if status in REDIRECTS and "Location" in said:
                cookies.update_cookies_from_headers(said.getall("Set-Cookie", []), here)
                url = str(here.join(URL(said["Location"], encoded=True)))
            elif 200 <= status < 300:
                return Found(str(status), OK)
            else:
                is_gone = 400 <= status < 500 and status not in _MAY_ONLY_BAR_ROBOTS
                return Found(str(status), FAILED if is_gone else UNCHECKED)
        return Found("It redirects without end", FAILED)

    async def _get(self, url: str, cookies: aiohttp.CookieJar) -> Answer:
        own = "; ".join(f"{k}={c.coded_value}" for k, c in cookies.filter_cookies(URL(url)).items())
        headers = _BROWSER | ({"Cookie": own} if own else {})
        async with self.web.outbound.request(
            "GET", url, headers=headers, timeout=self._seconds, follow_redirects=False
        ) as answer:
            return answer


class BasicLinks(AllLinks):
    def covers(self, field: str) -> bool:
        return field in _LINK_FIELDS or field.lower().endswith("uri")


def _links_of(value: Json) -> Iterator[str]:
    if not value.get("is_reference"):
        yield from links_in(value["value"])
    elif looks_like_url(value["value"]):
        yield value["value"]


def _is_gone(error: UpstreamError) -> bool:
    """A name that DNS denies is gone. One that DNS cannot look up just now is not."""
    reason = getattr(error.__cause__, "os_error", None)
    is_denied = isinstance(reason, socket.gaierror) and reason.errno == socket.EAI_NONAME
    return is_denied or error.code == "bad-url"
