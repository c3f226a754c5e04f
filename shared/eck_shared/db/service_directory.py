"""How the processes of one installation find and trust each other, through the database."""

import asyncio
import hmac
import random
import secrets
import time

import sqlalchemy as sa
from yarl import URL

from eck_shared.db import heartbeat
from eck_shared.db.database import Database, upsert
from eck_shared.db.tables import installation
from eck_shared.errors import UpstreamError
from eck_shared.settings import Settings

_CACHE_SECONDS = 2
_LOOPBACK = ("127.0.0.1", "::1", "localhost")


class ServiceDirectory:
    def __init__(self, settings: Settings, database: Database) -> None:
        self.own: dict[str, str] = {}  # the addresses of the parts that run in this process
        self._settings, self._database = settings, database
        self._configured = {name: str(url) for name, url in settings.table("services").items()}
        self._recent: dict[str, tuple[float, list[str]]] = {}
        with database.write() as connection:
            first = upsert(connection, installation).on_conflict_do_nothing()
            connection.execute(first, {"name": "secret", "value": secrets.token_urlsafe(32)})
            stored = sa.select(installation.c.value).filter_by(name="secret")
            self._secret: str = connection.execute(stored).scalar_one()

    def secret(self, purpose: str) -> str:
        """A secret that all processes agree on; knowing one tells nothing of the others."""
        return hmac.new(self._secret.encode(), purpose.encode(), "sha256").hexdigest()

    def _known_addresses(self, service: str) -> list[str]:
        """The addresses that are configured, in this process or cached. May be empty."""
        if url := self._configured.get(service) or self.own.get(service):
            return [url]
        until, recent = self._recent.get(service, (0.0, []))
        return random.sample(recent, len(recent)) if time.monotonic() < until else []

    async def find_addresses(self, service: str) -> list[str]:
        """As `addresses`, without blocking the event loop."""
        return self._known_addresses(service) or await asyncio.to_thread(self.addresses, service)

    def addresses(self, service: str) -> list[str]:
        """Where the service runs, shuffled so that its processes share the requests."""
        if known := self._known_addresses(service):
            return known
        with self._database.read() as connection:
            found = [
                url
                for process in heartbeat.live_processes(connection, self._settings)
                if (url := process.addresses.get(service))
                and (process.host == heartbeat.HOST or URL(url).host not in _LOOPBACK)
            ]
        if not found:
            raise UpstreamError("module-down", f"The {service} service is not running.")
        self._recent[service] = (time.monotonic() + _CACHE_SECONDS, found)
        return random.sample(found, len(found))
