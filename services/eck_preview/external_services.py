"""External preview services, which the operator makes available under template names."""

import asyncio
from dataclasses import dataclass

from lxml import etree
from yarl import URL

from eck_shared.errors import UpstreamError
from eck_shared.net.outbound import Outbound, OutboundPolicy
from eck_shared.settings import Settings
from eck_shared.xml.safexml import XML_DECLARATION

_SECONDS = 30
_LARGEST_PAGE = 20 << 20


@dataclass(frozen=True)
class OutsideService:
    name: str
    url: str
    policy: OutboundPolicy

    def page(self, edm: bytes) -> etree._Element | None:
        body, charset = asyncio.run(self._ask(edm))
        try:
            text = body.decode(charset or "utf-8").encode()
        except (LookupError, UnicodeError):  # the page itself must name its encoding
            return etree.fromstring(body, etree.HTMLParser())
        return etree.fromstring(text, etree.HTMLParser(encoding="utf-8"))

    async def _ask(self, edm: bytes) -> tuple[bytes, str]:
        async with (
            Outbound(self.policy) as client,
            client.request(
                "POST",
                self.url,
                headers={"Content-Type": "application/xml", "Accept": "text/html"},
                data=XML_DECLARATION + edm,
                timeout=_SECONDS,
                max_bytes=_LARGEST_PAGE,
            ) as answer,
        ):
            body = await answer.read()
        if answer.status != 200 or not body.strip():
            message = f"The preview service {self.name!r} gave no page (status {answer.status})."
            raise UpstreamError("preview-service-failed", message)
        return body, answer.headers.get("Content-Type", "").partition("charset=")[2].strip('"')


def configured(settings: Settings) -> dict[str, OutsideService]:
    """`[preview.services]` in eck.toml, or `ECK_PREVIEW_SERVICES="name=URL name=URL"`."""
    given = settings.table("preview").get("services", {})
    if isinstance(given, str):
        given = dict(pair.partition("=")[::2] for pair in given.split())
    return {name: OutsideService(name, url, _policy(url, settings)) for name, url in given.items()}


def _policy(url: str, settings: Settings) -> OutboundPolicy:
    """The operator chose the address, so it may be a private one."""
    own = () if settings.offline else (URL(url).host_port_subcomponent or "",)
    return OutboundPolicy((*settings.allow_hosts, *own), settings.offline)
