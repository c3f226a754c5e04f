"""Schema upgrades. Each package that owns tables has its own history in `migrations/`."""

from collections.abc import Mapping
from importlib.resources import files
from importlib.util import find_spec

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.util import CommandError

from eck_shared.db.database import Database
from eck_shared.errors import ConflictError

_POSTGRES_LOCK = int.from_bytes(b"eck")
_SUFFIX = "_version"


def migrate(database: Database, *packages: str) -> None:
    """Bring the shared tables and those of `packages` up to date, one process at a time."""
    with database.write() as connection:
        if not database.is_sqlite:
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_POSTGRES_LOCK)))
        owners = (name for name in ("eck_shared", *packages) if _has_migrations(name))
        upgrade(connection, dict.fromkeys(owners, "head"))


def revisions_in(connection: sa.Connection) -> dict[str, str]:
    """How far each package's tables are."""
    names = sorted(sa.inspect(connection).get_table_names(), key=lambda name: "shared" not in name)
    return {
        name.removesuffix(_SUFFIX): connection.execute(
            sa.select(sa.table(name, sa.column("version_num")))
        ).scalar_one()
        for name in names
        if name.startswith("eck_") and name.endswith(_SUFFIX)
    }


def upgrade(connection: sa.Connection, revisions: Mapping[str, str]) -> None:
    for package, revision in revisions.items():
        if not _has_migrations(package):
            raise _too_new(f"this one has no {package}")
        config = Config(attributes={"connection": connection, "version_table": package + _SUFFIX})
        config.set_main_option("path_separator", "newline")
        config.set_main_option("script_location", "eck_shared:alembic_env")
        config.set_main_option("version_locations", f"{package}:migrations")
        try:
            command.upgrade(config, revision)
        except CommandError as error:
            raise _too_new(str(error)) from error


def _has_migrations(package: str) -> bool:
    is_ours = package.startswith("eck_") and package.isidentifier() and find_spec(package)
    return bool(is_ours) and (files(package) / "migrations").is_dir()


def _too_new(sign: str) -> ConflictError:
    message = f"A newer release of ECK wrote this database ({sign}). Run that release."
    return ConflictError("database-too-new", message)
