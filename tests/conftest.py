import os
import secrets
from pathlib import Path

import pytest
from hypothesis import settings

from support.mailbox import receiving_mail
from support.server import Server
from support.storage import uses_database

# Real records are full of real URLs; no test may follow one.
os.environ["ECK_OFFLINE"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "database: `make test-postgres` runs it")


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for test in filter(uses_database, items):
        test.add_marker("database")


@pytest.fixture(scope="session")
def corpus():
    """The folder that holds `data/` (real records, official schemas) and `tools/`."""
    folder = os.environ.get("ECK_CORPUS")
    if not folder:
        pytest.skip("set ECK_CORPUS to test against real records and the official schemas")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One ECK without keys for all tests, which keep apart by each using its own `provider`."""
    shared = Server(tmp_path_factory.mktemp("eck"), oai_page_size=5, allow_hosts="127.0.0.1")
    yield shared.start()
    shared.stop()


@pytest.fixture(scope="session")
def mailbox():
    with receiving_mail() as box:
        yield box


@pytest.fixture
def provider():
    return f"p{secrets.token_hex(5)}"


@pytest.fixture
def start_server(tmp_path):
    """Starts an ECK of the test's own. That takes seconds, so prefer `server`."""
    started = []

    def start(*arguments, **settings):
        started.append(Server(tmp_path / f"eck-{len(started)}", *arguments, **settings))
        return started[-1].start()

    yield start
    for each in started:
        each.stop()
