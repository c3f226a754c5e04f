"""What SWORD 1.3 and 2.0 call things, and their error documents, which the gateway sends too."""

import re
from dataclasses import dataclass
from functools import partial

from aiohttp import web
from aiohttp.typedefs import Handler

from eck_shared import clock
from eck_shared.errors import EckError
from eck_shared.http.handlers import problem, routing_error
from eck_shared.xml.safexml import XML_DECLARATION, escape

APP = "http://www.w3.org/2007/app"
ATOM = "http://www.w3.org/2005/Atom"
TERMS = "http://purl.org/net/sword/terms/"

BINARY = "http://purl.org/net/sword/package/Binary"
SIMPLE_ZIP = "http://purl.org/net/sword/package/SimpleZip"
METS = "http://purl.org/net/sword/package/METSDSpaceSIP"
METS_1 = "http://purl.org/net/sword-types/METSDSpaceSIP"


@dataclass(frozen=True)
class Dialect:
    version: str
    root: str  # of ECK's own server
    namespace: str
    packaging_header: str
    on_behalf_header: str
    packagings: tuple[str, ...]  # the best first


SWORD_1 = Dialect(
    "1.3",
    "/sword",
    "http://purl.org/net/sword/",
    "X-Packaging",
    "X-On-Behalf-Of",
    (SIMPLE_ZIP, METS_1, BINARY),
)
SWORD_2 = Dialect("2.0", "/sword2", TERMS, "Packaging", "On-Behalf-Of", (SIMPLE_ZIP, METS, BINARY))
DIALECTS = {each.version: each for each in (SWORD_1, SWORD_2)}

_PATH = re.compile(r"(?:/ECKCore2?)?/sword(2?)(?:/|$)", re.IGNORECASE)
_STATUSES = {
    "ErrorBadRequest": 400,
    "TargetOwnerUnknown": 403,
    "MethodNotAllowed": 405,
    "ErrorChecksumMismatch": 412,
    "MediationNotAllowed": 412,
    "MaxUploadSizeExceeded": 413,
    "ErrorContent": 415,
}
_BY_STATUS = {400: "ErrorBadRequest", 405: "MethodNotAllowed", 413: "MaxUploadSizeExceeded"}


class SwordError(EckError):
    """Its code is SWORD's own name for it, which also decides the status."""

    @property
    def status(self) -> int:  # type: ignore[override]
        return _STATUSES[self.code]


class NotAcceptableError(SwordError):
    status = 406


def dialect_of(request: web.Request) -> Dialect | None:
    found = _PATH.match(request.rel_url.raw_path)
    return found and (SWORD_2 if found[1] else SWORD_1)


@web.middleware
async def errors_as_documents(request: web.Request, handler: Handler) -> web.StreamResponse:
    """SWORD clients read a refusal as XML, wherever on the way it arose."""
    if (dialect := dialect_of(request)) is None:
        return await handler(request)
    try:
        return await handler(request)
    except EckError as error:
        return _refusal(dialect, error.status, error.code, error.message)
    except web.HTTPError as error:
        return routing_error(request, error, partial(_refusal, dialect))


def _refusal(dialect: Dialect, status: int, code: str, summary: str) -> web.Response:
    name = code if code in _STATUSES else _BY_STATUS.get(status)
    href = f"http://purl.org/net/sword/error/{name}" if name else f"urn:eck:error:{code}"
    # Some clients show only the title.
    document = (
        f'<sword:error xmlns:sword="{dialect.namespace}" xmlns="{ATOM}" href="{href}">'
        f"<title>{escape(summary)}</title><updated>{clock.stamp(clock.now())}</updated>"
        f"<generator>ECK</generator><summary>{escape(summary)}</summary>"
        "<sword:treatment>Nothing was changed.</sword:treatment></sword:error>\n"
    )
    headers = problem(status, code, summary).headers.copy()  # for WWW-Authenticate
    headers["Content-Type"] = "application/xml"
    return web.Response(status=status, body=XML_DECLARATION + document.encode(), headers=headers)
