"""Walks a repository's list, a durable step for each page."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from hashlib import blake2b

from eck_aggregator.harvest import spool
from eck_aggregator.harvest.pages import Page, moment_of, read_page
from eck_aggregator.named_configs import set_of
from eck_aggregator.remote_servers import peer
from eck_aggregator.steps import Json, fail_if_overdue
from eck_shared import clock
from eck_shared.errors import UpstreamError
from eck_shared.jobs import JobRun, async_step, update_job

_NEW_STARTS = 2
_PAGES_WITH_NOTHING_NEW = 100
_WARNINGS_KEPT = 20


@dataclass
class Listing:
    """A crash rebuilds these fields from the steps' stored results."""

    run: JobRun
    source: Json
    since: str | None  # when the last complete run began; None for the whole list
    pages: int = 0
    starts: int = 0
    received: int = 0
    announced: int | None = None
    began: str | None = None  # the first responseDate
    keeps_deletions: bool = False
    warnings: list[str] = field(default_factory=list)
    more_warnings: int = 0

    @property
    def is_short(self) -> bool:
        return self.received < (self.announced or 0)

    def warn(self, message: str) -> None:
        if len(self.warnings) < _WARNINGS_KEPT:
            self.warnings.append(message)
        else:
            self.more_warnings += 1

    def fetch_all(self) -> None:
        """Raises `UpstreamError`, with the page, if the list cannot be read to its end."""
        try:
            repository = async_step(self.run, "identify", self._identify)
        except UpstreamError as error:
            raise UpstreamError(error.code, f"Identify: {error}") from error
        self.began, self.keeps_deletions = repository["now"], repository["keeps_deletions"]
        query = {"metadataPrefix": self.source["prefix"], "set": self.source["set_spec"]}
        if self.since:
            query["from"] = _one_unit_before(self.since, repository["in_seconds"])
        try:
            while not self._fetch_pages({name: value for name, value in query.items() if value}):
                if self.starts == _NEW_STARTS:
                    message = "The repository keeps refusing its own tokens (badResumptionToken)."
                    raise UpstreamError("refused", message)
                self.warn(f"Page {self.pages}: the token was refused, so the list began again.")
                self.starts += 1
        except UpstreamError as error:
            raise UpstreamError(error.code, f"Page {self.pages}: {error}") from error

    def _fetch_pages(self, arguments: dict[str, str]) -> bool:
        """False if the repository refuses its own resumption token."""
        tokens, empty_pages = set[bytes](), 0
        self.pages = self.received = 0
        while True:
            self.pages += 1
            page = async_step(self.run, "page", partial(self._fetch, arguments))
            if page is None:
                return False
            self.received += page["new"]
            self.announced = page["announced"] or self.announced
            self.began = self.began or page["now"]
            for warning in page["warnings"]:
                self.warn(f"Page {self.pages}: {warning}")
            self.more_warnings += page["more_warnings"]
            if not page["token"]:
                return True
            digest = blake2b(page["token"].encode(), digest_size=8).digest()
            if digest in tokens:
                message = f"The token {page['token'][:80]!r} came before: the list would never end."
                raise UpstreamError("endless-list", message)
            tokens.add(digest)
            empty_pages = 0 if page["new"] else empty_pages + 1
            if empty_pages == _PAGES_WITH_NOTHING_NEW:
                message = f"The last {empty_pages} pages held no record that had not come before."
                raise UpstreamError("endless-list", message)
            arguments = {"resumptionToken": page["token"]}

    async def _ask(self, verb: str, **arguments: str) -> Page:
        async with peer(self.run.runtime.settings) as repository:
            read, params = partial(read_page, verb), {"verb": verb} | arguments
            return await repository.ask("GET", self.source["url"], read, params=params)

    async def _identify(self) -> Json:
        page = await self._ask("Identify")
        _fail_on_errors(page)
        return {
            "now": _response_date(page),
            "in_seconds": "hh" in page.text("Identify/granularity").lower(),
            "keeps_deletions": page.text("Identify/deletedRecord").lower() == "persistent",
        }

    async def _fetch(self, arguments: dict[str, str]) -> Json | None:
        fail_if_overdue(self.run)
        page, resumed = await self._ask("ListRecords", **arguments), "resumptionToken" in arguments
        if resumed and "badArgument" in page.errors:  # some want this too, against the protocol
            page = await self._ask("ListRecords", **arguments, metadataPrefix=self.source["prefix"])
        if resumed and "badResumptionToken" in page.errors:
            return None
        # After a token, noRecordsMatch is an empty last page, unless more records were announced.
        if set(page.errors) != {"noRecordsMatch"} or (resumed and self.is_short):
            _fail_on_errors(page)
        with self.run.writing() as connection:
            new = spool.add(connection, set_of(self.run.job), page.items, self.starts, self.pages)
            total = page.announced or self.announced
            update_job(connection, self.run.job.id, succeeded=self.received + new, total=total)
        return {
            "new": new,
            "token": page.token,
            "announced": page.announced,
            "now": _response_date(page),
            "warnings": page.warnings[:_WARNINGS_KEPT],
            "more_warnings": len(page.warnings[_WARNINGS_KEPT:]),
        }


def _fail_on_errors(page: Page) -> None:
    if page.errors:
        said = "; ".join(f"{code} ({text})" if text else code for code, text in page.errors.items())
        raise UpstreamError("refused", f"The repository answered {said}.")


def _response_date(page: Page) -> str | None:
    moment = moment_of(page.text("responseDate"))
    return clock.stamp(moment) if moment else None


def _one_unit_before(stamp: str, in_seconds: bool) -> str:
    moment = datetime.fromisoformat(stamp)
    if in_seconds:
        return clock.stamp(moment - timedelta(seconds=1))
    return (moment - timedelta(days=1)).date().isoformat()
