"""Which hosts a URL from a user or a record may lead to."""

from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from typing import Self

from yarl import URL

from eck_shared.errors import UpstreamError
from eck_shared.settings import Settings

_NAT64 = ip_network("64:ff9b::/96")
_GLOBAL_UNICAST = ip_network("2000::/3")


class AddressRefusedError(UpstreamError):
    """No contact was made, so nothing is known about the other end."""

    status = 403


def is_public(address: str) -> bool:
    """Whether an IP address is on the open internet. An IPv4 address inside IPv6 decides."""
    ip = ip_address(address)
    if isinstance(ip, IPv6Address):
        if inner := ip.ipv4_mapped or ip.sixtofour:
            ip = inner
        elif ip in _NAT64:
            ip = IPv4Address(ip.packed[-4:])
        elif ip not in _GLOBAL_UNICAST or ip.teredo:
            return False
    return ip.is_global and not ip.is_multicast


@dataclass(frozen=True, slots=True)
class OutboundPolicy:
    allow_hosts: tuple[str, ...] = ()  # `host` or `host:port`, allowed whatever its address
    offline: bool = False  # neither contact nor look up any other host

    @classmethod
    def of(cls, settings: Settings) -> Self:
        return cls(settings.allow_hosts, settings.offline)

    def lists(self, host: str, port: int) -> bool:
        return any(_covers(entry, host, port) for entry in self.allow_hosts)

    def check_host(self, host: str, port: int) -> None:
        """What can be decided before a look-up. Raises `AddressRefusedError`."""
        if self.offline and not self.lists(host, port):
            message = f"ECK is offline, and ECK_ALLOW_HOSTS does not list {host}:{port}."
            raise AddressRefusedError("offline", message)
        try:
            ip_address(host)
        except ValueError:
            return
        self.check_address(host, port, host)

    def check_address(self, host: str, port: int, address: str) -> None:
        """For each address that the host turns out to have. Raises `AddressRefusedError`."""
        if not is_public(address) and not self.lists(host, port):
            message = f"{host} has a private address. List it in ECK_ALLOW_HOSTS to allow it."
            raise AddressRefusedError("address-refused", message)


def _covers(entry: str, host: str, port: int) -> bool:
    entry = entry.strip()
    bare_ipv6 = entry.count(":") > 1 and not entry.startswith("[")
    try:
        listed = URL(f"//[{entry}]" if bare_ipv6 else f"//{entry}")
        same_host = (listed.raw_host or "").rstrip(".") == host.lower().rstrip(".")
        return same_host and listed.explicit_port in (None, port)
    except ValueError:
        return False
