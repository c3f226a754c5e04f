import pytest

from support.lido import wrap
from support.sword import Target


@pytest.fixture
def target():
    started = Target()
    yield started
    started.stop()


@pytest.fixture
def publish(server, provider):
    """Changes the set `jugs`, and commits."""

    def send(*records, **arguments):
        files = [wrap(*records)] if records else []
        return server.supply(provider, "jugs", *files, commit=True, **arguments)

    return send


@pytest.fixture
def api(server, provider):
    """Calls a route below the set `jugs`."""

    def call(method, path="", params=None, **body):
        path = f"/api/v1/sets/{provider}/jugs{path}"
        return server.request(method, path, params=params, json=None if method == "GET" else body)

    return call
