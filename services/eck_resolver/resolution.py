"""Asks the resolvers that take an identifier, until one knows where the object is."""

from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import quote, urljoin

from tenacity import retry, retry_if_exception_type, stop_after_attempt, wait_exponential

from eck_client import ApiError, AsyncClient
from eck_profiles.values import pid
from eck_profiles.values.links import web_url
from eck_resolver.identifiers import Identifier, named_in_openurl, read_identifier
from eck_resolver.registry import REDIRECT, Resolver
from eck_shared.errors import (
    BadInputError,
    EckError,
    GoneError,
    NotFoundError,
    UpstreamError,
    UpstreamTimeoutError,
)
from eck_shared.net.outbound import REDIRECTS, AddressRefusedError, Outbound

_MOST_HOPS = 5
_PRINTABLE = "".join(map(chr, range(33, 127)))


class _TransientError(UpstreamError):
    """A failure that is worth another attempt."""


@dataclass(frozen=True)
class Resolution:
    identifier: str
    scheme: str
    resolver: str
    url: str
    warning: str | None = None


@dataclass(frozen=True)
class ResolverClient:
    registry: list[Resolver]
    outbound: Outbound
    gateway: Callable[[], AsyncClient]
    timeout: float

    async def resolve(self, pasted: str) -> Resolution:
        identifier = read_identifier(pasted)
        if identifier.scheme == "openurl" and not self._resolvers_for(identifier):
            identifier = self._named_in(identifier)
        failures = []
        for resolver in self._resolvers_for(identifier):
            try:
                url = await self._through(resolver, identifier)
            except EckError as failure:
                failures.append(failure)
                continue
            if identifier.suffix.startswith("#") and "#" not in url:
                url += identifier.suffix
            scheme = identifier.scheme or next(iter(resolver.namespaces), resolver.name)
            return Resolution(identifier.name, scheme, resolver.name, url, identifier.warning)
        if failures:
            first = failures[0]
            raise type(first)(first.code, f"{first.message} {identifier.warning or ''}".strip())
        if pid.look_up(identifier.name):  # last, so that no provider can claim another's DOI
            return await self._own(identifier.name)
        raise NotFoundError("no-resolver", f"No resolver is known for {identifier.name}.")

    def _resolvers_for(self, identifier: Identifier) -> list[Resolver]:
        return [resolver for resolver in self.registry if resolver.takes(identifier)]

    def _named_in(self, openurl: Identifier) -> Identifier:
        for text in named_in_openurl(openurl):
            try:
                if self._resolvers_for(named := read_identifier(text)):
                    return named
            except BadInputError:
                continue
        message = "An OpenURL needs a library's link resolver, and none is configured."
        raise NotFoundError("no-resolver", message)

    async def _through(self, resolver: Resolver, identifier: Identifier) -> str:
        url = resolver.address_of(identifier)
        if resolver.mode == REDIRECT:
            return url
        asked = resolver
        for _ in range(1 + _MOST_HOPS):
            url = await self._ask(asked.name, url)
            following = next((each for each in self.registry if each.is_asked_by(url)), None)
            if following is None:
                return url
            asked = following
        raise _failed(resolver.name, f"is forwarded more than {_MOST_HOPS} times.")

    @retry(
        retry=retry_if_exception_type(_TransientError),
        stop=stop_after_attempt(3),
        wait=wait_exponential(0.1, exp_base=4),
        reraise=True,
    )
    async def _ask(self, name: str, url: str) -> str:
        try:
            async with self.outbound.request(
                "GET", url, timeout=self.timeout, follow_redirects=False
            ) as answer:
                status, location = answer.status, answer.headers.get("Location", "")
        except UpstreamTimeoutError as error:
            message = f"The resolver {name} did not answer within {self.timeout:g} s."
            raise UpstreamTimeoutError("resolver-timeout", message) from error
        except UpstreamError as error:
            kind = UpstreamError if isinstance(error, AddressRefusedError) else _TransientError
            raise _failed(name, f"cannot be reached. {error}", kind) from error
        if status in (404, 410):
            raise NotFoundError("not-found", f"The resolver {name} does not know this identifier.")
        if status >= 500 or status in (408, 429):
            raise _failed(name, f"answers with status {status}.", _TransientError)
        if status in REDIRECTS and (target := _target(url, location)):
            return target
        raise _failed(name, f"gave no http or https address (status {status}).")

    async def _own(self, name: str) -> Resolution:
        try:
            async with self.gateway() as gateway:
                answer = await gateway.request("GET", "/api/v1/pids", params={"id": name})
        except ApiError as error:
            if error.status == 404:
                raise NotFoundError("not-found", "No published record has this PID.") from error
            raise _failed("eck", f"cannot look the PID up. {error.message}") from error
        record = answer.json()
        if record["withdrawn"]:
            raise GoneError("withdrawn", "The record with this PID has been withdrawn.")
        if not (url := _target("", record["url"] or "")):
            raise NotFoundError("not-found", "The record with this PID has no page on the web.")
        return Resolution(name, "eck", "eck", url)


def _failed(name: str, what: str, kind: type[UpstreamError] = UpstreamError) -> UpstreamError:
    return kind("resolver-error", f"The resolver {name} {what}")


def _target(base: str, location: str) -> str | None:
    """An absolute web address, in characters that a header can hold."""
    escaped = quote(location.strip(), safe=_PRINTABLE, errors="surrogateescape")
    try:
        is_absolute = "://" in escaped[:8]
        return web_url(escaped if is_absolute else urljoin(base, escaped)) if escaped else None
    except ValueError:
        return None
