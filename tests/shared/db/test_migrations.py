from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from importlib import import_module
from pkgutil import walk_packages

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from eck_gateway.modules import SERVICES, load_service
from eck_shared.db.database import Database
from eck_shared.db.upgrades import migrate
from eck_shared.errors import ConflictError
from eck_shared.settings import Settings
from support.server import Server, new_database

PACKAGES = [f"eck_{name}" for name in ("gateway", *SERVICES)]


@pytest.fixture
def database(tmp_path):
    with closing(Database(Settings(data=tmp_path, database=new_database()))) as opened:
        migrate(opened, *PACKAGES)
        yield opened


def test_the_migrations_make_the_tables_that_the_code_describes(database):
    for name in SERVICES:  # some tables stand beside the classes of their rows
        load_service(name)
    modules = [
        module.name
        for package in ("eck_shared", *PACKAGES)
        for module in walk_packages(import_module(package).__path__, f"{package}.")
        if module.name.endswith("tables")
    ]
    described = [import_module(name).metadata for name in modules]

    def ours(name, kind, _parents):
        if kind == "index" and name.endswith("_words"):  # full-text indexes differ by database
            return False
        return kind != "table" or any(name in metadata.tables for metadata in described)

    with database.read() as connection:
        context = MigrationContext.configure(connection, opts={"include_name": ours})
        assert compare_metadata(context, described) == []


def test_a_database_from_a_newer_release_is_refused(database):
    with database.write() as connection:
        connection.execute(sa.text("UPDATE eck_sets_version SET version_num = '9999'"))

    with pytest.raises(ConflictError, match="A newer release"):
        migrate(database, *PACKAGES)


def test_processes_that_start_at_once_migrate_in_turn(tmp_path):
    eck = Server(tmp_path).eck

    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(lambda code: eck("provider", "add", code), "abc"))

    assert [run.stderr for run in runs] == [""] * 3
