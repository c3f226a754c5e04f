"""Where a request really comes from: its address, the name it used, and whose page sent it."""

from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from aiohttp import web

from eck_shared.settings import Settings

Address = IPv4Address | IPv6Address

_FORWARDING = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP", "Via")


def _address(text: str | None) -> Address | None:
    try:
        address = ip_address((text or "").strip())
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def _host_name(authority: str) -> str:
    try:
        return urlsplit(f"//{authority}").hostname or ""
    except ValueError:
        return ""


def is_loopback(host: str | None) -> bool:
    address = _address(host)
    return host == "localhost" or (address is not None and address.is_loopback)


def is_forwarded(request: web.Request) -> bool:
    return any(name in request.headers for name in _FORWARDING)


def is_local(request: web.Request) -> bool:
    """A foreign `Host` on a loopback socket means a proxy, or DNS rebinding."""
    return (
        is_loopback(request.remote)
        and is_loopback(_host_name(request.headers.get("Host", "localhost")))
        and not is_forwarded(request)
    )


def _is_listed_proxy(address: Address | None, settings: Settings) -> bool:
    networks = map(ip_network, settings.trusted_proxies)
    return address is not None and any(address in network for network in networks)


def client_address(request: web.Request, settings: Settings) -> Address | None:
    """None if it cannot be known, as behind a proxy that is not listed."""
    address = _address(request.remote)
    if not _is_listed_proxy(address, settings):
        return None if is_forwarded(request) else address
    # Each proxy appends the address that it saw, so only the right-hand end can be believed.
    for hop in reversed(",".join(request.headers.getall("X-Forwarded-For", [])).split(",")):
        address = _address(hop)
        if not _is_listed_proxy(address, settings):
            break
    return address


def own_origin(request: web.Request, settings: Settings) -> str:
    """The gateway's address as the caller knows it."""
    if settings.public_url:
        return settings.public_url.rstrip("/")
    scheme, host = request.scheme, request.host
    if _is_listed_proxy(_address(request.remote), settings):
        scheme = "https" if request.headers.get("X-Forwarded-Proto") == "https" else scheme
        host = request.headers.get("X-Forwarded-Host", host).split(",")[0].strip()
    return f"{scheme}://{host}"


def is_browser(request: web.Request) -> bool:
    return "Sec-Fetch-Site" in request.headers or "Gecko" in request.headers.get("User-Agent", "")


def uses_own_name(request: web.Request, settings: Settings) -> bool:
    """False if the name in `Host` might be a stranger's that was pointed at this gateway."""
    name = _host_name(request.host)
    own = ("localhost", urlsplit(settings.public_url).hostname)
    return name in own or _address(name) is not None


def is_cross_site(request: web.Request, settings: Settings) -> bool:
    """Whether another site's page may have made a browser send this."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    if page := request.headers.get("Origin") or request.headers.get("Referer"):
        ours = (request.host, own_origin(request, settings).split("/")[2])
        return page.partition("//")[2].partition("/")[0] not in ours
    # Over plain http a browser sends no Sec-Fetch-Site, and a page can suppress the Referer.
    # No page can add a Bearer key.
    has_bearer = request.headers.get("Authorization", "").lower().startswith("bearer ")
    return is_browser(request) and not has_bearer
