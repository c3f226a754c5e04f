import pytest

from eck_client import File
from support.lido import wrap


@pytest.fixture
def manager(server, provider):
    """Calls an action of the contract on the set `jugs`."""

    def call(action, method="GET", **arguments):
        return server.request(method, f"/SetManager/Set/{provider}/jugs/{action}", **arguments)

    return call


@pytest.fixture
def api(server, provider):
    """Calls a route below the set `jugs`, waits for any jobs, and returns the JSON."""

    def call(path="", method="GET", json=None, **params):
        path = f"/api/v1/sets/{provider}/jugs{path}"
        response = server.client.request(method, path, params=params, json=json)
        if response.status == 202:
            return server.client.wait(response.json()["jobs"], timeout=120)
        return response.json()

    return call


@pytest.fixture
def supply(server, provider):
    def send(*records, name="export.xml", **arguments):
        files = [File(name, wrap(*records))] if records else []
        return server.supply(provider, "jugs", *files, **arguments)

    return send
