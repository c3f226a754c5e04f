"""Walks every route of the OpenAPI document as a stranger, and as another provider."""

import re

import pytest

from support.lido import record, wrap
from support.server import Server, eventually

# Kept by hand, so that a route cannot become public by mistake.
PUBLIC = ("/health", "/oai", "/Definition", "/previews", "/resolve", "/resolvers")
PUBLIC += ("/connector/public",)
# What any provider may call. Each shows it only its own data, or none.
ANY_PROVIDER = (
    *("/api/v1/caller", "/api/v1/docs", "/api/v1/openapi.json", "/api/v1/jobs"),
    "/api/v1/collections",
    "/connector",
    *("/api/v1/curation/tasks", "/api/v1/curation/runs", "/api/v1/curation/queues"),
    *("/Aggregator", "/Europeana"),
    *("/sword/servicedocument", "/sword2/servicedocument"),
    *("/PIDGenerate", "/Statistics"),
)


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("closed")).start()
    server.supply("acme", "jugs", wrap(record("secret-jug")))
    server.post("/api/v1/providers", json={"code": "rival"})
    rival, operator = server.post("/api/v1/providers/rival/keys").json()
    server.rival = {"Authorization": f"Bearer {rival['key']}"}
    server.operator = {"Authorization": f"Bearer {operator['key']}"}
    yield server
    server.stop()


@pytest.fixture(scope="module")
def every_route(closed):
    paths = closed.get("/api/v1/openapi.json", headers=closed.operator).json()["paths"]
    (job,) = closed.get("/api/v1/jobs", headers=closed.operator).json()["items"]
    values = {"provider": "acme", "owner": "acme", "set": "jugs", "record": "secret-jug"}
    values |= {"id": job["id"], "module": "SetManager", "group": "Update"}
    routes = [
        (method.upper(), re.sub(r"\{(\w+)\}", lambda name: values.get(name[1], "1"), path))
        for path, operations in paths.items()
        for method in operations
    ]
    assert len(routes) > 100
    return routes


def below(path, roots):
    return any(f"{path}/".startswith(f"{root}/") for root in roots)


@pytest.mark.parametrize("base", ["", "/ECKCore2"])
def test_a_stranger_gets_into_the_public_routes_alone(closed, every_route, base):
    for method, path in every_route:
        response = closed.request(method, base + path, allow_redirects=False)

        assert (response.status_code == 401) != below(path, PUBLIC), (method, path)
        assert response.status_code != 500, (method, path)


def test_another_provider_reaches_nothing_of_this_ones(closed, every_route):
    for method, path in every_route:
        response = closed.request(method, path, headers=closed.rival, allow_redirects=False)

        if path == "/api/v1/sets" or below(path, ANY_PROVIDER):
            assert "acme" not in response.text or not response.ok, (method, path)
        elif not below(path, PUBLIC):
            assert response.status_code == 403, (method, path)
        assert response.status_code != 500, (method, path)
    assert closed.get("/api/v1/sets/acme/jugs", headers=closed.operator).json()["accepted"] == 1


def test_the_log_follows_a_request_into_its_job_and_holds_no_key(closed):
    path = "/SetManager/Set/rival/logged/commit?password=hush-hush"
    request_id = closed.post(path, headers=closed.rival).headers["X-Request-Id"]

    eventually(
        lambda: re.search(rf"\[{request_id}\] eck.jobs: .* rival/logged complete", closed.log)
    )
    assert not re.search(r"hush|eck_\w{8}_", closed.log)
