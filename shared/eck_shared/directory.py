"""How the processes of one installation find and trust each other, through the database."""

import hmac
import secrets
import time

import sqlalchemy as sa

from eck_shared.database import Database, upsert
from eck_shared.errors import UpstreamError
from eck_shared.settings import Settings
from eck_shared.tables import installation

_CACHE_SECONDS = 2


class Directory:
    def __init__(self, settings: Settings, database: Database) -> None:
        self._database = database
        self._configured = {name: str(url) for name, url in settings.table("services").items()}
        self._own: dict[str, str] = {}
        self._recent: dict[str, tuple[float, str]] = {}
        with database.write() as connection:
            first = upsert(connection, installation).on_conflict_do_nothing()
            connection.execute(first, {"name": "secret", "value": secrets.token_urlsafe(32)})
            self._secret = str(_look_up(connection, "secret"))

    def secret(self, purpose: str) -> str:
        """A secret that all processes agree on; knowing one tells nothing of the others."""
        return hmac.new(self._secret.encode(), purpose.encode(), "sha256").hexdigest()

    def announce(self, service: str, url: str) -> None:
        self._own[service] = url
        with self._database.write() as connection:
            connection.execute(
                upsert(connection, installation)
                .values(name=f"address:{service}", value=url)
                .on_conflict_do_update(index_elements=["name"], set_={"value": url})
            )

    def known_address(self, service: str) -> str | None:
        """The service's address, if that takes no query."""
        until, recent = self._recent.get(service, (0.0, ""))
        fresh = recent if time.monotonic() < until else None
        return self._configured.get(service) or self._own.get(service) or fresh

    def address(self, service: str) -> str:
        if url := self.known_address(service):
            return url
        with self._database.read() as connection:
            url = _look_up(connection, f"address:{service}")
        if url is None:
            raise UpstreamError("module-down", f"The {service} service has not been started.")
        self._recent[service] = (time.monotonic() + _CACHE_SECONDS, url)
        return url


def _look_up(connection: sa.Connection, name: str) -> str | None:
    value: str | None = connection.scalar(sa.select(installation.c.value).filter_by(name=name))
    return value
