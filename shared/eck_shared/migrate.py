"""Schema upgrades. Each package that owns tables has its own history in `migrations/`."""

from importlib.resources import files

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.util import CommandError

from eck_shared.database import Database
from eck_shared.errors import ConflictError

_POSTGRES_LOCK = int.from_bytes(b"eck")


def migrate(database: Database, *packages: str) -> None:
    """Bring the shared tables and those of `packages` up to date, one process at a time."""
    with database.write() as connection:
        if not database.is_sqlite:
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_POSTGRES_LOCK)))
        for package in ("eck_shared", *packages):
            if (files(package) / "migrations").is_dir():
                _upgrade(connection, package)


def _upgrade(connection: sa.Connection, package: str) -> None:
    config = Config(attributes={"connection": connection, "version_table": f"{package}_version"})
    config.set_main_option("path_separator", "newline")
    config.set_main_option("script_location", "eck_shared:alembic_env")
    config.set_main_option("version_locations", f"{package}:migrations")
    try:
        command.upgrade(config, "head")
    except CommandError as error:
        raise ConflictError(
            "database-too-new",
            f"A newer release of ECK wrote this database ({error}). Run that release.",
        ) from error
